"""Cables and substations: which turbines still have a way to the shore, and how much can pass."""

import math
from functools import cache

from tests.simulators.operations.by_the_hour.farm import HOUR, minutes
from tests.simulators.operations.by_the_hour.insurance import claim_output


def split(things, groups):
    """As equally as can be, the larger groups first."""
    sizes = [len(range(group, len(things), groups)) for group in range(groups)]
    return [things[sum(sizes[:group]) :][:size] for group, size in enumerate(sizes)]


@cache
def strings_of(site):
    """By substation: each string's turbines, counted from 0 at the site, and whether it is a ring."""
    keys, turbines = site.grid_keys, list(range(site.turbines))
    if isinstance(keys.strings, tuple):
        strings = [turbines[sum(keys.strings[:n]) :][:size] for n, size in enumerate(keys.strings)]
    else:
        strings = split(turbines, keys.strings or keys.substations or 1)
    rings = [keys.rings is True or n + 1 in (keys.rings or ()) for n in range(len(strings))]
    return split(list(zip(strings, rings, strict=True)), keys.substations or 1)


def share_out(job):
    work = job.work
    if not (job.at_work or job.is_left_stopped):
        return work.output_lost if job.struck else 0
    if work.output_lost_at_work is not None:
        return work.output_lost_at_work
    if job.is_service:
        return work.part_of == "turbine"
    return work.output_lost if work.part_of == "substation" else 1


def outages(farm, site, part):
    """By its number at the site: the job that takes the most of each part that is out."""
    jobs = [job for job in farm.jobs if job.site == site and job.work.part_of == part and share_out(job)]
    first, worst = farm.assets(site, part).start, {}
    for job in jobs:
        if (number := job.turbine - first) not in worst or share_out(job) > share_out(worst[number]):
            worst[number] = job
    return worst


def export_ratings(farm, site):
    keys, rating = farm.sites[site].grid_keys, farm.sites[site].turbines * farm.luck.rated_mw[site]
    cables = keys.export_cables or 1
    given = keys.export_capacity_mw or rating / cables
    return given if isinstance(given, tuple) else [given] * cables


def lose(farm, job, mwh):
    farm.book("derated_mwh", job.task, amount=mwh)
    claim_output(farm, job, mwh)


def lose_output(farm, hours):
    for site in {job.site for job in farm.jobs if job.work.is_grid and farm.is_open(job.site)}:
        down, cables, substations, exports = (
            outages(farm, site, part) for part in ("turbine", "array_cable", "substation", "export_cable")
        )
        for job in (*cables.values(), *substations.values(), *exports.values()):
            farm.book("hours_out", job.task, amount=hours)
        each_mw, rated_mw, sent = farm.luck.power_mw[site][farm.now // HOUR], farm.luck.rated_mw[site], 0
        for number, strings in enumerate(strings_of(farm.sites[site])):
            arriving = 0
            for string, is_ring in strings:
                faulty = [cable for cable in string if cable in cables]
                for turbine in string:
                    mw = each_mw * (1 - share_out(down[turbine]) if turbine in down else 1)
                    inwards, outwards = faulty and faulty[0] <= turbine, faulty and faulty[-1] > turbine
                    if inwards and (outwards or not is_ring):
                        lose(farm, cables[faulty[0]], mw * hours)
                    else:
                        arriving += mw
            if job := substations.get(number):
                room = (1 - share_out(job)) * rated_mw * sum(len(string) for string, _ in strings)
                lose(farm, job, max(arriving - room, 0) * hours)
                arriving = min(arriving, room)
            sent += arriving
        ratings = export_ratings(farm, site)
        gone = {job: ratings[number] * share_out(job) for number, job in exports.items()}
        lost = min(sent, sum(ratings)) - min(sent, sum(ratings) - sum(gone.values()))
        for job, mw in gone.items():
            lose(farm, job, lost * hours * mw / sum(gone.values()))


def is_fault(job):
    return job.work.is_grid and not job.is_service


def stake(farm, job):
    """In turbines at full power."""
    if not is_fault(job):
        return 1
    site, part = farm.sites[job.site], job.work.part_of
    number = job.turbine - farm.assets(job.site, part).start
    if part == "export_cable":
        ratings = export_ratings(farm, job.site)
        turbines = site.turbines * ratings[number] / sum(ratings)
    elif part == "substation":
        turbines = sum(len(string) for string, _ in strings_of(site)[number])
    else:
        [(string, is_ring)] = [each for its in strings_of(site) for each in its if number in each[0]]
        others = [cable for cable in outages(farm, job.site, part) if cable in string]
        between = max((abs(cable - number) for cable in others), default=0)
        turbines = between if is_ring else len(string[string.index(number) :])
    return max(round(job.work.output_lost * turbines, 9), 1)


def towards_a_batch(farm, job):
    caps = is_fault(job) and job.work.part_of != "array_cable" and job.work.output_lost
    return math.inf if caps else int(stake(farm, job))


def calls_from(farm, job):
    """A grid fault calls its vessel no sooner than the longest lead time before its parts come."""
    lead = getattr(farm.plan.vessels[farm.choices[job.task][0]], "lead_days", 0)
    return max(job.opened, job.ready - minutes(getattr(lead, "high", lead))) if is_fault(job) else job.opened
