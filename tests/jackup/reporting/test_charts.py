"""What the charts and sentences say, and that their labels can be read."""

import re
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import jackup
from decision.framing.strategies import Strategy
from jackup.charts.lettering import fitted, text_size_in
from jackup.charts.style import colours
from jackup.dates import Calendar
from jackup.reporting.study import about_study
from jackup.reporting.terms import terms_words
from jackup.study.loading import DATA
from tests.decision.cases import CASES
from tests.decision.studies import OWN, SPOT, costs_of, decided, drawn_costs, rate, study
from tests.jackup.reporting.reports import IMG, ODD, document, faults_of_layout


@pytest.mark.parametrize("name", ["crowded", "decide"])
def test_no_label_overlaps_or_is_cut_off(runs, name):
    assert {
        chart.name: faults
        for chart in document(runs.result(name)).charts()
        if (faults := faults_of_layout(chart))
    } == {}


@given(st.text("Wi _-Æ", max_size=200), st.floats(0.5, 5))
def test_fitted_text_keeps_every_letter_within_its_width(text, width_in):
    lines = fitted(text, width_in, 9, most_lines=200)
    assert "".join(lines.split()) == "".join(text.split())
    assert text_size_in(lines, 9)[0] <= width_in + 0.13  # what follows an underscore may gain one letter


def test_a_strategy_keeps_one_colour_that_no_other_has(runs):
    assert len(set(colours([str(n) for n in range(30)]).values())) == 30
    report, seen = document(runs.result("decide")), set()
    for entry in (entry for chart in report.charts() for entry in chart.key):
        if (name := entry.label.removeprefix("Always ").removeprefix("Best becomes ")) in ODD:
            seen.add((name, entry.style.get("color") or entry.style["mfc"]))
    assert seen == set(colours(ODD).items())


def test_the_opening_of_a_decision_worked_by_hand(tmp_path):
    """In £m a stage: a costs 10 if r is low (60 %) and 30 if high, and b 22 or 24. r is known at the second.

    Starting with a gives 18 + 0.6 × 10 + 0.4 × 24 = 33.6, and with b 22.8 + 15.6 = 38.4. The worst case is 30 + 24.
    """
    keys = study(reviews=[0, 3], uncertainties={"r": rate(known_from_year=3)})
    by_hand = {("low", "a"): 10e6, ("high", "a"): 30e6, ("low", "b"): 22e6, ("high", "b"): 24e6}
    report = document(decided(keys, tmp_path, costs_of(keys, lambda _, states, __, s: by_hand[states[0], s])))
    assert report.sentences == [
        "Choose A now.",
        "Expect a cost of £33.6m over 6 years, £4.8m less than starting with B; "
        "leaving random variation aside, there is a 9 in 10 chance of £54m or less.",
        "In year 3, switch to B if r is high (chance 40%).",
    ]
    # Knowing r at once saves 30 − 24 in the first stage, 4 times in 10.
    assert "Knowing r now would be worth up to £2.4m" in [section.finding for section in report.sections]


def test_terms_are_told_in_words_and_the_first_screen_keeps_what_differs():
    boat = {"boat": {"hire": "term", "count": 2}}
    hires = {"hire": SPOT | {"batch": 3}, "buy": OWN}
    strategies = {name: Strategy(vessels=boat | {"jackup": hire}) for name, hire in hires.items()}
    assert (
        terms_words(strategies, "GBP")["buy"]
        == "Keep 2 × boat on charter from one review to the next. Own the jackup."
    )
    assert terms_words(strategies, "GBP", only_differences=True) == {
        "hire": "Hire the jackup when 3 turbines wait, at 60 days' notice.",
        "buy": "Own the jackup.",
    }


def test_a_vessel_is_said_to_be_hired_for_what_it_serves():
    terms = about_study(jackup.load_study(DATA / "fixed_bottom.yaml"), (), {}).terms["fix_on_fail"]
    assert "cable_layer when a cable needs it" in terms
    assert "jackup when a turbine needs it" in terms


def test_a_years_figures_are_not_headed_as_a_months():
    assert [Calendar(date(2030, 1, 1)).period(year) for year in (0.5, 1)] == ["from July 2030", "2031"]
    assert (Calendar(date(2030, 4, 1)).period(1), Calendar().period(1)) == ("from April 2031", "1")


def test_a_tie_is_not_called_a_win(tmp_path):
    report = document(decided(keys := study(), tmp_path, costs_of(keys, lambda *_: 1e6)))
    assert "too close to B to call" in report.sentences[1]
    assert report.opening.title == "There is no clear winner between A and B"


def test_an_update_leads_with_what_has_changed(runs):
    result = runs.result("update")
    report, rise = document(result), result.beliefs.diff(axis=1)["posterior"].idxmax()
    assert report.sentences[0].startswith(
        f"After 16 failures, the chance that {rise[0]} is {rise[1]} has gone from"
    )
    assert report.sentences[1].lower().startswith(result.action)
    assert (report.opening.name, report.sections[0].heading) == ("failures_seen", "What has changed")


LEFT_OUT = {
    "no uncertainties": ("information", "the study has no uncertainties"),
    "one strategy": ("risk", "the study has only one"),
    "nothing lasts": ("risk", "none can be kept for life"),
    "one review": ("costs", "nothing was simulated"),
    "moving, known from 0": ("availability", "nothing was simulated"),
}


@pytest.mark.parametrize("case", LEFT_OUT)
def test_what_has_no_numbers_is_left_out_with_its_reason(case, tmp_path):
    report = document(decided(CASES[case], tmp_path, drawn_costs(CASES[case])))
    [section] = [section for section in report.sections if section.name == LEFT_OUT[case][0]]
    assert LEFT_OUT[case][1] in " ".join(section.left_out)
    assert faults_of_layout(report.sections[0].blocks[0].chart) == []


def test_a_single_lifetime_claims_no_errors(tmp_path, undrawn):
    decided(CASES["a signal"], tmp_path, lifetimes=1).save(tmp_path)
    page = (tmp_path / "report.html").read_text(encoding="utf-8").split("<main")[1].split("</main>")[0]
    assert "One lifetime can&#39;t tell" in page
    assert re.findall(r".{,40}(?:±|\bnan\b|unknown|interval).{,40}", page) == []


def test_a_plot_goes_on_the_axes_given_and_shows_the_results_numbers(runs):
    result, figure = runs.result("decide"), Figure(figsize=(12, 5))
    left, right = figure.subplots(1, 2)
    assert jackup.plot.risk_by_strategy(result, ax=left) is left
    jackup.plot.decision_tree(runs.saved("decide"), right)
    figure.draw_without_rendering()  # which would fail on $x^$, if that were read as mathematics
    [line] = [line for line in left.lines if to_hex(line.get_color()) == colours(ODD)[IMG].lower()]
    assert list(line.get_xdata()) == result.to_dict()["outcomes"]["fixed"][IMG]["quantiles"]
    assert {f"Always {name}" for name in ODD} <= {
        " ".join(text.get_text().split()) for text in left.get_legend().get_texts()
    }
    with pytest.raises(jackup.InputError, match=r"tornado: this result has no such chart.*--no-report"):
        jackup.plot.tornado(runs.result("update"), left)


@pytest.mark.parametrize("name", ["decide", "update", "simulate"])
def test_a_result_shows_itself_in_a_notebook(runs, name):
    shown = runs.result(name)._repr_html_()
    assert document(runs.result(name)).headlines[0].text in shown
    assert (shown.count("<img"), shown.count("<script"), shown.count("&lt;script")) == (1, 0, 1)
