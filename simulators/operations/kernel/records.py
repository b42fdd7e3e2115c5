"""The named records that the kernel reads and writes.

Times are whole minutes since the study's start. Only crews work in parts of an hour.
"""

from typing import Any, NamedTuple

import numpy as np

from simulators.clock import DAYS_PER_YEAR, HOURS_PER_DAY, SEASONS

Record = Any  # one element of an array of the types below, whose fields numba reads as attributes

HOUR = 60
DAY = HOURS_PER_DAY * HOUR
YEAR = DAYS_PER_YEAR * DAY
MONTH = YEAR // 12
NEVER = 2**30
NONE = -1
NO_STRATEGY = NONE
OWNER = 0  # among a club's members
CLUB_FACTORS = np.array([0, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 5, 10, 30])  # on rates, for `Rules.club_curves`

NO_HIRE, SPOT, CAMPAIGN, TERM, OWN = range(5)
COVERS_VESSEL, COVERS_PARTS = 1, 2  # flags: what a contract's provider bears of a job
NOTHING, OUTPUT, SOME_OUTPUT = range(3)  # what a job is costing its turbine
OWN_ORDER, FROM_STOCK, LEFT_OVER = range(3)  # where a job's parts come from

CAUSES = ("vessel", "parts", "weather", "technicians", "shift", "work", "abandoned", "berth", "towing")
FOR_VESSEL, FOR_PARTS, FOR_WEATHER, FOR_TECHNICIANS, FOR_SHIFT, AT_WORK, ABANDONED = range(7)
FOR_BERTH, UNDER_TOW = range(ABANDONED + 1, len(CAUSES))

# Where a job's turbine is. A job that is ALONGSIDE goes with the one that leads the visit to port.
AT_SEA, TOWED_IN, AT_QUAY, REPAIRED, TOWED_HOME, ALONGSIDE = range(6)

EVENTS = (
    "warning", "failure", "work starts", "work pauses", "job done",
    "vessel ordered", "vessel arrives", "vessel leaves", "vessel changes site", "reaches port", "leaves port",
)  # fmt: skip
WARNED, FAILED, STARTED, PAUSED, FINISHED, ORDERED, ARRIVED, LEFT, MOVED = range(9)
REACHED_PORT, LEFT_PORT = range(MOVED + 1, len(EVENTS))


def record(**fields: Any) -> np.dtype:
    return np.dtype(list(fields.items()), align=True)


# What is given. A task is a failure mode or a service at one site. A unit is one of a vessel's `count`.
# An asset is a turbine, cable or substation. The grid's are numbered after the turbines, in any field `turbine`.

SITE = record(turbines="i4", first_turbine="i4", starts="i4", ends="i4")
TASK = record(
    site="i4",
    is_grid="i4",
    first_asset="i4",
    assets="i4",
    by_crew="i4",
    technicians="i4",
    work="i4",  # a crew's minutes
    quay_work="i4",  # a port's crane's
    parts_lead="i4",
    shelf="i4",  # of its spares, or NONE
    first_part="i4",  # NONE unless its parts are renewed
    first_claim="i4",  # less its first asset. NEVER unless some strategy insures it
    first_phase="i4",
    phases="i4",
    is_service="i4",
    holds="i4",  # its crew leaves the turbine stopped between shifts
    in_season=("i1", DAYS_PER_YEAR),  # for a service, by day of the year
    days_to_change=("i2", DAYS_PER_YEAR),  # until that season opens or closes
    interval="f8",  # between services
    loss="f8",  # the share of output that a failure takes
    loss_at_work="f8",
)
GRID = record(first_cable="i4", first_substation="i4", first_export="i4", ends="i4")  # a site's assets
ASSET = record(
    turbine="i4",  # at an array cable's far end
    first_cable="i4",  # of its string, or of a substation's strings
    cables_end="i4",
    in_ring="i4",
    serves="f8",  # turbines
    capacity_mw="f8",
)
PHASE = record(shape="f8", scale="f8", from_year="f8", to_year="f8")
VESSEL = record(
    is_crew="i4",
    first_unit="i4",
    units="i4",
    seats="i4",
    max_teams="i4",
    transfer="i4",
    port_every="i4",  # or 0 with no port calls
    port_lasts="i4",
    berths="i4",  # in the port of tugs, or 0 for any other vessel
    crane_starts="i4",  # into the day
    crane_ends="i4",
)
LIFT = record(
    hours="i4", unbroken="i4", window="i4"
)  # a task on a lifting vessel, or one tow of it, and its row of next_start
TERMS = record(
    kind="i4",
    identity="i4",  # equal where a unit runs through a switch between two strategies
    batch="i4",
    max_wait="i4",
    minimum="i4",  # of a spot hire, or a campaign's length
    commitment="i4",  # of a term charter or a framework, from its signing
    extend="i4",
    club="i4",  # or NONE
    works_both_shifts="i4",
    lead_low_hours="f8",
    lead_likely_hours="f8",
    lead_high_hours="f8",
    days_to_open=("i4", DAYS_PER_YEAR),  # by day of the year: until a vessel may arrive
    days_to_close=("i4", DAYS_PER_YEAR),  # and until it no longer may
)
STRATEGY = record(
    warning="i4",  # how far ahead a warning is acted on, or 0
    is_guaranteed="i4",  # by a contract
    abandons="i4",  # the jobs that come after their last date
    second_starts="i4",  # into the day, or NEVER with no second shift
    second_ends="i4",
    second_technicians="i4",
)
INDEMNITY = record(is_insured="i4", waiting="i4", lasts="i4")
# The latest that a failure may come, and that its turbine may run again, for the repair to pay.
LAST_REPAIR = record(failure="i4", restart="i4", failure_with_spare="i4")
# A mode's spares. It is open while any site with the mode is in service.
SHELF = record(first_slot="i4", slots="i4", lead="i4", opens="i4", closes="i4")
# A club has a run of sources: the others', and then those of a farm in the owner's place before it joins.
CLUB = record(
    first_source="i4", others_end="i4", sources_end="i4", first_turbine="i4", turbines_end="i4", transit="i4"
)
SOURCE = record(  # of jobs like one of the owner's tasks, for a club's vessel. It serves as a LIFT too
    task="i4",
    site="i4",
    hours="i4",
    unbroken="i4",
    window="i4",
    parts_lead="i4",
    ends="i4",
    first_member="i4",
    turbines_each="i4",  # to a member
    first_turbine="i4",  # in `Farm.repaired`, or NONE if its turbines aren't followed
    is_steady="i4",
    turbines="f8",
    jobs_per_month="f8",  # if it is steady
)
PART_OWNER = record(task="i4", turbine="i4")
FAILURE = record(hour="i4", turbine="i4", task="i4", level="f8")
RUN = record(lifetime="i4", rates="i4", previous="i4", strategy="i4")

