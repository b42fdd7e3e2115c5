"""How the decision was modelled: its influence diagram and its tree."""

from collections.abc import Iterator
from dataclasses import replace

from jackup.charts.chart import Chart, drawing_chart
from jackup.charts.diagram import diagram_drawing
from jackup.charts.tree import tree_drawing
from jackup.commands.decide.report.view import View
from jackup.commands.decide.words import BY_THE_TABLES
from jackup.dates import Calendar
from jackup.reporting.parts import Block, Cell, Column, Section, Table
from jackup.words import counted
from networks import Tree

_MOST_NODES = 100
_MOST_LEAVES = 120


def model_section(view: View) -> Section:
    columns = [Column("Path"), Column("Chance of the last step", "chance"), Column("Cost", "money")]
    branches = Table(
        "Decision tree",
        "Every branch",
        columns,
        list(_branches(_dated(view.extras.tree.root, view.calendar), ())),
        shown=[],
    )
    blocks, left_out = [], []
    if len(view.extras.diagram.nodes) <= _MOST_NODES:
        blocks.append(Block(diagram_chart(view)))
    else:
        left_out.append(f"The diagram is left out: it has over {_MOST_NODES} nodes.")
    if sum(1 for _ in view.extras.tree.root.leaves()) <= _MOST_LEAVES:
        blocks.append(Block(tree_chart(view), _tree_words(view.extras.tree.root), [branches]))
    else:
        left_out.append(f"The tree is left out: it has over {_MOST_LEAVES} ends.")
    return Section("model", "How the decision was modelled", blocks, left_out)


def _tree_words(root: Tree) -> list[str]:
    looks_cheaper = root.kind == "decision" and any(
        branch.tree.kind == "folded" and branch.tree.value > root.value for branch in root.branches
    )
    return [
        "A choice that isn't taken has its cost with every later switch that the tables favour, and the advised one "
        "only with those that sampling supports. So one may look cheaper here."
    ] * looks_cheaper


def diagram_chart(view: View) -> Chart:
    diagram, reviews = view.extras.diagram, len(view.reviews)
    title = f"The decision has {counted(reviews, 'review')}, each made on what is known by then"
    if reviews == 1:
        title = (
            "One choice is made, and it holds to the end"
            if view.has_a_choice
            else "One strategy is kept to the end"
        )
    title += f"; here are the first {diagram.reviews_shown}" * (diagram.reviews_shown < reviews)
    dated = view.calendar.node
    nodes = [(dated(name), kind, list(map(dated, parents))) for name, kind, parents in diagram.nodes]
    is_clear = len({name for name, *_ in nodes}) == len(nodes)  # two reviews may fall in one month
    return drawing_chart("influence_diagram", title, diagram_drawing(nodes if is_clear else diagram.nodes))


def tree_chart(view: View) -> Chart:
    tree = view.extras.tree
    cost = view.money(-tree.root.value) + BY_THE_TABLES * view.is_misjudged
    title = f"The policy has an expected cost of {cost}; rare and later forks are left out"
    if tree.is_whole:
        measure = "a certainty equivalent" if view.extras.study.risk_tolerance else "an expected cost"
        title = f"The best branches give {measure} of {cost}"
    drawing = tree_drawing(
        _dated(tree.root, view.calendar),
        lambda utility: view.money(-utility),
        "the whole cost, given the path so far",
    )
    return drawing_chart("decision_tree", title, drawing)


def _dated(tree: Tree, calendar: Calendar) -> Tree:
    branches = (
        replace(b, label=calendar.node(b.label), tree=_dated(b.tree, calendar)) for b in tree.branches
    )
    return replace(tree, name=calendar.node(tree.name), branches=tuple(branches))


def _branches(tree: Tree, path: tuple[str, ...]) -> Iterator[list[Cell]]:
    for branch in tree.branches:
        steps = (*path, f"{tree.name}: {branch.label}")
        yield [" › ".join(steps), branch.probability, -branch.tree.value]
        yield from _branches(branch.tree, steps)
