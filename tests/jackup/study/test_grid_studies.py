"""A study with cables and substations, through the commands. Six turbines make 5 MW each in any wind."""

import numpy as np
import pytest

import jackup
from jackup.study.site import portfolio_of
from simulators.adequacy.farm_output import farm_output_mw
from simulators.operations.failure_draws import FailureDraws
from tests.simulators.operations.scripted import LIFT, SPOT, YEAR, site
from tests.simulators.operations.test_grid import farm

STEADY = {"power_curve": site()["power_curve"]}


def loaded(*strategies, layout=STEADY, **keys):
    return jackup.Study.model_validate(farm(*strategies, layout=layout, **keys))


def running(**today):
    return loaded(
        SPOT | {"batch": 3},
        commissioned="2021-01-01",
        today={"date": "2021-12-31", "strategy": "s0", **today},
    )


def test_an_export_cable_that_is_out_today_is_mended_at_once_and_no_turbine_is_down():
    """Half of the output, for 10 days' notice and 48 hours' work."""
    study = running(down={"export_cable": 1})
    result = jackup.simulate(study, lifetimes=1, jobs=1)
    assert result.grid_loss.mean == pytest.approx(0.5 * 288 / YEAR)
    assert result.availability["mean"].tolist() == pytest.approx([1, 1 - 0.5 * 288 / YEAR])
    assert jackup.check(study).today["turbines_down"] == 0


def test_more_cables_than_a_site_has_cannot_be_down():
    with pytest.raises(jackup.InputError, match="another export cable"):
        jackup.check(running(down={"export_cable": 3}))


def test_a_logs_cable_fault_is_no_turbines_and_the_turbines_stops_take_nothing_off_its_exposure(tmp_path):
    """Two cables at 0.5 for a year are expected to fail once, so Gamma(4, 4) and two faults give Gamma(6, 5)."""
    rows = [f"2021-02-01,WTG{n},turbine,2021-12-01" for n in range(6)]
    rows += ["2021-03-01,EXP-1,export_cable,2021-05-01", "2021-08-01,,export_cable,2021-10-01"]
    (log := tmp_path / "log.csv").write_text("\n".join(["date,turbine,component,restored", *rows]))
    belief = {"scales": "failure_rate", "modes": ["export_cable"], "factor": {"mean": 1, "sd": 0.5}}
    modes = {"turbine": {"rate": 1}, "export_cable": {"rate": 0.5}}
    study = loaded(modes=modes, commissioned="2021-01-01", uncertainties={"cables": belief}, lifetimes=4)
    result = jackup.update(study, log, as_of="2021-12-31", analysis=False, jobs=1)
    assert result.to_dict()["factors"][0]["mean"] == pytest.approx(6 / 5)


@pytest.mark.parametrize(
    ("failed", "words"), [("2021-06-01", "no end to 1 × export_cable"), ("2021-12-30", "out today")]
)
def test_a_cable_fault_that_a_log_leaves_open_is_never_passed_over(tmp_path, failed, words):
    rows = ["date,component,restored", "2021-02-01,turbine,2021-03-01", f"{failed},export_cable,"]
    (log := tmp_path / "log.csv").write_text("\n".join(rows))
    study = loaded(commissioned="2021-01-01", lifetimes=2)
    warnings = jackup.update(study, log, as_of="2021-12-31", analysis=False, jobs=1).warnings
    [told] = [each for each in warnings if "no end to" in each or "out today" in each]
    assert words in told


def test_a_decision_tells_the_grids_share_as_a_simulation_does():
    study = loaded(mode=LIFT | {"rate": 3}, lifetimes=40)
    decided, simulated = jackup.decide(study, analysis=False, jobs=1), jackup.simulate(study, jobs=1)
    assert decided.outcomes["grid_loss"][0] == pytest.approx(simulated.grid_loss.mean, rel=0.15)
    of_grid = simulated.by_mode["lost_mwh", "mean"].drop("turbine").sum()
    assert simulated.grid_loss.mean == pytest.approx(of_grid / (2 * 30 * YEAR))


@pytest.mark.parametrize("rings", [False, True])
def test_the_hourly_output_for_adequacy_loses_what_the_ledger_does(rings):
    modes = {"turbine": {"rate": 0}, "substation": {"output_lost": 0.3}}
    layout = {"rings": rings, "substations": 2}
    result = jackup.simulate(
        loaded(layout=layout, mode=LIFT | {"rate": 40}, modes=modes), lifetimes=1, jobs=1
    )
    possible, made = farm_output_mw(result._simulator, 0, 0)
    assert (possible - made).sum() == pytest.approx(result.quantities["mean"]["lost_mwh"])


def test_a_grid_fault_is_still_mended_when_a_turbines_no_longer_pays():
    dear = LIFT | {"parts_cost": 3e6}
    result = jackup.simulate(loaded((SPOT, {"repair_while_it_pays": True}), mode=dear), lifetimes=1, jobs=1)
    years_left = {last.mode: 2 - last.year for last in result.last_repairs}
    for mode, mw in {"turbine": 5, "export_cable": 15, "substation": 30}.items():
        to_earn_it_back = (3e6 + 1e5 + 2 * 24_000) / (100 * mw) + 288
        assert years_left[mode] == pytest.approx(to_earn_it_back / YEAR, abs=0.01)


def test_each_run_of_lifetimes_has_its_fair_share_of_a_rare_fault():
    """With 0.02 expected in a life, 200 lifetimes have one with the chance 1 − exp(−0.02): 3.96 of them."""
    draws = FailureDraws(portfolio_of(loaded(modes={"export_cable": {"rate": 0.005}})), 1)
    struck = np.diff(draws.draw(seed=3, lifetimes=range(2000))[1]) > 0
    assert set(struck.reshape(10, 200).sum(axis=1)) <= {3, 4}
    assert (np.diff(draws.draw(3, range(150, 250))[1]) > 0).tolist() == struck[150:250].tolist()
