"""`jackup.solve`: the best policy for an influence diagram in a GeNIe, Hugin or aGrUM file."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from os import PathLike
from pathlib import Path

import numpy as np

import networks
from jackup.commands.solve.result import RuleSituation, SolveResult
from jackup.data import DATA
from jackup.errors import InputError, blaming
from jackup.words import listed
from networks import DiagramError, InfluenceDiagram, Rule, Solution, TooLargeError

EXAMPLE = DATA / "oil_wildcatter.bifxml"

_MOST_SITUATIONS = 2_000  # listed for one decision


def solve(
    path: str | PathLike[str] | None = None,
    *,
    order: Iterable[str] | None = None,
    memory: str = "full",
    evidence: Mapping[str, str] | None = None,
) -> SolveResult:
    """Find the best policy for the influence diagram in a file.

    Args:
        path: An XDSL, NET or BIFXML file. By default, the oil wildcatter.
        order: Decisions, first to last, where the file leaves that open: names, or one text with commas.
        memory: With "full" nothing is forgotten. With "arcs" a decision knows only its drawn parents.
        evidence: By node, states that are known from the start, and options that are fixed.

    Returns:
        The policy, its expected utility and its risk profile.

    Raises:
        InputError: The file or an argument is unsound, the evidence is impossible, or the diagram is too large.

    Examples:
        >>> import jackup
        >>> round(jackup.solve().expected_utility, 6)
        22.5
        >>> round(jackup.solve(evidence={"oil": "wet"}).expected_utility, 6)
        50.0
    """
    path = EXAMPLE if path is None else Path(path)
    with blaming(path, DiagramError):
        diagram = networks.read_diagram(path)
        if isinstance(order, str):
            order = _split(order, diagram)
        solution = networks.solve(diagram, order=order, memory=memory, evidence=evidence)
    warnings = list(solution.warnings)
    if not any(node.kind == "utility" for node in diagram.nodes.values()):
        raise InputError(f"{path}: there is no utility node, so there is nothing to maximise. Add one.")
    situations = {name: _situations(solution, rule) for name, rule in solution.policy.items()}
    if cut := [
        f"'{name}'" for name, rule in solution.policy.items() if _possible(rule).size > _MOST_SITUATIONS
    ]:
        warnings.append(
            f"Only the {_MOST_SITUATIONS:,} likeliest situations are listed for {listed(cut)}. "
            "From Python, `jackup.solve(...).policy` has them all."
        )
    profile = None
    try:
        profile = solution.risk_profile()
    except TooLargeError as error:
        warnings.append(f"There is no risk profile, as {error}")
    if profile and profile.resolution:
        warnings.append(
            f"The risk profile is binned: an outcome may be off by up to {profile.resolution:.3g}."
        )
    given = {name: str(state) for name, state in (evidence or {}).items()}
    return SolveResult(path, memory, given, tuple(warnings), diagram, solution, situations, profile)


def _split(order: str, diagram: InfluenceDiagram) -> list[str]:
    """Names between commas. A name may hold commas itself, so the longest run that is one is taken."""
    pieces, names = order.split(","), []
    while pieces:
        runs = (end for end in range(len(pieces), 0, -1) if ",".join(pieces[:end]).strip() in diagram.nodes)
        end = next(runs, 1)
        names.append(",".join(pieces[:end]).strip())
        del pieces[:end]
    return [name for name in names if name]


def _possible(rule: Rule) -> np.ndarray:
    """The flat positions of the situations that can arise and have an option to take."""
    return np.flatnonzero(~np.isnan(rule.values).all(axis=-1))


def _situations(solution: Solution, rule: Rule) -> tuple[RuleSituation, ...]:
    rows, chances = _possible(rule), None
    with suppress(TooLargeError):
        chances = solution.probability(rule.parents).ravel()
    if chances is not None:
        rows = rows[np.argsort(-chances[rows], kind="stable")]
    found = []
    for row in np.sort(rows[:_MOST_SITUATIONS]):
        index = np.unravel_index(row, rule.choice.shape)
        when = {name: states[at] for name, states, at in zip(rule.parents, rule.states, index, strict=True)}
        values = [None if np.isnan(value) else value for value in rule.values[index].tolist()]
        chance = None if chances is None else float(chances[row])
        choice = rule.options[rule.choice[index]]
        found.append(RuleSituation(when, choice, chance, dict(zip(rule.options, values, strict=True))))
    return tuple(found)
