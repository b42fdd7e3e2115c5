"""The key `report` of a decision: what its report needs beyond the numbers. Nothing here draws."""

import math
from collections.abc import Iterable, Mapping
from functools import partial
from pathlib import Path
from typing import Annotated

from pydantic import Field

from decision.policy.diagram import outline
from decision.policy.tree import first_forks
from jackup.commands.decide.stored.decision import StoredDecision
from jackup.commands.decide.stored.maps import MapLayout
from jackup.commands.decide.stored.policy import PolicyPicture
from jackup.commands.decide.stored.timelines import TimelineLayout
from jackup.commands.decide.words import rule_words
from jackup.commands.decide.workings import Workings
from jackup.reporting.stored import Stored
from jackup.reporting.study import Extras, about_study
from networks import Tree

_MOST_STAGES_DRAWN = 3
_MOST_LEAVES = 70

_Node = tuple[
    str, Annotated[str, Field(pattern="^(chance|decision|utility)$")], list[str]
]  # name, kind, parents


class DiagramPicture(Stored):
    reviews_shown: int
    nodes: list[_Node]


class TreePicture(Stored):
    is_whole: bool
    root: Tree


class DecisionExtras(Extras):
    count_labels: dict[str, str]
    policy: PolicyPicture
    diagram: DiagramPicture
    tree: TreePicture
    counts_random_variation: bool = False  # in the certainty equivalent


class DecisionFile(StoredDecision):
    report: DecisionExtras


def decision_extras(
    kind: str, workings: Workings, stored: StoredDecision, warnings: Iterable[str], inputs: Mapping[str, Path]
) -> DecisionExtras:
    """`inputs` gives any files that were read besides the study's, by their role."""
    tables = {"Cost tables": workings.tables_file} if workings.tables_file else {}
    return DecisionExtras(
        kind=kind,
        study=about_study(workings.study, warnings, {**inputs, **tables}, simulated=not tables),
        count_labels=workings.count_labels,
        policy=_policy(workings, stored),
        diagram=_diagram(workings),
        tree=_tree(workings),
        counts_random_variation=workings.tables.equivalents is not None,
    )


def _tree(workings: Workings) -> TreePicture:
    """Every option at every review if that fits and is what is advised. Otherwise the policy's first forks.

    A whole tree would fork on every class of backlog, where the policy forks only on those that matter.
    """
    adviser, advice = workings.adviser, workings.advice
    tree = None if workings.tables.backlog else adviser.diagram.tree(workings.tables.means, _MOST_LEAVES)
    if tree and math.isclose(-tree.value, adviser.objective(advice.advised).mean, rel_tol=1e-7):
        return TreePicture(is_whole=True, root=tree)
    words = partial(rule_words, count_labels=workings.count_labels)
    tree = first_forks(workings.process, workings.tables, advice, workings.failures_so_far, words)
    return TreePicture(is_whole=False, root=tree)


def _policy(workings: Workings, stored: StoredDecision) -> PolicyPicture:
    picture = MapLayout(workings, stored.scenarios).picture()
    return picture if picture.maps else TimelineLayout(workings, stored.scenarios).picture()


def _diagram(workings: Workings) -> DiagramPicture:
    stages = workings.process.problem.stages
    nodes = outline(workings.process, stages[:_MOST_STAGES_DRAWN])
    if 1 < len(stages) <= _MOST_STAGES_DRAWN and "total cost" not in workings.study.uncertainties:
        nodes.append(("total cost", "utility", [name for name, kind, _ in nodes if kind == "utility"]))
    return DiagramPicture(reviews_shown=min(len(stages), _MOST_STAGES_DRAWN), nodes=nodes)
