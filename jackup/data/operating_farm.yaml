# A made-up farm, 12 years old, whose service contract ends next year. What should follow it?
# Only repairs that need a jack-up are counted. Each figure is assumed, or has one of these sources:
#   [IEA]      Smart et al. (2016), IEA Wind Task 26, NREL/TP-6A20-66262, as given with NREL's WOMBAT 0.13
#   [Carroll]  Carroll et al. (2016), Wind Energy 19, 1107, at second hand
#   [COREWIND] The COREWIND project's 15 MW turbine, as given with WOMBAT 0.13, and taken to be in euros
# Their prices are as published, with no uplift. Replace them with your own quotes.
# Check this file with `jackup check`, and solve it with `jackup decide`. docs/reference/study.md lists every key.
format: 1
name: 400 MW farm in mid-life
currency: EUR
commissioned: 2015-01-01          # assumed, as are all dates
life_years: 25                    # assumed
reviews: [0, 2031-01-01, 2035-01-01]               # or: yearly. Today and the contract's end are reviews too
discount_rate: 0.06               # assumed. Real and yearly
inflation: 0.02                   # assumed. It puts the budget in money of the day
electricity_price: {0: 150, 2030-01-01: 75}        # assumed, per MWh: 15 years of support, then the market
lifetimes: 1000                   # four times as many halve the sampling error
seed: 1

today:
  date: 2026-12-31                # the last day that is past
  strategy: service_contract
  committed_until: 2027-12-31
  log: operating_farm_log.csv     # simulated. Put your own export here. Its open rows are the turbines down

sites:
  north_sea:
    turbines: 80                  # assumed
    power_curve: nrel_5mw         # nrel_5mw, iea_15mw, a file, or {wind_ms: [...], power_kw: [...]}
    hub_height_m: 90              # that turbine's
    weather:
      record: nora10              # nora10, or your own file or files, relative to this one
      wave_scale: 0.67            # assumed, for a mean wave height of 1.5 m. Remove it with your own record

# Rates are what you would expect before reading the log: 0.11 per turbine-year in all [IEA], in assumed shares.
# Repairs take 42 hours [IEA]. The parts' lead times are assumed.
failures:
  gearbox:
    rate: 0.05
    repair_hours: 42
    parts_cost: 230000            # [Carroll]
    parts_lead_days: 120
    vessel: jackup
  generator:
    rate: 0.035
    repair_hours: 42
    parts_cost: 237000            # [COREWIND]
    parts_lead_days: 90
    vessel: jackup
  main_bearing:
    rate: 0.015
    repair_hours: 42
    parts_cost: 232000            # [COREWIND]
    parts_lead_days: 120
    vessel: jackup
    components: [main bearing, main shaft]         # its other names in a log
  blade:
    rate: 0.01
    repair_hours: 42
    parts_cost: 534000            # [COREWIND]
    parts_lead_days: 150
    vessel: jackup

vessels:
  jackup:
    label: jack-up                # what reports call it
    type: lift
    mobilisation_cost: 500000     # [IEA]
    max_wave_m: 2                 # [IEA]
    max_wind_ms: 10               # [IEA]
    move_hours: 8                 # assumed, for each job
    work: cumulative              # assumed: a job can pause for weather

# The spot market is [IEA]'s: 140,000 a day, 60 days' notice and 20 days at least. All other terms are assumed.
strategies:
  service_contract:               # the manufacturer bears vessels and parts
    label: Current contract
    to_year: 2027-12-31
    contract: {fee_per_turbine_year: 120000, availability_guarantee: 0.97, liability_cap: 2000000}
    vessels:                      # how it works, which decides the downtime
      jackup: &spot {hire: spot, day_rate: 140000, lead_days: 60, min_days: 20}
  renewal:                        # its offer for the years after that
    label: Contract renewal
    from_year: 2028-01-01
    after: [service_contract]     # once left, a contract can't be had again
    contract: {fee_per_turbine_year: 150000, availability_guarantee: 0.97, liability_cap: 2000000}
    vessels:
      jackup: *spot
  spot:
    label: Spot hire
    vessels:
      jackup: *spot
    repair_while_it_pays: true    # in the last years, a turbine that can't earn its repair stays down
  spot_with_spares:
    label: Spot hire with spares
    vessels:
      jackup: *spot
    spares: &spares
      gearbox: {stock: 3, holding_share_per_year: 0.1}
      generator: {stock: 2, holding_share_per_year: 0.1}
      main_bearing: {stock: 1, holding_share_per_year: 0.1}
    repair_while_it_pays: true
  framework:                      # a retainer buys short notice, a short minimum hire and an agreed rate
    label: Framework hire
    vessels:
      jackup: {hire: spot, day_rate: 140000, lead_days: 21, min_days: 10, batch: 2, max_wait_days: 90,
               retainer_per_year: 500000, commit_years: 3}
    spares: *spares
    repair_while_it_pays: true

uncertainties:
  failure_rate:                   # assumed: each part's true rate is its rate above, times a factor that the log narrows
    factor: {mean: 1, sd: 0.5}
    each: [mode]
    shared: 0.5

ranges:                           # what is still to be quoted or measured
  failures.gearbox.parts_cost: {low: 230000, high: 441000}             # from [Carroll]'s to [IEA]'s mean replacement
  failures.gearbox.repair_hours: {low: 30, likely: 42, high: 116}      # the low is assumed, the high is [Carroll]'s mean
  failures.gearbox.parts_lead_days: {low: 60, likely: 120, high: 240}  # assumed
  vessels.jackup.mobilisation_cost: {low: 325000, likely: 500000, high: 800000}   # [COREWIND], [IEA], assumed
