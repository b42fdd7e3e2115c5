"""What a contract's provider bears and answers for, and what it hands back."""

import math

from tests.simulators.operations.by_the_hour.farm import HOUR, is_in_scope


def is_providers(farm, plan, name):
    """A vessel is the provider's if it has work, and all of that is in the contract's scope."""
    if not plan.cover.vessels or not (plan.cover.modes or any(task.work.is_grid for task in farm.tasks)):
        return plan.cover.vessels
    is_lift = farm.portfolio.vessels[name].type != "crew"
    able = [(task, [each for each in task.work.vessel if each in plan.vessels]) for task in farm.tasks]
    work = [task for task, names in able if name in (names[:1] if is_lift else names)]
    return bool(work) and all(is_in_scope(task, plan.cover.modes) for task in work)


def answers_for(farm, job):
    cover, cause = job.covered & farm.cover(job.task), "parts" if farm.now < job.ready else job.cause
    needs = {"vessel": {"vessels"}, "berth": {"vessels"}, "parts": {"parts"}}.get(cause, cover)
    return bool(cover & needs) and job.ready != math.inf


def note_repair(farm, job):
    """Before any new part is fitted. Of a turbine's mode, one repair made ahead is remembered at a time."""
    job.covered = set() if job.struck else job.covered & farm.cover(job.task)
    part = farm.parts.get((job.task, job.turbine))
    due = part.due if part else job.foreseen
    farm.repaired_ahead = [(other, when) for other, when in farm.repaired_ahead if when + HOUR > farm.now]
    is_first = all((other.task, other.turbine) != (job.task, job.turbine) for other, _ in farm.repaired_ahead)
    if job.covered and due is not None and (is_first or not part):
        farm.repaired_ahead.append((job, due))


def hand_back(farm):
    for job in farm.jobs:
        if not (job.struck or job.begun):
            job.covered &= farm.cover(job.task)
    for job, due in [pair for pair in farm.repaired_ahead if pair[1] >= farm.now]:
        lapsed, job.covered = job.covered - farm.cover(job.task), job.covered & farm.cover(job.task)
        if "parts" in lapsed:
            farm.book("parts", job.task)
        if "vessels" in lapsed and not farm.job_on(job.task, job.turbine):
            farm.repaired_ahead.remove((job, due))
            farm.book("finished", job.task, amount=-1)
            job.left, job.cause = round(job.work.hours * HOUR), "shift" if job.by_crew else "vessel"
            farm.jobs = sorted([*farm.jobs, job], key=lambda job: job.number)
            if part := farm.parts.get((job.task, job.turbine)):
                part.due = due
            else:
                farm.held.remove(job)
