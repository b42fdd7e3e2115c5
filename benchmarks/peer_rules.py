"""Runs a project in WOMBAT's own environment with some of its rules switched to ours, and prints its vessels' accounts.

Arguments: the config's path, the number of seeds, and the names of any switches below. Each patches WOMBAT in memory.
"""

import json
import math
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from peer_wombat import accounts
from wombat import Simulation
from wombat.core import Maintenance, RepairManager, ServiceEquipment
from wombat.core.port import PortManager
from wombat.windfarm import Windfarm


def keep_every_job():
    """WOMBAT takes a job off the queue to ask for a new charter, and never puts it back."""
    ask = RepairManager._run_equipment_requests

    def put_back_and_ask(manager, job):
        is_queued = any(each is job for each in manager.items)
        if job.request_id in manager.request_status_map["pending"] and not is_queued:
            manager.items.insert(0, job)
        return ask(manager, job)

    RepairManager._run_equipment_requests = put_back_and_ask


def serve_by_the_calendar():
    """Rounds fall due in the first hour, and at every interval from then."""

    def hours_to_next(service, now):
        if service.frequency_basis == "date-hours":  # how WOMBAT marks a frequency of 0
            return math.inf, True
        interval = (service.start_date + service.frequency - service.start_date).total_seconds() / 3600
        since = (now - service.start_date).total_seconds() / 3600
        return (interval - since % interval if since else 0.1), True

    Maintenance.hours_to_next_event = hours_to_next


def leave_in_mid_job():
    """A charter ends on its last night, and the job in hand waits for the next."""
    rest = ServiceEquipment.wait_until_next_shift

    def call_out(vessel):
        yield from vessel.mobilize()
        vessel.leaves = vessel.env.now + 24 * vessel.settings.charter_days

    def rest_or_leave(vessel, **details):
        yield from rest(vessel, **details)
        if vessel.env.now > vessel.leaves - 1:
            yield from call_out(vessel)

    def serve(vessel):
        vessel.dispatched = True
        yield from call_out(vessel)
        while job := [*vessel.get_next_request()][-1]:
            yield from vessel.in_situ_repair(job, initial=True)
        idle_hours = max(vessel.leaves - vessel.env.now, 0)
        yield from vessel.weather_delay(idle_hours, agent=vessel.name, reason="no work", location="site")
        vessel.demobilize()

    ServiceEquipment.wait_until_next_shift, ServiceEquipment.run_unscheduled_in_situ = rest_or_leave, serve


def do_one_job_a_day():
    repair = ServiceEquipment.in_situ_repair

    def repair_and_rest(vessel, job, *, initial=False, **progress):
        yield from repair(vessel, job, initial=initial, **progress)
        if initial and vessel.check_for_matching_requests():
            yield from vessel.wait_until_next_shift(agent=vessel.name, reason="done for the day")

    ServiceEquipment.in_situ_repair = repair_and_rest


def release_tugs_on_time():
    def check_hourly(pool):
        while True:
            yield pool.env.timeout(1)
            for tug in list(pool.available_vessels.items):
                if pool.env.now >= pool.charter_map[tug.name]:
                    pool.available_vessels.items.remove(tug)
                    tug.downtime_accrual.interrupt()
                    tug.demobilize()
                    pool.reserve_vessels.put(tug)

    PortManager.manage_vessels = check_hourly


def wait_for_each_tow():
    """One unbroken window for the tow and its hook-up, waited for on hire."""
    hook_up, tow = ServiceEquipment.mooring_connection, ServiceEquipment.tow

    def tow_hours(tug):
        return tug.settings.port_distance / tug.settings.tow_speed

    def window(tug, hook_up_hours):
        hours = math.ceil(tow_hours(tug) + hook_up_hours)
        calm = np.append(tug._weather_forecast(8760, "repair")[2], [True] * hours)
        wait = np.lib.stride_tricks.sliding_window_view(calm, hours).all(axis=1).argmax()
        yield from tug.weather_delay(wait, agent=tug.name, reason="window", location="site")

    def hook_up_in_a_window(tug, system, request, which):
        if which == "unmoor":
            yield from window(tug, tug.settings.unmoor_hours)
        yield from hook_up(tug, system, request, which)

    def tow_in_a_window(tug, start, end, **details):
        if start == "port":
            yield from window(tug, tug.settings.reconnection_hours)
        yield from tow(tug, start, end, **details)

    ServiceEquipment.mooring_connection, ServiceEquipment.tow = hook_up_in_a_window, tow_in_a_window
    ServiceEquipment._calculate_uninterrupted_travel_time = lambda tug, *_, **__: (0, tow_hours(tug))


def queue_for_the_tug_on_hire():
    """One more is hired only when more turbines wait than there are tugs on hire."""
    tow, waiting = ServiceEquipment.tow, {}

    def next_tug(pool):
        waiting[pool.env] = waiting.get(pool.env, 0) + 1
        idle, spare = pool.available_vessels.items, pool.reserve_vessels.items
        while not idle and not (spare and waiting[pool.env] > pool.reserve_vessels.capacity - len(spare)):
            yield pool.env.timeout(1)
        if idle:
            idle[0].downtime_accrual.interrupt()
            return idle.pop(0)
        tug = spare.pop(0)
        yield from tug.mobilize()
        pool.update_charter_map(tug)
        return tug

    def end_the_wait(tug, *ends, **details):
        waiting[tug.env] -= 1
        return tow(tug, *ends, **details)

    PortManager.dispatch_vessel = lambda pool, **_: (pool.env.process(next_tug(pool)), False)
    ServiceEquipment.tow = end_the_wait


def run(config, seed):
    simulation = Simulation(config.parents[2], config.name, random_seed=seed)
    simulation.env.run()
    return accounts(pd.read_csv(simulation.env.events_log_fname, delimiter="|"))


if __name__ == "__main__":
    config, seeds, *switches = sys.argv[1:]
    Windfarm._log_operations = lambda farm: (
        yield farm.env.timeout(0)
    )  # most of a run's time, and not needed
    for switch in switches:
        globals()[switch]()
    print(json.dumps([run(Path(config), seed) for seed in range(1, int(seeds) + 1)], default=float))
