"""How things are taken to stand at a first review in mid-life."""

import math

from tests.simulators.operations.by_the_hour import failing, hire, services
from tests.simulators.operations.by_the_hour.farm import DAY, HOUR, minutes
from tests.simulators.operations.by_the_hour.insurance import notify


def catch_up(farm, start):
    now = farm.timeline.start_hour * HOUR
    farm.plan = farm.portfolio.plans[start.strategy]
    for name, terms in farm.plan.vessels.items():
        for boat in farm.fleets[name][: terms.count]:
            boat.terms, boat.on_hire = terms, terms.hire in ("term", "own")
            hire.sign(boat, start.signed_hour * HOUR)
    boats = [boat for boats in farm.fleets.values() for boat in boats if boat.terms]
    for farm.now in range(0, now, HOUR):
        services.fall_due(farm)
        for boat in boats if farm.now % DAY == 0 else ():
            if boat.terms.hire == "campaign" and hire.campaign_starts(farm, boat.terms):
                boat.committed_until = farm.now + minutes(boat.terms.days)
                boat.on_hire = boat.committed_until > now
    farm.now = now
    for unit, hour in start.orders:
        boat = next(boat for boat in boats if boat.unit == unit)
        if hour * HOUR > now:
            boat.arrives = hour * HOUR
        else:
            boat.on_hire, boat.committed_until = True, hour * HOUR + minutes(boat.terms.min_days)
    for task in farm.services:
        farm.services_begun[task] = services_done(farm, task)
    for (task, turbine), part in farm.parts.items():  # each earlier failure was repaired at once
        while part.due is not None and part.due < now:
            part.born = part.due + HOUR
            failing.draw_due(farm, task, turbine, part.born)
    for task, hour in sorted(start.down, key=lambda down: down[1]):
        taken = {job.turbine for job in farm.jobs}
        turbine = min(set(farm.assets_of(task)) - taken)
        farm.jobs.append(farm.new_job(task, turbine, hour * HOUR))
        farm.jobs[-1].struck = True
        notify(farm, farm.jobs[-1], hour * HOUR)


def services_done(farm, task):
    """The round in hand has kept pace with the minutes of its season."""
    if not farm.rounds[task]:
        return 0
    earlier, work = len(farm.rounds[task]) - 1, farm.tasks[task].work
    opens, closes = (services.start_of_round(farm, task, number) for number in (earlier, earlier + 1))

    def in_season(until):
        days = range(int(opens // DAY) * DAY, math.ceil(until), DAY)
        kept = (day for day in days if not work.months or farm.month(day) in work.months)
        return sum(min(day + DAY, until) - max(day, opens) for day in kept)

    share = in_season(farm.now) / (in_season(closes) or 1)
    return int(round((earlier + share) * len(farm.assets_of(task)), 6))
