"""The quantities of each insured event: its output lost while indemnified, its parts, and the hire that it caused.

A claim is kept for each insured task on each turbine, cable or substation, since none has two such jobs at once.
It stays under the cover in force when the failure struck, whatever strategy follows.
"""

from simulators.operations.kernel.compiling import compiled, inlined, optional
from simulators.operations.kernel.farm import Farm
from simulators.operations.kernel.records import NEVER, NONE, Record
from simulators.operations.kernel.weather import mwh_before


@optional
@inlined
def has_claims(farm: Farm) -> bool:
    return len(farm.claims) > 0


@inlined
def is_insurable(farm: Farm, task: int) -> bool:
    """Under some strategy."""
    return has_claims(farm) and farm.rules.tasks[task].first_claim != NEVER


@inlined
def claim_on(farm: Farm, task: int, turbine: int) -> Record:
    return farm.claims[farm.rules.tasks[task].first_claim + turbine]


@optional
@inlined
def is_claimed(farm: Farm, job: Record) -> bool:
    return is_insurable(farm, job.task) and claim_on(farm, job.task, job.turbine).is_open != 0


@optional
@compiled
def disclose(farm: Farm, job: Record, strategy: int) -> None:
    """A job has opened under a strategy. Cover that is taken out later leaves out what was known by then."""
    if is_insurable(farm, job.task):
        claim = claim_on(farm, job.task, job.turbine)
        claim.is_open = False
        claim.is_excluded = strategy == NONE or not farm.rules.indemnities[strategy, job.task].is_insured


@optional
@compiled
def open_claim(farm: Farm, job: Record, strategy: int, struck: int) -> None:
    """A failure that is left unrepaired earns no lost revenue."""
    if not is_insurable(farm, job.task):
        return
    claim, cover = claim_on(farm, job.task, job.turbine), farm.rules.indemnities[strategy, job.task]
    if cover.is_insured and not claim.is_excluded:
        claim.is_open, claim.task, claim.terms = True, job.task, strategy
        claim.starts = struck + cover.waiting
        claim.ends = claim.starts if job.ready == NEVER else min(claim.starts + cover.lasts, NEVER)
        for moment in range(2):
            claim.mwh[moment] = claim.parts[moment] = claim.call_outs[moment] = 0
            for season in range(claim.hire_hours.shape[1]):
                claim.hire_hours[moment, season] = 0


@compiled
def claim_output(farm: Farm, task: int, turbine: int, mwh: float, since: int, until: int) -> None:
    """What a job lost between two times, as a steady share of what a turbine would have made."""
    if not (mwh and is_insurable(farm, task)):
        return
    claim, site = claim_on(farm, task, turbine), farm.rules.tasks[task].site
    first, last = max(since, claim.starts), min(until, claim.ends)
    if claim.is_open and first < last:
        whole = mwh_before(farm, site, until) - mwh_before(farm, site, since)
        claim.mwh[1] += mwh * (mwh_before(farm, site, last) - mwh_before(farm, site, first)) / whole


@optional
@compiled
def file_claim(farm: Farm, job: Record) -> None:
    """Enter it in the ledger, when its job or the period ends. Entries that don't fit are counted."""
    if not is_claimed(farm, job):
        return
    claim, clocks = claim_on(farm, job.task, job.turbine), farm.scratch.clocks[0]
    claim.run, claim.period = clocks.run, clocks.period
    if clocks.claims < len(farm.scratch.claims):
        farm.scratch.claims[clocks.claims] = claim
    clocks.claims += 1
    claim.mwh[0], claim.parts[0], claim.call_outs[0] = claim.mwh[1], claim.parts[1], claim.call_outs[1]
    for season in range(claim.hire_hours.shape[1]):
        claim.hire_hours[0, season] = claim.hire_hours[1, season]
    claim.is_open = not job.done
