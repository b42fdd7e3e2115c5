# A fixed-bottom farm of today's size, with its crews, lifts, cables and substation. How should it hire a jack-up?
# W marks figures of WOMBAT 0.13's default fixed-bottom farm, in dollars of 2024. Its turbines are of 12 MW, and it takes
# its failures from COREWIND, which is of 15 MW. No measured rates are public for turbines this large, and those for
# blades, yaw and the electrical system go back to 2 to 4 MW ones (Carroll et al. 2016). All else is assumed.
format: 1
name: Fixed-bottom farm
currency: USD
commissioned: 2030-01-01          # assumed, as are the next three
life_years: 25
discount_rate: 0.06
electricity_price: 100
lifetimes: 200
seed: 1
fixed_cost_per_turbine_year: 633000   # W: $42.2 a kW for management, insurance, leases and the base

sites:
  offshore:
    turbines: 60                  # assumed
    hub_height_m: 150             # the IEA 15 MW reference turbine
    power_curve: iea_15mw
    distance_km: 30               # W, for its crew vessels
    weather: {record: nora10, wave_scale: 0.7}    # assumed
    strings: 12                   # W has five turbines to a string
    substations: 1                # W
    export_cables: 2              # assumed

technicians: {count: 30, cost_per_year: 102500, shift_hours: [7, 19]}   # W

failures:                         # W's rates, hours and parts. Teams, and that a failure stops output, are assumed
  minor_repair: {rate: 3.1, repair_hours: 14.5, parts_cost: 1560, technicians: 3, vessel: ctv}    # 8 modes together
  major_repair: {rate: 0.61, repair_hours: 33, parts_cost: 7300, technicians: 3, vessel: ctv}     # likewise
  converter: {rate: 0.077, repair_hours: 170, parts_cost: 60000, vessel: jackup}
  generator: {rate: 0.009, repair_hours: 244, parts_cost: 259000, vessel: jackup}
  main_shaft: {rate: 0.009, repair_hours: 144, parts_cost: 254000, vessel: jackup}
  electrical: {rate: 0.002, repair_hours: 54, parts_cost: 55000, vessel: jackup}
  blades: {rate: 0.001, repair_hours: 864, parts_cost: 488000, vessel: jackup}
  yaw: {rate: 0.001, repair_hours: 147, parts_cost: 14000, vessel: jackup}
  array_repair: {part_of: array_cable, rate: 0.025, repair_hours: 240, parts_cost: 41000, vessel: cable_layer}
  array_replacement: {part_of: array_cable, rate: 0.016, repair_hours: 360, parts_cost: 301000, vessel: cable_layer}
  export_fault:                   # the wait for parts is assumed, so that an outage lasts about CIGRE's mean of 107 days
    {part_of: export_cable, rate: 0.02, repair_hours: 60, parts_cost: 41000, parts_lead_days: 100, vessel: cable_layer}
  transformer:                    # one of two is assumed
    {part_of: substation, rate: 0.01, repair_hours: 60, parts_cost: 137000, output_lost: 0.5, technicians: 3, vessel: ctv}

services:                         # W's two yearly inspections
  inspection: {per_year: 1, hours: 48, parts_cost: 2300, technicians: 3, vessel: ctv}

vessels:                          # W's limits and speed
  ctv: {type: crew, speed_knots: 20, max_wave_m: 2}
  jackup: {type: lift, max_wave_m: 2, max_wind_ms: 10, work: cumulative, mobilisation_cost: 325000}   # COREWIND's
  cable_layer: {type: lift, max_wave_m: 2, work: cumulative, mobilisation_cost: 225000}   # mobilisation, as dollars

strategies:                       # W's day rates and minimum hires. The jack-up's notice is assumed: W has 10 days
  fix_on_fail:
    vessels:
      <<: &others
        ctv: {hire: term, count: 3, day_rate: 3200}
        cable_layer: {hire: spot, day_rate: 241000, lead_days: 14, min_days: 10}
      jackup: {hire: spot, day_rate: 400000, lead_days: 60, min_days: 20}
  batch_repair:
    vessels:
      <<: *others
      jackup: {hire: spot, day_rate: 400000, lead_days: 60, min_days: 20, batch: 3, max_wait_days: 180}
  in_season:
    vessels:
      <<: *others
      jackup: {hire: spot, day_rate: 400000, lead_days: 60, min_days: 20, months: [4, 5, 6, 7, 8, 9]}
  summer_campaign:
    vessels:
      <<: *others
      jackup: {hire: campaign, day_rate: 400000, start_month: 6, days: 75}

uncertainties:
  replacements:                   # assumed. W's lifts add up to 0.1 a turbine-year, and Carroll's replacements to 0.3
    scales: failure_rate
    modes: [converter, generator, main_shaft, electrical, blades, yaw]
    states:
      few: {probability: 0.3, factor: 0.5}
      usual: {probability: 0.5, factor: 1}
      many: {probability: 0.2, factor: 2}