# The state, which carries over a review. A turbine with no job is running.

JOB = record(
    task="i4",
    turbine="i4",
    opened="i4",
    ready="i4",  # when its parts are there. NEVER if it is abandoned
    struck="i4",  # false for a service, and for a failure that has only been foreseen
    foreseen="i4",  # when the failure that it forestalls is due, or 0
    covered="i4",  # COVERS_VESSEL and COVERS_PARTS. Once it is done, only of a repair made ahead
    begun="i4",
    left="i4",  # a crew's minutes
    unit="i4",  # that has taken it on, or NONE
    planned="i4",  # when a lifting vessel means to start
    starts="i4",  # this spell of work, or NEVER
    ends="i4",
    working="i4",
    pauses="i4",  # for weather, within the spell
    done="i4",  # it is kept only to forestall its failure, or until monitoring next looks
    wakes="i4",
    costing="i4",
    cause="i4",
    cause_since="i4",
    booked_to="i4",
    source="i4",  # of its parts
    leg="i4",  # of a visit to port
    tug="i4",  # the vessel whose port that is
)
WORDS_IN_A_JOB = JOB.itemsize // 8
UNIT = record(
    on_hire="i4",
    arrives="i4",  # NEVER with no order or campaign ahead
    put_off_from="i4",  # when its last order could have brought it, if that had to wait for parts, or NEVER
    committed_until="i4",  # by a minimum hire or a campaign
    bound_until="i4",  # by a commitment
    busy_until="i4",
    booked_to="i4",
    needed="i4",
    site="i4",  # NONE before its first job
    left_site="i4",  # when a crew vessel's last day there ended
    arrived="i4",
    charged_to="i4",  # its spot hire until then is some job's, for claims
    club="i4",  # that has been joined, or NONE. A vessel's first unit holds it for all
    member="i4",  # whose farm it is at
    lent_until="i4",  # to a club's other members
    quay_booked_to="i4",  # for the port of tugs, which their first unit holds
)
OTHERS_JOB = record(months="f8", opened="i4", turbine="i4", draws="i8")  # a source's oldest, or its next
PART = record(born="i4", due="i4", alarm="i4", draws="i4")
CLAIM = record(  # an insured event. In the ledger it has an entry for each period
    is_open="i4",
    is_excluded="i4",  # its job was known before the cover began
    run="i4",
    period="i4",
    task="i4",
    terms="i4",  # the strategy whose cover pays
    starts="i4",  # its lost output counts from then
    ends="i4",
    repaired="i4",  # when work began
    unit="i4",
    hired_by="i4",  # the strategy then
    # So far: at the period's start, and at its end.
    mwh=("f8", 2),
    parts=("f8", 2),
    call_outs=("f8", 2),
    hire_hours=("f8", (2, len(SEASONS))),
)
TALLY = record(jobs="i4")  # how many are in the queue

