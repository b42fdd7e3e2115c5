"""The jobs' places, and the links between them.

A job keeps its place until it is removed. It is linked to the next older and younger in the queue, and to the next on
its turbine. Place 0 holds no job: every chain ends there, and its own links are to the two ends of the queue.
Between stages the queue is a plain list, oldest first.
"""

from collections.abc import Iterable

import numpy as np

from simulators.operations.kernel.compiling import compiled, inlined, linked_by
from simulators.operations.kernel.farm import Farm
from simulators.operations.kernel.jobs.alarms import wake_at
from simulators.operations.kernel.records import NEVER, NONE, WORDS_IN_A_JOB, Record

_by_age, _on_a_turbine = linked_by("younger"), linked_by("next_on_turbine")


@inlined
def all_jobs(farm: Farm) -> Iterable[Record]:
    """Oldest first."""
    return jobs_from(farm, farm.jobs[0].younger)


@inlined
def jobs_from(farm: Farm, place: int) -> Iterable[Record]:
    """The job at a place, and all younger ones."""
    return _by_age(farm.jobs, place)


@inlined
def jobs_on(farm: Farm, turbine: int) -> Iterable[Record]:
    """Oldest first."""
    return _on_a_turbine(farm.jobs, farm.scratch.first_on[turbine])


@inlined
def is_alone(farm: Farm, job: Record) -> bool:
    """On its turbine."""
    return (farm.scratch.first_on[job.turbine] == job.place) & (job.next_on_turbine == 0)


@compiled
def add_job(farm: Farm, turbine: int) -> Record:
    """The youngest. It has only its links and its turbine."""
    queue, ends = farm.queue, farm.jobs[0]
    place = farm.scratch.places[queue.jobs]
    job = farm.jobs[place]
    queue.jobs, queue.opened = queue.jobs + 1, queue.opened + 1
    job.place, job.number, job.turbine = place, queue.opened, turbine
    job.older, job.younger, job.next_on_turbine = ends.older, 0, 0
    farm.jobs[job.older].younger = ends.older = place
    for other in jobs_on(farm, turbine):
        if not other.next_on_turbine:
            other.next_on_turbine = place
            return job
    farm.scratch.first_on[turbine] = place
    return job


@compiled
def remove_job(farm: Farm, job: Record) -> None:
    wake_at(farm, job, NEVER)
    untake(farm, job)
    set_start(farm, job, NEVER)
    farm.jobs[job.older].younger, farm.jobs[job.younger].older = job.younger, job.older
    farm.queue.jobs -= 1
    farm.scratch.places[farm.queue.jobs] = job.place
    if farm.scratch.first_on[job.turbine] == job.place:
        farm.scratch.first_on[job.turbine] = job.next_on_turbine
        return
    for other in jobs_on(farm, job.turbine):
        if other.next_on_turbine == job.place:
            other.next_on_turbine = job.next_on_turbine


@inlined
def set_start(farm: Farm, job: Record, time: int) -> None:
    """The only way to change `job.starts`."""
    farm.scratch.under_way[job.turbine] += (time != NEVER) - (job.starts != NEVER)
    job.starts = time


@inlined
def take(farm: Farm, job: Record, unit: int) -> None:
    """A lifting vessel or a tug takes a job on, and has no other until it starts this one or lets it go."""
    job.unit, farm.scratch.taken[unit] = unit, job.place


@inlined
def untake(farm: Farm, job: Record) -> None:
    """Its unit, if it has one, is free to take on another."""
    if job.unit != NONE and farm.scratch.taken[job.unit] == job.place:
        farm.scratch.taken[job.unit] = NONE


@compiled
def load_queue(farm: Farm, words: np.ndarray, jobs: int) -> None:
    """From the words of a list of JOB."""
    farm.queue.opened = farm.queue.technicians_lifting = 0
    for number in range(jobs):
        place = farm.scratch.places[number]
        for word in range(WORDS_IN_A_JOB):
            farm.scratch.job_words[place, word] = words[number * WORDS_IN_A_JOB + word]
        job = add_job(farm, farm.jobs[place].turbine)
        wake_at(farm, job, job.wakes)
        farm.scratch.under_way[job.turbine] += job.starts != NEVER
        if job.unit != NONE and job.starts == NEVER:
            take(farm, job, job.unit)
        elif job.unit != NONE and not farm.rules.tasks[job.task].by_crew:
            farm.queue.technicians_lifting += farm.rules.tasks[job.task].technicians


@compiled
def unload_queue(farm: Farm, words: np.ndarray) -> None:
    """The reverse, which leaves the queue empty."""
    jobs = 0
    for job in all_jobs(farm):
        for word in range(WORDS_IN_A_JOB):
            words[jobs * WORDS_IN_A_JOB + word] = farm.scratch.job_words[job.place, word]
        remove_job(farm, job)
        jobs += 1
