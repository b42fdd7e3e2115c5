"""Results to report on, each made once, and ways to look into their reports."""

from itertools import combinations
from unittest.mock import patch

from matplotlib.backends.backend_agg import FigureCanvasAgg

import jackup
from jackup.charts.chart import figure_of
from jackup.charts.style import house_style
from tests.decision.cases import THREE
from tests.decision.studies import OWN, SPOT, node, price, rate, saved, strategy, study

IMG = "<img src=x onerror=alert(1)>"
ODD = [IMG, "=SUM(1,2)", "$x^$", "[bold]", "Ærø", "_x0041_"]
TITLE = "</title><script>alert(1)</script> {{ 7 * 7 }} & co"
LONG = [f"strategy {n}, under the long and descriptive sort of name that people give" for n in range(11)]
LONG.append("a_twelfth_with_no_space_anywhere_in_its_name_" + "W" * 40)


def odd_study():
    """Every name is odd. It learns from failures, and has a budget, a contract and a signal."""
    contract = {"fee_per_turbine_year": 150_000, "availability_guarantee": 0.95}
    terms = [strategy(OWN), strategy(), strategy(SPOT | {"batch": 3}), strategy(contract=contract)]
    terms += [strategy(SPOT | {"batch": 2}), strategy(SPOT | {"lead_days": 90})]
    by_rate = [dict(zip(ODD[:3], chances, strict=True)) for chances in ((0.8, 0.5, 0.1), (0.2, 0.5, 0.9))]
    nodes = {
        "<i>rate": rate(names=ODD[:3], chances=THREE),
        "=price": price(names=ODD[3:], chances=THREE, known_from_year=2),
        LONG[-1]: node(given=["<i>rate"], chances=by_rate, known_from_year=2),
    }
    keys = study(turbines=45, rates=[0.2], strategies=dict(zip(ODD, terms, strict=True)), uncertainties=nodes)
    keys["failures"] = {"=mode<b>": keys["failures"]["m0"]}
    keys["sites"] = {"$site<u>$": keys["sites"]["sea"]}
    return keys | {"name": TITLE, "commissioned": "2020-01-01", "lifetimes": 6, "budget": 7e7}


def crowded_study():
    """Twelve long names and 25 reviews."""
    terms = [
        strategy(OWN),
        *(strategy(SPOT | {"batch": 1 + n % 4, "lead_days": 30 + 9 * n}) for n in range(11)),
    ]
    nodes = {"how_reliable_the_gearboxes_and_main_bearings_turn_out_to_be": rate(names=LONG[-2:])}
    keys = study(
        turbines=30, rates=[0.2], strategies=dict(zip(LONG, terms, strict=True)), uncertainties=nodes
    )
    return keys | {"life_years": 25, "reviews": "yearly", "lifetimes": 2, "currency": "Norske kr"}


class Runs:
    def __init__(self, folder):
        self.folder = folder
        self._results = {name: self._result(name) for name in ("decide", "crowded", "update", "simulate")}
        for name, result in self._results.items():
            result.save(self.saved(name))

    def result(self, name):
        return self._results[name]

    def saved(self, name):
        return self.folder / name / "results"

    def _result(self, name):
        (folder := self.folder / name).mkdir()
        loaded = jackup.load_study(saved(crowded_study() if name == "crowded" else odd_study(), folder))
        if name == "simulate":
            return jackup.simulate(loaded, IMG, states={"=price": "Ærø"})
        if name == "update":
            rows = [f"T{n},=mode<b>,2020-{n % 12 + 1:02}-10" for n in range(16)] + ["T1,=mode<b>,2023-01-01"]
            (folder / "log.csv").write_text("\n".join(["turbine,component,failed", *rows]))
            return jackup.update(
                loaded, folder / "log.csv", as_of="2021-03-15", current="$x^$", analysis=False
            )
        if name == "decide":
            return jackup.decide(loaded)
        with patch(
            "decision.policy.refinement.MOST_ROUNDS", 1
        ):  # it is there for its size, and not its costs
            return jackup.decide(loaded, analysis=False)


def document(result):
    return result._document(result._content())


def faults_of_layout(chart):
    """Labels that overlap or are cut off, by matplotlib's own measure of them."""
    with house_style():
        figure, _ = figure_of(chart)
        renderer, texts = FigureCanvasAgg(figure).get_renderer(), list(figure.texts)
        if figure.axes[0].child_axes:
            figure.draw(renderer)  # insets find their places only then
        for axes in (*figure.axes, *figure.axes[0].child_axes):
            texts += axes.texts + (axes.get_xticklabels() + axes.get_yticklabels() if axes.axison else [])
        boxes = [
            (text.get_text(), text.get_window_extent(renderer).padded(-0.5))
            for text in texts
            if text.get_text()
        ]
    cut = [text for text, box in boxes if not all(figure.bbox.contains(*corner) for corner in box.corners())]
    return cut + [(one, other) for (one, a), (other, b) in combinations(boxes, 2) if a.overlaps(b)]