# For the log of a lifetime.
EVENT = record(time="i4", kind="i4", task="i4", turbine="i4", unit="i4", site="i4")

# The ledger, by period. Every field is a float.

UNIT_LEDGER = record(
    hire_hours=("f8", len(SEASONS)),
    handover_hours=("f8", len(SEASONS)),  # still owed on the terms given up at a switch
    # The time that a commitment still holds at the period's start, in hours of the study, or 0.
    bound_from="f8",
    bound_until="f8",
    broken_from="f8",  # the same, for one that is given up at the review
    broken_until="f8",
    idle_hours="f8",  # owned, with no job in hand and none waiting
    call_outs="f8",
    busy_hours="f8",
    lent_hours="f8",  # to a club's other members, their passages and waits for weather included
    job_hours="f8",
    covered_job_hours="f8",
    port_calls="f8",  # turbines towed in. The first unit of tugs holds this and the next for all
    quay_hours="f8",  # with any turbine there
)
TASK_LEDGER = record(
    failures="f8",
    finished="f8",
    parts="f8",  # sets that the owner pays for
    hours_down=("f8", len(CAUSES)),
    stopped_mwh="f8",
    derated_mwh="f8",  # with all that the grid loses, since its outages stop no turbine's clock
    # Of those three, what a contract's provider answers for.
    guaranteed_hours="f8",
    guaranteed_stopped_mwh="f8",
    guaranteed_derated_mwh="f8",
    hours_out="f8",  # of cables and substations, wholly or in part
    open_jobs="f8",  # at the period's end. For a service, those that are overdue
)
SHELF_LEDGER = record(
    bought="f8",  # to make up a stock. A job pays for the part that replaces its own
    sold="f8",
    part_hours="f8",  # on the shelf
    jobs="f8",
    served="f8",  # jobs that found a part there
    left_over="f8",  # parts that won't be replaced and have yet to be fitted, at the period's end
)


class Rules(NamedTuple):
    sites: np.ndarray  # SITE
    tasks: np.ndarray  # TASK
    grids: np.ndarray  # GRID, by site. Empty if no task is the grid's, and so are `assets`
    assets: np.ndarray  # ASSET
    phases: np.ndarray  # PHASE
    part_owners: np.ndarray  # PART_OWNER
    vessels: np.ndarray  # VESSEL
    lifts: np.ndarray  # LIFT, by task and vessel
    tows_home: np.ndarray  # the same. For tugs, `lifts` has the tow to port
    sailing: np.ndarray  # the minutes of a crew vessel or tugs from their base, by vessel and site
    transit: np.ndarray  # by site and site
    strategies: np.ndarray  # STRATEGY
    terms: np.ndarray  # TERMS, by strategy and unit
    choices: np.ndarray  # by strategy and task: the vessels that can do it, best first, then NONE
    second_choices: np.ndarray  # the same, in the second shift
    clubs: np.ndarray  # CLUB
    sources: np.ndarray  # SOURCE
    club_curves: np.ndarray  # by task, twelfth of a year and CLUB_FACTORS: one turbine's expected failures
    share_seen: np.ndarray  # by strategy and task
    cover: np.ndarray  # by strategy and task: COVERS_VESSEL and COVERS_PARTS
    indemnities: np.ndarray  # INDEMNITY, by strategy and task
    last_repairs: np.ndarray  # LAST_REPAIR, by strategy and task
    shelves: np.ndarray  # SHELF, by mode. Empty if there are no spares
    base_stock: np.ndarray  # by strategy and shelf
    has_tugs: bool
    has_extras: bool | None  # None if the basic kernel will do. Numba tells the two apart by that type
    technicians: int
    shift_starts: int  # into the day, or NEVER with no crew work
    shift_ends: int
    first_day: int
    starts: int
    ends: int


class Weather(NamedTuple):
    """Look-ups on a pool of hourly weather, and the blocks of it that make up each lifetime. These are in hours."""

    block_of_day: np.ndarray  # by site and day
    block_edges: np.ndarray  # by site and block. Spare places repeat the last edge
    pool_hour: np.ndarray  # by lifetime, site and block: where the block starts in the pool
    mwh_before_block: np.ndarray  # by lifetime, site and block
    mwh_before: np.ndarray  # by pool hour, for one turbine
    next_start: np.ndarray  # by window and pool hour
    calm_behind: np.ndarray  # by vessel and pool hour
    workable_before: np.ndarray  # by vessel and pool hour


class Histories(NamedTuple):
    """All the random draws of a batch of lifetimes."""

    weather: Weather
    failures: np.ndarray  # FAILURE
    failures_from: np.ndarray  # by lifetime
    lead_draws: np.ndarray  # by lifetime, unit and day of order: uniform on 0 to 1
    keys: np.ndarray  # by lifetime, for the draws that depend on what happens
    rate_factors: np.ndarray  # by lifetime, set of rates, task and study year. The last year given holds on
