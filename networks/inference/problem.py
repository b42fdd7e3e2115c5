"""A diagram with its evidence entered: what the solvers work on."""

from collections.abc import Hashable, Iterable, Mapping
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from networks.diagram import InfluenceDiagram, Node
from networks.errors import DiagramError, quoted, state_number, suggest
from networks.factors import BoolArray, Factor, Factors, FloatArray, Scope, factor, spread, sum_product
from networks.inference.elimination import Space, plan_elimination
from networks.inference.expectation import UtilityTerm
from networks.inference.relevance import Viewpoint, ancestors


class DiagramProblem:
    """Scopes are worked out at once, and pgmpy's tables only when first needed.

    Nodes fixed by evidence, and chance nodes with one state, are sliced out of every table.
    """

    def __init__(
        self,
        diagram: InfluenceDiagram,
        evidence: Mapping[str, object],
        tolerance: float | None,
        max_cells: int,
    ) -> None:
        self.diagram = diagram
        self.nodes = dict(diagram.nodes)
        self.tolerance = tolerance
        self.evidence = _checked_evidence(self.nodes, evidence)
        chances = [node for node in self.nodes.values() if node.kind == "chance"]
        self.fixed = {node.name: 0 for node in chances if len(node.states) == 1} | self.evidence
        sizes = {name: len(node.states) for name, node in self.nodes.items() if node.kind != "utility"}
        self.space = Space(sizes, max_cells)
        self.families = {n.name: self.free((*n.parents, n.name)) for n in chances if len(n.states) > 1}
        self.findings = tuple(name for name in self.families if name in self.evidence)
        self.decisions = self.free(name for name, node in self.nodes.items() if node.kind == "decision")
        self.gains = [UtilityTerm(n.name, self.free(n.parents), (n.name,)) for n in self._of_kind("utility")]
        self.dead_ends = {
            UtilityTerm(node.name, self.free(node.allowed_given)): stuck
            for node in self._of_kind("decision")
            if (stuck := self._stuck(node)).any()
        }

    @property
    def outline(self) -> Hashable:
        """All that a plan can depend on."""
        nodes = ((n.name, n.kind, len(n.states), n.parents, n.allowed_given) for n in self.nodes.values())
        settings = frozenset(self.evidence), self.tolerance is None, self.space.max_cells
        return tuple(nodes), tuple(self.dead_ends), settings

    def free(self, names: Iterable[str]) -> Scope:
        return tuple(name for name in names if name not in self.fixed)

    def sliced(self, values: NDArray[Any], scope: Iterable[str]) -> NDArray[Any]:
        return values[(*(self.fixed.get(name, slice(None)) for name in scope), ...)]

    def view(self, known: Iterable[str], policies: Mapping[str, Scope] | None = None) -> Viewpoint:
        return Viewpoint({**self.families, **(policies or {})}, tuple(known), self.findings)

    def allowed(self, decision: str) -> tuple[Scope, BoolArray]:
        node = self.nodes[decision]
        return self.free((*node.allowed_given, decision)), self.sliced(node.allowed, node.allowed_given)

    @cached_property
    def conditionals(self) -> dict[str, Factor]:
        """The tables of the diagram's pgmpy network, reduced to the evidence."""
        found = {}
        for cpd in self.diagram.network().get_cpds():
            if cpd.variable in self.families:
                scope = self.free(cpd.variables)
                untouched = len(scope) == len(cpd.variables)
                found[cpd.variable] = (
                    cpd if untouched else factor(scope, self.sliced(cpd.values, cpd.variables))
                )
        return found

    def utility(self, name: str) -> FloatArray:
        return self.sliced(self.nodes[name].table, self.nodes[name].parents)

    def term_tables(self) -> dict[UtilityTerm, Factor]:
        gains = {term: factor(term.scope, self.utility(term.node)) for term in self.gains}
        return gains | {term: factor(term.scope, stuck) for term, stuck in self.dead_ends.items()}

    def joint(self, names: Scope, policies: Factors, purpose: str) -> FloatArray:
        """P(names, evidence) when decisions follow `policies`. A decision without one is set from outside."""
        tables = {**self.conditionals, **policies}
        families = {name: tuple(table.variables) for name, table in tables.items()}
        needed = ancestors(families, (*names, *self.findings))
        used = [name for name in families if name in needed]
        self.space.check(names, purpose)
        plan = plan_elimination(self.space, [families[name] for name in used], names, purpose)
        result = plan.run([tables[name] for name in used], sum_product)
        return np.broadcast_to(spread(result, names), self.space.shape(names))

    def _of_kind(self, kind: str) -> list[Node]:
        return [node for node in self.nodes.values() if node.kind == kind]

    def _stuck(self, node: Node) -> BoolArray:
        """Where a decision has no allowed option, or where the one that evidence fixes is forbidden."""
        open_ = node.allowed[..., self.fixed[node.name]] if node.name in self.fixed else node.allowed.any(-1)
        return self.sliced(np.asarray(~open_), node.allowed_given)


def _checked_evidence(nodes: Mapping[str, Node], evidence: Mapping[str, object]) -> dict[str, int]:
    found = {}
    for name, state in evidence.items():
        if name not in nodes:
            raise DiagramError(f"evidence: there is no node '{name}'. {suggest(str(name), nodes)}")
        if nodes[name].kind == "utility":
            raise DiagramError(f"evidence: '{name}' is a utility node. Give evidence on its parents instead.")
        found[name] = state_number(name, nodes[name].states, state, "evidence: ")
    causes = {n.name: n.parents for n in nodes.values() if n.kind == "chance" and len(n.states) > 1}
    for name in found:
        upstream = ancestors(causes, [name]) - set(found)
        if open_ := [other for other in nodes if other in upstream and nodes[other].kind == "decision"]:
            raise DiagramError(
                f"evidence: node '{name}' depends on the decision {quoted(open_)}, so it can't be known "
                "while that is still open. Give the option that was taken as evidence too."
            )
    return found
