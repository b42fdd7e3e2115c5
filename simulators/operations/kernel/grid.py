"""What outages of cables and substations lose, and how urgent their repairs are.

Power is followed from the turbines to the shore. Each stage loses only of what reaches it, so no MWh is lost twice,
and the turbines' own books are as they would be with no grid.
"""

from simulators.operations.kernel.claims import claim_output
from simulators.operations.kernel.compiling import compiled, inlined, optional
from simulators.operations.kernel.farm import Farm
from simulators.operations.kernel.jobs.slots import all_jobs, jobs_on
from simulators.operations.kernel.records import HOUR, NEVER, NONE, Record
from simulators.operations.kernel.weather import mwh_before

_ANY_BATCH = 2**20


@optional
@inlined
def has_grid(farm: Farm) -> bool:
    return len(farm.rules.grids) > 0


@optional
@inlined
def is_grid_fault(farm: Farm, job: Record) -> bool:
    return farm.rules.tasks[job.task].is_grid != 0 and not farm.rules.tasks[job.task].is_service


@inlined
def is_held(farm: Farm, job: Record) -> bool:
    """Whether a job that is half done keeps its turbine, cable or substation as it is at work."""
    task = farm.rules.tasks[job.task]
    return task.holds != 0 and 0 < job.left < task.work


@compiled
def find_outages(farm: Farm, now: int) -> None:
    """At a review, from the queue that carries over."""
    for asset in range(len(farm.scratch.outages)):
        farm.scratch.outages[asset].lost, farm.scratch.outages[asset].task = 0.0, NONE
    for site in range(len(farm.rules.grids)):
        farm.scratch.grid_books[site].booked_to, farm.scratch.grid_books[site].parts_out = now, 0
    for job in all_jobs(farm):
        settle(farm, job, now)


@compiled
def settle(farm: Farm, changed: Record, now: int) -> None:
    """After a change to a job, find what its turbine, cable or substation loses. Of several jobs the worst counts."""
    lost, blamed = 0.0, NONE
    for job in jobs_on(farm, changed.turbine):
        task = farm.rules.tasks[job.task]
        share = task.loss if job.struck else 0.0
        if job.working or is_held(farm, job):
            share = task.loss_at_work
        if share > lost:
            lost, blamed = share, job.task
    task, outage = farm.rules.tasks[changed.task], farm.scratch.outages[changed.turbine]
    if lost == outage.lost and blamed == outage.task:
        return
    book_grid(farm, task.site, now)
    if task.is_grid:
        farm.scratch.grid_books[task.site].parts_out += int(lost > 0) - int(outage.lost > 0)
        # A ring's other faults now have more or less at stake.
        if farm.rules.assets[changed.turbine].in_ring:
            for vessel in range(len(farm.scratch.alerts)):
                alert = farm.scratch.alerts[vessel]
                on_the_hour = (now + HOUR - 1) // HOUR * HOUR
                alert.wakes = min(alert.wakes, now if farm.rules.vessels[vessel].is_crew else on_the_hour)
    outage.lost, outage.task = lost, blamed


