"""A board reads labels, and is told first what it must decide."""

import re

import pytest

import jackup
from decision.measures.estimates import Estimate
from jackup.charts.lettering import font_families
from jackup.commands.decide.report.document import decision_document
from jackup.commands.decide.stored.extras import DecisionFile
from jackup.reporting.reading import parsed
from jackup.words import saves
from simulators.operations.hires import SpotHire
from tests.decision.studies import OWN, price, rate, strategy, study


def test_a_report_shows_labels_while_its_json_keeps_the_names():
    """One strategy is named after a key of the results, which must not be renamed with it."""
    strategies = {"hire_when_needed": strategy(), "parts": strategy(OWN, label="Buy <ours>")}
    uncertainties = {"gearbox_rate": rate(known_from_year=2), "power_price": price(known_from_year=2)}
    keys = study(
        turbines=60, rates=(0.08,), strategies=strategies, uncertainties=uncertainties, reviews=[0, 2]
    )
    keys["uncertainties"]["gearbox_rate"]["states"]["high"]["label"] = "Serial defect"
    content = jackup.decide(jackup.Study.model_validate(keys), lifetimes=10, jobs=1)._content()
    document = decision_document(parsed(DecisionFile, content))
    charts, tables = document.charts(), document.tables()
    text = " ".join(
        [
            *document.sentences,
            *(f"{chart.title} {chart.note}" for chart in charts),
            *(str(cell) for table in tables for row in table.rows for cell in row),
        ]
    )
    assert re.findall(r"hire_when_needed|gearbox_rate|power_price", text) == []
    assert all(label in text for label in ("Hire when needed", "Buy <ours>", "gearbox rate is Serial defect"))
    assert any("likeliest reason" in sentence for sentence in document.sentences)
    assert set(content["first_choices"]) == set(strategies)


@pytest.mark.parametrize(
    ("mean", "words"), [(2.24e6, "saves £2.24m on x"), (-2.24e6, "costs £2.24m more than x")]
)
def test_a_saving_is_never_negative(mean, words):
    assert saves(Estimate(mean, 0), "GBP", "x") == words


@pytest.mark.parametrize(
    ("lead_days", "words"),
    [(1, "a day's notice"), ({"low": 0, "likely": 0, "high": 90}, "0 to 90 days' notice (most likely 0)")],
)
def test_a_lead_time_is_told_whole(lead_days, words):
    assert SpotHire(hire="spot", lead_days=lead_days).words("it").endswith(words)


def test_a_letter_that_the_usual_font_lacks_is_drawn_in_one_that_has_it():
    """Matplotlib's own STIX has this script capital, so some font does on any machine."""
    assert len(font_families("Ørsted \U0001d49c")) == len(font_families("Ørsted")) + 1


@pytest.mark.parametrize("command", [(), ("decide",), ("access",)])
def test_help_gives_no_type_for_a_flag(cli, command):
    shown = cli(*command, "--help").out
    assert "--help" in shown
    assert "bool" not in shown.lower()
