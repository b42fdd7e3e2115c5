# A farm that is running. Never edit these files: every later release must open them.
format: 1
name: Stored farm
commissioned: 2020-01-01
life_years: 8
reviews: [0, 2026-01-01]
discount_rate: 0.05
inflation: 0.02
financial_year_starts: April
electricity_price: {0: {price: 140, follows_inflation: false}, 2027-01-01: 70}
life_extension: {years: 1, cost: 1000000, running_cost_per_year: 500000, electricity_price: 60}
max_cvar95: 60000000
lifetimes: 64
today:
  date: 2023-12-31
  strategy: framework
  committed_until: 2024-12-31
  log: log.csv
  time_column: failed
  down: {gearbox: 1}
  stock: {gearbox: 2}
  on_order: {jackup: 2024-01-15}
sites:
  sea: {turbines: 6, power_curve: nrel_5mw, hub_height_m: 90, weather: {record: nora10, wave_scale: 0.67}}
failures:
  gearbox: {label: Main gearbox, rate: 0.1, repair_hours: 52, parts_cost: 300000, parts_lead_days: 120, vessel: jackup}
vessels:
  jackup: {type: lift, mobilisation_cost: 400000, max_wave_m: 2.5, max_wind_ms: 15}
strategies:
  framework:
    label: Framework with spares
    vessels:
      jackup: {hire: spot, day_rate: 120000, lead_days: 21, retainer_per_year: 200000, commit_years: 2, exit_share: 0.5}
    spares:
      gearbox: {stock: 2, holding_share_per_year: 0.1, resale_share: 0.2}
  spot:
    vessels:
      jackup: {hire: spot, day_rate: 140000, lead_days: 60, batch: {best_of: [1, 2, 6]}}
    repair_while_it_pays: true
uncertainties:
  failure_rate: {factor: {mean: 1, sd: 0.4}, each: [mode], drift_per_year: 0.05}
ranges:
  failures.gearbox.repair_hours: {low: 40, likely: 52, high: 90}
  failures.gearbox.parts_cost: {p10: 200000, p90: 450000, moves_with: {repair_hours: 0.5}}