@optional
@compiled
def book_grid(farm: Farm, site: int, now: int) -> None:
    """Bring a site's ledger up to `now`. It must be called before any change in what is out."""
    books, grid, outages = farm.scratch.grid_books[site], farm.rules.grids[site], farm.scratch.outages
    since, books.booked_to = books.booked_to, now
    if not books.parts_out or since >= min(now, farm.rules.sites[site].ends):
        return
    mwh, is_capped = mwh_before(farm, site, now) - mwh_before(farm, site, since), False
    for asset in range(grid.first_cable, grid.ends):
        if outages[asset].lost:
            farm.task_ledgers[outages[asset].task].hours_out += (now - since) / HOUR
            is_capped |= asset >= grid.first_substation
    for substation in range(grid.first_substation, grid.first_export):
        cable, running = farm.rules.assets[substation].first_cable, 0.0
        while cable < farm.rules.assets[substation].cables_end:
            running += _book_string(farm, farm.rules.assets[cable], mwh, since, now)
            cable = farm.rules.assets[cable].cables_end
        outages[substation].running = running
    while is_capped and since < now:
        until = min(now, (since // HOUR + 1) * HOUR)
        mwh = mwh_before(farm, site, until) - mwh_before(farm, site, since)
        _book_caps(farm, grid, mwh, since, until)
        since = until


@compiled
def _book_string(farm: Farm, string: Record, mwh: float, since: int, until: int) -> float:
    """Returns the turbines' worth that it delivers. What is cut off goes to the fault nearest the substation."""
    inner = outer = string.cables_end
    for cable in range(string.first_cable, string.cables_end):
        if farm.scratch.outages[cable].lost == 1:
            inner, outer = min(inner, cable), cable if string.in_ring else outer
    connected = cut_off = 0.0
    for cable in range(string.first_cable, string.cables_end):
        running = 1 - farm.scratch.outages[farm.rules.assets[cable].turbine].lost
        if inner <= cable < outer:
            cut_off += running
        else:
            connected += running
    if cut_off:
        _lose(farm, inner, cut_off * mwh, since, until)
    return connected


@compiled
def _book_caps(farm: Farm, grid: Record, mwh: float, since: int, until: int) -> None:
    """For a time within one hour, in which a turbine makes `mwh`. The substations share the export cables."""
    assets, outages, sent = farm.rules.assets, farm.scratch.outages, 0.0
    hours = (until - since) / HOUR
    for substation in range(grid.first_substation, grid.first_export):
        outage = outages[substation]
        passing = outage.running * mwh
        room = assets[substation].capacity_mw * (1 - outage.lost) * hours
        if outage.lost and passing > room:
            _lose(farm, substation, passing - room, since, until)
            passing = room
        sent += passing
    whole = out = 0.0
    for cable in range(grid.first_export, grid.ends):
        whole += assets[cable].capacity_mw * hours
        out += assets[cable].capacity_mw * hours * outages[cable].lost
    held_back = min(sent, whole) - (whole - out)
    for cable in range(grid.first_export, grid.ends):
        if outages[cable].lost and held_back > 0:
            share = assets[cable].capacity_mw * hours * outages[cable].lost / out
            _lose(farm, cable, held_back * share, since, until)


@inlined
def _lose(farm: Farm, asset: int, mwh: float, since: int, until: int) -> None:
    task = farm.scratch.outages[asset].task
    farm.task_ledgers[task].derated_mwh += mwh
    claim_output(farm, task, asset, mwh, since, until)


@compiled
def stake(farm: Farm, job: Record) -> float:
    """The turbines' worth that a job puts out at full power, or will when it strikes. No job has less than one."""
    if not is_grid_fault(farm, job):
        return 1.0
    asset = farm.rules.assets[job.turbine]
    turbines = 0.0 if asset.in_ring else asset.serves
    for cable in range(asset.first_cable, asset.cables_end if asset.in_ring else 0):
        if farm.scratch.outages[cable].lost == 1:
            turbines = max(turbines, abs(cable - job.turbine))
    return max(farm.rules.tasks[job.task].loss * turbines, 1.0)


@optional
@inlined
def is_grave(farm: Farm, job: Record) -> bool:
    return has_grid(farm) and stake(farm, job) > 1


@compiled
def share_of_a_batch(farm: Farm, job: Record) -> int:
    """An array fault counts as the turbines that it cuts off. Nothing waits for a batch while the farm is capped."""
    task = farm.rules.tasks[job.task]
    if task.loss and job.turbine >= farm.rules.grids[task.site].first_substation:
        return _ANY_BATCH
    return int(stake(farm, job))


@compiled
def calls_from(farm: Farm, job: Record, vessel: int) -> int:
    """When a grid fault first calls for its vessel. An order for a part that is a year off would hold up all else."""
    if job.ready == NEVER:
        return NEVER
    terms = farm.rules.terms[farm.strategy, farm.rules.vessels[vessel].first_unit]
    return max(job.opened, job.ready - int(terms.lead_high_hours + 0.5) * HOUR)


@compiled
def gravest_job(farm: Farm, vessel: int, place: int, now: int) -> int:
    """The free job with the most at stake, if that is more than the one at `place` has."""
    most = stake(farm, farm.jobs[place])
    for job in all_jobs(farm):
        is_free = job.unit == NONE and not (job.done or job.working) and job.ready <= now
        if is_free and farm.rules.choices[farm.strategy, job.task, 0] == vessel and stake(farm, job) > most:
            place, most = job.place, stake(farm, job)
    return place
