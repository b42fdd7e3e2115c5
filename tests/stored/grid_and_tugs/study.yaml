# A floating farm with its grid. Never edit these files: every later release must open them.
format: 1
name: Stored farm
life_years: 4
reviews: [0, 2]
discount_rate: 0.05
electricity_price: 120
fixed_cost_per_turbine_year: 50000
lifetimes: 30
sites:
  sea:
    turbines: 6
    power_curve: iea_15mw
    hub_height_m: 150
    distance_km: 40
    weather: {record: nora10, wave_scale: 0.67, uncertain: true}
    strings: [4, 2]
    rings: [1]
    substations: 1
    export_cables: 2
    export_capacity_mw: 60
    array_cable_km: 1.5
    export_cable_km: [40, 45]
technicians: {count: 6, cost_per_year: 70000}
failures:
  gearbox: {rate: 0.2, repair_hours: 60, parts_cost: 300000, vessel: [tugs, crane]}
  array_fault: {part_of: array_cable, rate_per_km: 0.03, repair_hours: 72, parts_cost: 100000, vessel: crane}
  export_fault: {part_of: export_cable, rate_per_km: 0.003, repair_hours: 96, parts_cost: 900000, vessel: crane}
  transformer:
    {part_of: substation, rate: 0.3, repair_hours: 30, output_lost: 0.5, output_lost_at_work: 1,
     stopped_until_done: true, technicians: 3, vessel: boat}
vessels:
  boat: {type: crew, speed_knots: 12, distance_km: 0, port_calls: {every_days: 14, hours: 24}, max_wave_m: 2.5}
  crane: {type: lift, mobilisation_cost: 300000, max_wave_m: 2.5, work: cumulative}
  tugs:
    type: tow
    mobilisation_cost: 200000
    speed_knots: 12
    tow_speed_knots: 3
    disconnect_hours: 12
    reconnect_hours: 12
    max_wave_m: 2.5
    port: {distance_km: 80, berths: 2, crane_hours: [6, 18], fee_per_day: 20000, fee_per_call: 50000, fee_per_year: 100000}
strategies:
  insured_tow:
    vessels:
      boat: &boat {hire: term, day_rate: 3000}
      crane: {hire: spot, day_rate: 200000, lead_days: 30}
      tugs: {hire: spot, day_rate: 60000, lead_days: 14, min_days: 5}
    insurance: {premium_per_year: 900000, deductible: 250000, waiting_days: 20, indemnity_days: 180, limit: 8000000}
  club:
    vessels:
      boat: *boat
      crane: {hire: term, day_rate: 70000, lead_days: 30, share: 0.2, others: {jobs_per_year: 6, transit_hours: 12}}
    second_shift: {technicians: 3, shift_hours: [19, 7]}
    contract: {fee_per_turbine_year: 80000, covers: [parts], modes: [gearbox], availability_guarantee: 0.95, guarantee_by: energy}
uncertainties:
  failure_rate:
    known_from_year: 2
    states: {usual: {factor: 1, probability: 0.7}, poor: {factor: 2, probability: 0.3}}
