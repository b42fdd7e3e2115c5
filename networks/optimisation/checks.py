"""Faults that only inference can find: impossible evidence, rows of zeros, and dead ends."""

from typing import NoReturn

import numpy as np

from networks.diagram import conditional
from networks.errors import DiagramError
from networks.factors import BoolArray, Factor, Factors, Scope, empty_rows, factor
from networks.inference.problem import DiagramProblem


def even_policies(problem: DiagramProblem) -> dict[str, Factor]:
    """Every allowed option has the same chance."""
    policies = {}
    for name in problem.decisions:
        scope, table = conditional(problem.nodes[name])
        policies[name] = factor(problem.free(scope), problem.sliced(table, scope))
    return policies


def check_evidence(problem: DiagramProblem) -> None:
    """pgmpy answers impossible evidence with NaN, or with a plausible number."""
    if not problem.findings or problem.joint((), {}, "the evidence") > 0:
        return
    given = {name: problem.nodes[name].states[at] for name, at in problem.evidence.items()}
    accepted = {name: state for name, state in given.items() if name not in problem.findings}
    for name in problem.findings:
        trial = DiagramProblem(problem.diagram, accepted | {name: given[name]}, None, problem.space.max_cells)
        if not trial.joint((), {}, "the evidence") > 0:
            rest = problem.diagram.situation(tuple(accepted), (problem.evidence[n] for n in accepted))
            raise DiagramError(
                f"evidence: node '{name}' can't be '{given[name]}'{rest}: its probability is 0. "
                "Change or drop that evidence."
            )
        accepted[name] = given[name]


def check_empty_rows(problem: DiagramProblem) -> None:
    for node in problem.nodes.values():
        if node.kind != "chance":
            continue
        empty = problem.sliced(empty_rows(node.table), node.parents)
        if empty.any():
            place = _reached(problem, node.name, node.parents, empty, even_policies(problem))
            if place is not None:
                raise DiagramError(
                    f"node '{node.name}': the probabilities{place} are all 0, but that can happen. "
                    "Fill in the row."
                )


def refuse_dead_end(problem: DiagramProblem, policies: Factors, *, proven: bool) -> NoReturn:
    """Name the first dead end that the best policy runs into."""
    verdict = "no earlier choice avoids that" if proven else "no policy was found that avoids that"
    for term, stuck in problem.dead_ends.items():
        node = problem.nodes[term.node]
        if (place := _reached(problem, node.name, node.allowed_given, stuck, policies)) is not None:
            fault = "has no allowed option"
            if node.name in problem.evidence:
                fault = f"is fixed at '{node.states[problem.evidence[node.name]]}', which is forbidden"
            raise DiagramError(f"node '{node.name}' {fault}{place}, and {verdict}. Allow an option there.")
    raise DiagramError(f"a decision is left with no allowed option, and {verdict}. Allow more options.")


def _reached(
    problem: DiagramProblem, name: str, given: Scope, marked: BoolArray, policies: Factors
) -> str | None:
    """The first marked situation that can occur, in words."""
    scope = problem.free(given)
    met = marked & (problem.joint(scope, policies, f"checking node '{name}'") > 0)
    if not met.any():
        return None
    states = problem.fixed | dict(zip(scope, np.argwhere(met)[0], strict=True))
    return problem.diagram.situation(given, (states[other] for other in given))
