# A floating farm's main question: tow a turbine to port for a major replacement, or lift at sea?
# Only those replacements are here, so availability leaves out day-to-day work, moorings and cables.
# W marks figures of WOMBAT 0.13's default floating farm, in dollars of 2024. Its turbines are of 12 MW, and its
# failures come from COREWIND. A marks Avanessova (2025), as WOMBAT's library gives it. B marks BVG Associates'
# Guide to a Floating Offshore Wind Farm, on installation. All else is assumed.
format: 1
name: Floating farm
currency: USD
commissioned: 2030-01-01          # assumed, as are the next four
life_years: 20
reviews: [0, 3, 10]
discount_rate: 0.06
electricity_price: 150
lifetimes: 300
seed: 1

sites:
  deep_water:
    turbines: 50                  # W
    hub_height_m: 150             # the IEA 15 MW reference turbine
    power_curve: iea_15mw
    weather: {record: nora10, wave_scale: 0.8}    # assumed

failures:                         # W. A job takes the first of its vessels that the strategy has
  converter: {rate: 0.077, repair_hours: 170, parts_cost: 60000, vessel: &either [tugs, crane]}
  generator: {rate: 0.009, repair_hours: 244, parts_cost: 259000, vessel: *either}
  main_shaft: {rate: 0.009, repair_hours: 144, parts_cost: 254000, vessel: *either}
  electrical: {rate: 0.002, repair_hours: 54, parts_cost: 55000, vessel: *either}
  blades: {rate: 0.001, repair_hours: 864, parts_cost: 488000, vessel: *either}
  yaw: {rate: 0.001, repair_hours: 147, parts_cost: 14000, vessel: *either}

vessels:
  tugs:                           # all that it takes to move one turbine
    type: tow
    mobilisation_cost: 274000     # W
    speed_knots: 13               # W, for an anchor handler
    tow_speed_knots: 3            # A and B. W has 5
    disconnect_hours: 12          # A. W has 2
    reconnect_hours: 12           # A. W has 4
    max_wave_m: 2.5               # W. B has 1 to 1.5
    max_wind_ms: 14               # B
    port:                         # W
      distance_km: 139
      berths: 2
      crane_hours: [6, 18]
      fee_per_day: 83266
  crane:                          # W's heavy-lift vessel for fixed turbines. That one can serve floating ones is assumed
    type: lift
    mobilisation_cost: 325000     # COREWIND's, taken as dollars. W has none
    max_wave_m: 2                 # W
    max_wind_ms: 10               # W
    work: cumulative              # assumed

strategies:
  tow:                            # W's rate and minimum hire. The notice is assumed
    vessels:
      tugs: {hire: spot, day_rate: 75000, min_days: 10, lead_days: 14}
  tow_in_season:                  # the months are assumed
    vessels:
      tugs: {hire: spot, day_rate: 75000, min_days: 10, lead_days: 14, months: [3, 4, 5, 6, 7, 8, 9, 10]}
  tugs_on_charter:                # the rate and notice are assumed
    vessels:
      tugs: {hire: term, day_rate: 50000, lead_days: 90}
  lift_at_sea:                    # W's rate and minimum hire. The rest is assumed
    vessels:
      crane: {hire: spot, day_rate: 400000, min_days: 20, lead_days: 60, batch: 2, months: [4, 5, 6, 7, 8, 9]}

# Lifting loses because the crane is paid through every windy hour of a long repair. Check repair_hours first.

uncertainties:
  replacements:                   # assumed. W's rates add up to 0.1 a turbine-year, and COREWIND's at 15 MW to 0.53
    scales: failure_rate
    states:
      few: {probability: 0.3, factor: 0.5}
      usual: {probability: 0.5, factor: 1}
      many: {probability: 0.2, factor: 3}
