"""What the kernel's functions work on: one run, and the records that are worked out afresh in each stage."""

from typing import NamedTuple

import numpy as np

from simulators.operations.kernel.records import (
    CLAIM,
    EVENT,
    JOB,
    NEVER,
    NONE,
    OTHERS_JOB,
    UNIT,
    Histories,
    Record,
    Rules,
    record,
)

RANKS = 4  # of urgency, among the jobs of crews

SLOT = record(  # a job, and its links to others by their places
    **{name: JOB[name] for name in JOB.names or ()},
    place="i8",
    number="i4",  # in order of age
    older="i4",
    younger="i4",
    next_on_turbine="i4",
    alarm="i8",  # its position among the alarms, or 0
)
QUEUE = record(jobs="i8", opened="i8", alarms="i8", technicians_lifting="i8")
ALARM = record(key="i8", place="i8")  # the key is a job's time, and then its number
NO_ALARM = NEVER << 32
CLOCKS = record(
    failure="i8",  # the place of the next one in the histories
    warning="i8",
    part="i8",  # when the next renewed part fails or gives warning
    shift="i8",
    shift_began="i8",
    is_second="i8",  # that shift
    technicians_out="i8",  # with crew vessels, until the shift ends
    technicians_back="i8",
    teams_out="i8",
    events="i8",
    claims="i8",
    run="i8",
    period="i8",
)
ALERT = record(  # by vessel
    wakes="i4",
    listens="i4",  # if new work could move it
    always_listens="i4",
    enough="i4",  # jobs that are ready, beyond which more change nothing
    may_sail="i8",  # any of its units, in this shift
)
SEASON = record(is_open="i4", changes="i4")  # by unit
# By unit, for a shift.
TRIP = record(may_sail="i4", site="i4", teams="i4", seats="i4", reaches="i4", on_site="i4")
JOINING = record(life="i8", rates="i8", strategy="i8", time="i8")  # by club: the last that was worked out
SPELL = record(shift="i4", starts="i4", lasts="i4")  # by vessel and site
# By task, for a shift: whether it takes its jobs, or a further service, and the last answer to one of them.
ANSWER = record(is_offered="i4", may_begin="i4", technicians_out="i4", cause="i4")
# By asset: the share of it that is out, and for which task. For a substation, the turbines' worth that reaches it.
OUTAGE = record(lost="f8", running="f8", task="i4")
GRID_BOOKS = record(booked_to="i4", parts_out="i4")  # by site


class Scratch(NamedTuple):
    clocks: np.ndarray  # CLOCKS, one
    alerts: np.ndarray  # ALERT
    trips: np.ndarray  # TRIP
    spells: np.ndarray  # SPELL
    queues: np.ndarray  # QUEUE, one
    jobs: np.ndarray  # SLOT
    job_words: np.ndarray  # the same memory, by place, as 8-byte integers
    places: np.ndarray  # from the number of jobs on, those that are free
    first_on: np.ndarray  # by asset: the place of its oldest job, or 0
    under_way: np.ndarray  # by asset: how many of its jobs have a time to start
    alarms: np.ndarray  # ALARM
    taken: np.ndarray  # by unit: the place of the job that it has taken on and not started, or NONE
    boarded: np.ndarray  # the places of the jobs that have a seat in this shift
    outages: np.ndarray  # OUTAGE
    grid_books: np.ndarray  # GRID_BOOKS
    answers: np.ndarray  # ANSWER
    seasons: np.ndarray  # SEASON
    lines: np.ndarray  # by rank: the places of the jobs that are offered to a shift
    line_lengths: np.ndarray
    joinings: np.ndarray  # JOINING. The next three are what each found
    units_found: np.ndarray  # UNIT, by club and unit
    others_found: np.ndarray
    repaired_found: np.ndarray
    claims: np.ndarray  # CLAIM: the entries for the ledger
    events: np.ndarray  # EVENT. Empty unless they are wanted


class Farm(NamedTuple):
    """All that the kernel's functions work on: one run in one period."""

    rules: Rules
    histories: Histories
    scratch: Scratch
    life: int
    strategy: int
    rates: int
    queue: Record
    jobs: np.ndarray  # those of `scratch`
    units: np.ndarray  # UNIT
    parts: np.ndarray  # PART
    services: np.ndarray  # by task: how many have been put in the queue
    stock: np.ndarray  # by slot of the shelves: when its part is due, or NEVER
    others: np.ndarray  # OTHERS_JOB, by source
    repaired: np.ndarray  # by turbine of a club's other members: when its last repair ends
    claims: np.ndarray  # CLAIM, by insured task and asset
    unit_ledgers: np.ndarray
    task_ledgers: np.ndarray
    shelf_ledgers: np.ndarray


def blank_scratch(rules: Rules, assets: int, most_jobs: int, events: int, claims: int) -> Scratch:
    """With room for so many of each."""
    units, jobs = rules.terms.shape[1], np.zeros(most_jobs + 1, dtype=SLOT)
    return Scratch(
        clocks=np.zeros(1, dtype=CLOCKS),
        alerts=np.zeros(len(rules.vessels), dtype=ALERT),
        trips=np.zeros(units, dtype=TRIP),
        spells=np.zeros((len(rules.vessels), len(rules.sites)), dtype=SPELL),
        queues=np.zeros(1, dtype=QUEUE),
        jobs=jobs,
        job_words=jobs.view(np.int64).reshape(len(jobs), -1),
        places=np.arange(1, len(jobs), dtype=np.int32),
        first_on=np.zeros(assets, dtype=np.int32),
        under_way=np.zeros(assets, dtype=np.int32),
        alarms=np.tile(np.array([NO_ALARM, 0], np.int64), len(jobs) + 1).view(ALARM),
        taken=np.full(units, NONE, dtype=np.int32),
        boarded=np.zeros(len(jobs), dtype=np.int32),
        outages=np.zeros(len(rules.assets), dtype=OUTAGE),
        grid_books=np.zeros(len(rules.grids), dtype=GRID_BOOKS),
        answers=np.zeros(len(rules.tasks), dtype=ANSWER),
        seasons=np.zeros(units, dtype=SEASON),
        lines=np.zeros((RANKS, len(jobs)), dtype=np.int32),
        line_lengths=np.zeros(RANKS, dtype=np.int64),
        joinings=np.zeros(len(rules.clubs), dtype=JOINING),
        units_found=np.zeros((len(rules.clubs), units), dtype=UNIT),
        others_found=np.zeros(len(rules.sources), dtype=OTHERS_JOB),
        repaired_found=np.zeros(rules.clubs["turbines_end"].max(initial=0), dtype=np.int32),
        claims=np.zeros(claims, dtype=CLAIM),
        events=np.zeros(events, dtype=EVENT),
    )
