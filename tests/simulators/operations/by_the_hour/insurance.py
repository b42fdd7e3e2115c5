"""What insurers are asked to pay for, event by event."""

from tests.simulators.operations.by_the_hour.farm import minutes


def notify(farm, job, struck):
    """Cover must have been in force both when the job became known and when the failure struck."""
    cover = farm.plan.indemnity
    if job.was_insured and farm.is_insured(job.task):
        job.insurer, job.claims_from = (
            farm.portfolio.plans.index(farm.plan),
            struck + minutes(cover.waiting_days),
        )
        job.claims_for = (
            0 if job.is_abandoned else float("inf") if cover.days is None else minutes(cover.days)
        )


def claim_output(farm, job, mwh):
    if job.insurer is not None and 0 <= farm.now - job.claims_from < job.claims_for:
        farm.book("claimed_mwh", job.task, job.insurer, amount=mwh)


def claim_parts(farm, job):
    if job.insurer is not None:
        farm.book("claimed_parts", job.task, job.insurer)
