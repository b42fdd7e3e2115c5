"""Rounds of services, which go round the turbines in order."""

from tests.simulators.operations.by_the_hour.farm import YEAR


def fall_due(farm):
    for task, rounds in farm.rounds.items():
        if farm.now >= start_of_round(farm, task, len(rounds)):
            rounds.append(farm.now)


def start_of_round(farm, task, number):
    years = farm.sites[farm.tasks[task].site].start_year + number / farm.tasks[task].work.per_year
    return round(years * YEAR, 3)


def may_be_worked_on(farm, task):
    months = getattr(farm.tasks[task].work, "months", None)
    return farm.is_open(farm.tasks[task].site) and (not months or farm.month(farm.now) in months)


def not_begun(farm, task):
    """How many of a task's services are due and could be begun now, and since when the first has been due."""
    turbines, rounds, begun = (
        len(farm.assets_of(task)),
        farm.rounds[task],
        farm.services_begun,
    )
    count = len(rounds) * turbines - begun[task]
    return (count, rounds[begun[task] // turbines]) if count and may_be_worked_on(farm, task) else (0, None)


def next_service(farm, refused):
    """The one that has been due longest, as a job that is not yet in the queue."""
    due = {task: not_begun(farm, task)[1] for task in farm.services if task not in refused}
    due = {task: since for task, since in due.items() if since is not None}
    if not due:
        return None
    task = min(due, key=due.get)
    turbines = farm.assets_of(task)
    return farm.new_job(task, turbines[farm.services_begun[task] % len(turbines)], due[task])


def overdue(farm, task):
    """Services of the rounds whose interval has run out, less those of them that are done."""
    over = [
        since for n, since in enumerate(farm.rounds[task]) if start_of_round(farm, task, n + 1) <= farm.now
    ]
    never_begun = len(over) * len(farm.assets_of(task)) - farm.services_begun[task]
    return max(never_begun, 0) + sum(job.task == task and job.opened in over for job in farm.jobs)
