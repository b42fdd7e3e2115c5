"""What each of a study's strategies does to adequacy, hour by hour.

Turbines wait longest for repair in the windy months, and wait together for the same vessel. An outage rate would
lose both, so each strategy's output is taken from its simulated lifetimes, in their own weather.
"""

import numpy as np
import pandas as pd

from decision.measures.estimates import Estimate, EstimateArray
from jackup.commands.adequacy.inputs import DEFAULT_STATES
from jackup.commands.adequacy.result import NO_DOWNTIME
from jackup.commands.simulate.run import simulate
from jackup.errors import InputError
from jackup.readers.power_curve import load_power_curve
from jackup.study.model import Study, folder_of, source_of
from jackup.study.setup import check_strategy
from simulators.adequacy.chronological import indices_by_output
from simulators.adequacy.farm_output import farm_output_mw
from simulators.adequacy.load import ASSUMED_LOWEST_SHARE, DurationCurve, Load, assumed_load
from simulators.adequacy.table import OutageTable, OutputCounts
from simulators.clock import HOURS_PER_YEAR
from simulators.inputs import FloatArray
from simulators.operations.batches import Progress
from simulators.streams import Stream, stream


def compare_strategies(
    study: Study,
    strategy: str,
    units: OutageTable,
    load: Load | None,
    progress: Progress,
    warnings: list[str],
) -> tuple[pd.DataFrame, OutageTable, Load]:
    """The figures of every strategy, the table of the farm's output under `strategy`, and the load that was used.

    All strategies meet the same weather, failures and load, so their differences are paired.
    """
    names = list(study.strategies)
    check_strategy(study, "--strategy", strategy)
    if NO_DOWNTIME in names:
        raise InputError(
            f"{source_of(study).place(['strategies', NO_DOWNTIME])}: this name is taken. Give another."
        )
    rows: dict[str, pd.Series] = {}
    study = study.model_copy(update={"today": None})  # the farm is judged over its whole life
    for number, name in enumerate(names):
        simulation = simulate(study, name, progress=lambda step, _: progress(step, len(rows) / len(names)))
        simulator, availability = simulation._simulator, simulation.availability.T
        time, energy = Estimate(*availability["time"]), Estimate(*availability["energy"])
        warnings += simulation.warnings
        load = load or _assumed_load(farm_output_mw(simulator, 0, number)[0], units, warnings)
        counts, samples = OutputCounts(_installed_mw(study), DEFAULT_STATES), []
        for lifetime in range(study.lifetimes):
            possible_mw, made_mw = farm_output_mw(simulator, lifetime, number)
            outputs = [made_mw, possible_mw, possible_mw * time.mean]
            rng = stream(study.seed, lifetime, Stream.SCENARIOS)
            samples.append(indices_by_output(outputs, units, load, rng))
            counts.add(made_mw)
        made, perfect, even = np.transpose(samples)  # each by index and lifetime
        if not rows:
            rows[NO_DOWNTIME] = _row(Estimate(1, 0), Estimate(1, 0), perfect, perfect, perfect)
        rows[name] = _row(time, energy, made, perfect, even)
        if name == strategy:
            table = counts.table()
    assert load
    return pd.DataFrame(rows, dtype=float).T.rename_axis("strategy"), table, load


def _installed_mw(study: Study) -> float:
    total_kw = 0.0
    for site in study.sites.values():
        curve, _ = load_power_curve(site.power_curve, folder_of(study))
        total_kw += site.turbines * max(curve.power_kw)
    return total_kw / 1000


def _assumed_load(possible_mw: FloatArray, units: OutageTable, warnings: list[str]) -> DurationCurve:
    load = assumed_load(possible_mw.mean() + units.mean_mw)
    warnings.append(
        f"no load was given, so one is assumed: it falls evenly from {load.mw.max():g} MW, about the mean supply, "
        f"to {ASSUMED_LOWEST_SHARE:.0%} of that. Give your own in an adequacy file, beside --study."
    )
    return load


def _row(
    time: Estimate, energy: Estimate, made: FloatArray, perfect: FloatArray, even: FloatArray
) -> pd.Series:
    """Each array holds LOLE and then LOEE, by lifetime: as simulated, with no downtime, and with even downtime."""
    (hours, mwh), (added_hours, added_mwh), (_, added_mwh_if_even) = made, made - perfect, even - perfect
    samples = {
        "lolp": hours / HOURS_PER_YEAR,
        "lole_hours": hours,
        "loee_mwh": mwh,
        "added_lole_hours": added_hours,
        "added_loee_mwh": added_mwh,
        "added_loee_mwh_if_even": added_mwh_if_even,
    }
    estimates = {name: EstimateArray.of(values).estimate() for name, values in samples.items()}
    row = {"time_availability": time, "energy_availability": energy, **estimates}
    return pd.concat({name: pd.Series(figure._asdict()) for name, figure in row.items()})
