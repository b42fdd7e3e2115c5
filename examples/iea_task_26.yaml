# The reference farm of IEA Wind Task 26 (Smart et al. 2016), at second hand. validate_present_day.py runs it, with the
# weather and the power curve of WOMBAT's library, which also gives the speeds, the wind limits and the shift.
name: IEA Wind Task 26
currency: EUR
life_years: 20
discount_rate: 0
electricity_price: 100            # it moves none of the figures compared
lifetimes: 100

sites:
  horns_rev_3:
    turbines: 100
    distance_km: 40
    hub_height_m: 90              # assumed. The record's wind is taken to be at that height
    power_curve: turbine_csm_4mw_power_curve.csv
    weather: {record: hornsrev3_weather_1996_2015.pqt, wind_height_m: 90}
    strings: 17                   # of six, but for two of five
    substations: 1
    export_cables: 1

technicians: {count: 30, cost_per_year: 100000, shift_hours: [7, 18]}

failures:                         # what scour and transformer faults lose is assumed
  remote_reset: {rate: 7, repair_hours: 2, vessel: control_room}
  manual_reset: {rate: 5, repair_hours: 3, technicians: 2, parts_cost: 238, vessel: ctv}
  minor_repair: {rate: 3, repair_hours: 7.5, technicians: 3, parts_cost: 5279, vessel: ctv}
  major_repair: {rate: 0.3, repair_hours: 30, technicians: 4, parts_cost: 29230, vessel: ctv}
  replacement: {rate: 0.11, repair_hours: 42, parts_cost: 441373, vessel: jackup}
  scour: {rate: 0.023, repair_hours: 8, parts_cost: 5000, output_lost: 0, vessel: diving}
  small_transformer:
    {part_of: substation, rate: 0.9, repair_hours: 8, technicians: 3, parts_cost: 5000, output_lost: 0, vessel: ctv}
  large_transformer:
    {part_of: substation, rate: 0.1, repair_hours: 48, technicians: 4, parts_cost: 250000, output_lost: 0.5, vessel: ctv}
  cable: {part_of: array_cable, rate: 0.0004, repair_hours: 32, parts_cost: 350000, vessel: cable_layer}

services:
  annual: {per_year: 1, hours: 50, technicians: 3, parts_cost: 4385, vessel: ctv}
  structure: {per_year: 1, hours: 4, technicians: 2, vessel: ctv}
  substation: {part_of: substation, per_year: 4, hours: 30, technicians: 3, vessel: ctv}

vessels:
  control_room: {type: lift}      # it works day and night, in any weather
  ctv: {type: crew, speed_knots: 22, max_wave_m: 2, max_wind_ms: 16}
  jackup: {type: lift, work: cumulative, max_wave_m: 2, max_wind_ms: 10, mobilisation_cost: 500000}
  diving: {type: lift, work: cumulative, max_wave_m: 2, mobilisation_cost: 225000}
  cable_layer: {type: lift, work: cumulative, max_wave_m: 1, mobilisation_cost: 550000}

strategies:                       # assumed: vessels are called for the first job, as on the reference farm of 2015
  base:
    vessels:
      control_room: {hire: term, count: 5, day_rate: 0}
      ctv: {hire: term, count: 3, day_rate: 3500}
      jackup: {hire: spot, day_rate: 140000, lead_days: 60, min_days: 20, extend: false}
      diving: {hire: spot, day_rate: 75000, lead_days: 15, min_days: 4, extend: false}
      cable_layer: {hire: spot, day_rate: 100000, lead_days: 30, min_days: 10, extend: false}
