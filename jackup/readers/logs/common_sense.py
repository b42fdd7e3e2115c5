"""Results that no wind farm has, which point to a wrong column or a wrong unit."""

from collections.abc import Iterator

from jackup.readers.logs.failure_log import FailureLog

# Failures a turbine-year. Every repair counted, a farm has about ten; one large component has about 0.01.
_MOST_FAILURES, _FEWEST_FAILURES = 20, 0.001
_LARGEST_FARM = 200
_LONGEST_LIFE_YEARS = 60
_SHORTEST_RUNNING_YEARS = 0.1
_MOST_DOWNTIME = 0.5


def beyond_belief(
    log: FailureLog, running_years: float, down_years: float, oldest_years: float, *, per_turbine: bool = True
) -> Iterator[str]:
    """The years are added up over turbines. A rate is doubted only if its whole 95 % interval is out of range."""
    from simulators.failures.power_law import rate_interval  # SciPy's optimisers are loaded only for a log

    failures, time = len(log.events), f"'{log.columns['time']}'"
    check = f"Check that {time} holds the dates of failure, and check the number of turbines and the period."
    if not log.dated:
        check = (
            f"{time} was read as running time since new, in {log.time_unit}. Check the unit, and that it is "
            "not the time that the work took."
        )
    if failures and running_years > 0:
        low, high = rate_interval(failures, running_years)
        rate = f"{failures / running_years:.3g} failures a {'turbine-' * per_turbine}year"
        if low > _MOST_FAILURES * (1 if per_turbine else _LARGEST_FARM):
            yield (
                f"{log.path}: {rate} is far more than any farm has. {check} If the log lists alarms or "
                "services too, choose the failures with --where."
            )
        elif high < _FEWEST_FAILURES:
            yield f"{log.path}: {rate} is far fewer than any farm has. {check}"
        elif not log.dated and oldest_years < _SHORTEST_RUNNING_YEARS:
            yield f"{log.path}: no turbine runs for more than {oldest_years * 365:.2g} days. {check}"
    if oldest_years > _LONGEST_LIFE_YEARS:
        yield f"{log.path}: the turbines reach an age of {oldest_years:,.0f} years. {check}"
    if down_years > _MOST_DOWNTIME * (running_years + down_years):
        column = log.columns.get("restored") or log.columns.get("downtime")
        yield (
            f"{log.path}: by '{column}', the turbines stood still for "
            f"{100 * down_years / (running_years + down_years):.0f} % of the time. Check that column and its unit."
        )
