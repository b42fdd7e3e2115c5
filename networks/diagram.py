"""The influence diagram: its three kinds of node, checked as they are added."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from math import prod
from types import MappingProxyType
from typing import TYPE_CHECKING, Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from networks.errors import DiagramError, TooLargeError, quoted, suggest
from networks.factors import BoolArray, FloatArray, Scope, bayesian_network, empty_rows

if TYPE_CHECKING:
    from pgmpy.models import DiscreteBayesianNetwork

Kind = Literal["chance", "decision", "utility"]
KINDS: tuple[Kind, ...] = get_args(Kind)

_ROUNDING = 5e-5  # a row of probabilities that misses 1 by no more is rescaled without a word
_SLACK = 1.001e-3  # up to here it is rescaled with a warning: three times 0.333
_LARGEST_UTILITY = 1e100

MOST_PARENTS = 60  # of a table, which has an axis for each. NumPy allows 64


@dataclass(frozen=True, eq=False)
class Node:
    """One node of an `InfluenceDiagram`. Its tables are read-only.

    Attributes:
        name: Unique in its diagram.
        kind: "chance", "decision" or "utility".
        states: A chance node's states, or a decision's options. A utility node has none.
        parents: The nodes that its table depends on or, for a decision, that are known when it is taken.
        table: A chance node's probabilities, by each parent and then its own state, or a utility node's
            values, by each parent. A decision's is empty.
        allowed: For a decision, whether each option is allowed, by each of `allowed_given` and then the option.
        allowed_given: The parents that `allowed` depends on.

    Examples:
        >>> from networks import InfluenceDiagram
        >>> diagram = InfluenceDiagram()
        >>> diagram.add_chance("sea", ["calm", "rough"], [0.7, 0.3])
        >>> node = diagram.nodes["sea"]
        >>> node.kind, node.states, node.table.tolist()
        ('chance', ('calm', 'rough'), [0.7, 0.3])
    """

    name: str
    kind: Kind
    states: tuple[str, ...]
    parents: Scope
    table: FloatArray
    allowed: BoolArray
    allowed_given: Scope = ()


class InfluenceDiagram:
    """Chance, decision and utility nodes. Parents are added before their children, so there is no cycle.

    Args:
        name: A title, for files and pictures.

    Attributes:
        name: The title.
        warnings: Notes on what was read or added, such as probabilities that were rescaled.

    Examples:
        >>> from networks import InfluenceDiagram, solve
        >>> diagram = InfluenceDiagram("Lift")
        >>> diagram.add_chance("sea", ["calm", "rough"], [0.7, 0.3])
        >>> diagram.add_decision("vessel", ["sail", "wait"], parents=["sea"])
        >>> diagram.add_utility("gain", [[100, 0], [-200, 0]], parents=["sea", "vessel"])
        >>> diagram
        <InfluenceDiagram 'Lift': 1 chance, 1 decision, 1 utility nodes>
        >>> diagram.structure()[-1]
        ('gain', 'utility', ('sea', 'vessel'))
        >>> round(solve(diagram).expected_utility, 6)
        70.0
    """

    def __init__(self, name: str = "") -> None:
        self.name = name
        self.warnings: tuple[str, ...] = ()
        self._nodes: dict[str, Node] = {}

    def __copy__(self) -> "InfluenceDiagram":
        """It shares the nodes, which never change, and can be added to by itself."""
        other = InfluenceDiagram(self.name)
        other.warnings, other._nodes = self.warnings, dict(self._nodes)
        return other

    def __repr__(self) -> str:
        counts = Counter(node.kind for node in self._nodes.values())
        kinds = ", ".join(f"{counts[kind]} {kind}" for kind in KINDS)
        return f"<InfluenceDiagram {self.name!r}: {kinds} nodes>"

    @property
    def nodes(self) -> Mapping[str, Node]:
        """Every node by name, in the order of adding."""
        return MappingProxyType(self._nodes)

    @property
    def cells(self) -> int:
        """How many numbers a file of this diagram holds."""
        return sum(n.table.size + (0 if n.allowed.all() else n.allowed.size) for n in self._nodes.values())

    def structure(self) -> list[tuple[str, Kind, Scope]]:
        """The graph without its tables.

        Returns:
            The name, kind and parents of each node, in the order of adding.
        """
        return [(node.name, node.kind, node.parents) for node in self._nodes.values()]

    def add_chance(
        self, name: str, states: Iterable[object], table: ArrayLike, parents: Iterable[str] = ()
    ) -> None:
        """Add a chance node.

        Args:
            name: Not yet used in the diagram.
            states: Distinct names, which are kept as text.
            table: Probabilities of shape (*parent sizes, own size), or that flattened in C order. A row that misses 1
                by up to 0.001 is rescaled. A row may be all zero if its parents' states can't occur together.
            parents: Chance and decision nodes that were added before.

        Raises:
            DiagramError: The name, a parent, a state or the table is unsound.
        """
        parents = self._checked_parents(name, parents)
        labels = _checked_states(name, states)
        values = _checked_table(name, table, (*self._shape(parents), len(labels)), (*parents, name))
        self._rescale(name, values, parents)
        self._add(Node(name, "chance", labels, parents, values, np.ones(0, dtype=bool)))

    def add_decision(
        self,
        name: str,
        options: Iterable[object],
        parents: Iterable[str] = (),
        allowed: ArrayLike | None = None,
        allowed_given: Iterable[str] | None = None,
    ) -> None:
        """Add a decision node.

        Args:
            name: Not yet used in the diagram.
            options: Distinct names, which are kept as text. Ties go to the first.
            parents: The nodes that are known when the decision is taken.
            allowed: False where an option is forbidden, of shape (*sizes of `allowed_given`, options).
            allowed_given: The parents that `allowed` depends on, by default all of them.

        Raises:
            DiagramError: The name, a parent, an option or `allowed` is unsound.
        """
        parents = self._checked_parents(name, parents)
        labels = _checked_states(name, options)
        given = parents if allowed_given is None else self._checked_parents(name, allowed_given)
        if unknown := [other for other in given if other not in parents]:
            raise DiagramError(
                f"node '{name}': what is allowed depends on {quoted(unknown)}, which the decision "
                "doesn't see. Add that to its parents."
            )
        if allowed is None:
            given, allowed = (), np.ones(len(labels))
        mask = _checked_table(name, allowed, (*self._shape(given), len(labels)), (*given, name))
        if not ((mask == 0) | (mask == 1)).all():
            raise DiagramError(f"node '{name}': `allowed` holds something other than true and false.")
        self._add(Node(name, "decision", labels, parents, np.zeros(0), mask == 1, given))

    def add_utility(self, name: str, table: ArrayLike, parents: Iterable[str] = ()) -> None:
        """Add a utility node. Utilities add up, and their sum is maximised.

        Args:
            name: Not yet used in the diagram.
            table: Values of shape (*parent sizes), or that flattened in C order, in one unit for the whole diagram.
                A cost is negative.
            parents: Chance and decision nodes that were added before.

        Raises:
            DiagramError: The name, a parent or the table is unsound.
        """
        parents = self._checked_parents(name, parents)
        values = _checked_table(name, table, self._shape(parents), parents)
        if max(values.max(), -values.min()) > _LARGEST_UTILITY:
            raise DiagramError(f"node '{name}': a utility is beyond ±{_LARGEST_UTILITY:g}. Use larger units.")
        self._add(Node(name, "utility", (), parents, values, np.ones(0, dtype=bool)))

    def network(self) -> "DiscreteBayesianNetwork":
        """The diagram without its utility nodes, for pgmpy's own queries.

        Returns:
            A network in which a decision picks any allowed option with equal chance. Rows of zeros, which pgmpy
            refuses, are made uniform.
        """
        variables = [node for node in self._nodes.values() if node.kind != "utility"]
        return bayesian_network({n.name: n.states for n in variables}, map(conditional, variables))

    def situation(self, names: Scope, numbers: Iterable[int]) -> str:
        """Some nodes' states in words, for a message.

        Args:
            names: Chance and decision nodes.
            numbers: The position of each one's state.

        Returns:
            Text such as " when A is 'x' and B is 'y'", or none for no nodes.
        """
        parts = [f"{n} is '{self._nodes[n].states[at]}'" for n, at in zip(names, numbers, strict=True)]
        return f" when {' and '.join(parts)}" if parts else ""

    def _shape(self, names: Scope) -> tuple[int, ...]:
        return tuple(len(self._nodes[name].states) for name in names)

    def _add(self, node: Node) -> None:
        node.table.flags.writeable = node.allowed.flags.writeable = False
        self._nodes[node.name] = node

    def _checked_parents(self, name: str, parents: Iterable[str]) -> Scope:
        if not isinstance(name, str) or not name.strip():
            raise DiagramError(f"a node is named {name!r}. Give it some text for a name.")
        if name in self._nodes:
            raise DiagramError(f"node '{name}' is defined twice. Rename or remove one.")
        names = (parents,) if isinstance(parents, str) else tuple(parents)
        for parent in names:
            if parent == name:
                raise DiagramError(f"node '{name}' is its own parent, which makes a cycle. Remove that arc.")
            if parent not in self._nodes:
                raise DiagramError(
                    f"node '{name}': its parent '{parent}' isn't in the diagram. Add parents first. "
                    + suggest(str(parent), self._nodes)
                )
            if self._nodes[parent].kind == "utility":
                raise DiagramError(
                    f"node '{name}': its parent '{parent}' is a utility node, and those have no children. "
                    "Remove that arc."
                )
            if names.count(parent) > 1:
                raise DiagramError(f"node '{name}' has the parent '{parent}' twice. Remove one.")
        return names

    def _rescale(self, name: str, table: FloatArray, parents: Scope) -> None:
        if table.min() < 0:
            place = self.situation(parents, np.argwhere(table < 0)[0][:-1])
            raise DiagramError(f"node '{name}': a probability{place} is negative. Correct it.")
        with np.errstate(over="ignore"):
            sums = table.sum(axis=-1, keepdims=True)
        miss = np.where(sums == 0, 0 if parents else 1, np.abs(sums - 1))
        worst = np.unravel_index(miss.argmax(), miss.shape)
        if miss[worst] > _ROUNDING:
            place = self.situation(parents, map(int, worst[:-1]))
            fault = f"node '{name}': the probabilities{place} add up to {sums[worst]:.6g}, not 1."
            if miss[worst] > _SLACK:
                raise DiagramError(f"{fault} Correct them.")
            self.warnings += (f"{fault} They were rescaled.",)
        # Rows that are right to the last digits stay as given, so that a file round-trips exactly.
        if miss[worst] > 1e-14:
            np.divide(table, sums, out=table, where=miss > 1e-14)


def conditional(node: Node) -> tuple[Scope, FloatArray]:
    """A node's chances given its parents, with its own axis last. A decision's are even."""
    if node.kind == "chance":
        empty = empty_rows(node.table)[..., None]
        table = np.where(empty, 1 / len(node.states), node.table) if empty.any() else node.table
        return (*node.parents, node.name), table
    open_ = node.allowed | ~node.allowed.any(axis=-1, keepdims=True)
    return (*node.allowed_given, node.name), open_ / open_.sum(axis=-1, keepdims=True)


def _checked_states(name: str, states: Iterable[object]) -> tuple[str, ...]:
    if isinstance(states, str):
        raise DiagramError(f"node '{name}': its states are one piece of text. Give a list of names.")
    labels = tuple(map(str, states))
    if not labels:
        raise DiagramError(f"node '{name}' has no states. Give it at least one.")
    if repeated := [label for label, count in Counter(labels).items() if count > 1]:
        raise DiagramError(f"node '{name}' has the state {quoted(repeated)} twice. Rename one.")
    return labels


def check_parent_count(name: str, parents: int) -> None:
    if parents > MOST_PARENTS:
        raise TooLargeError(
            f"node '{name}': its table is over {parents:,} parents, and the limit is {MOST_PARENTS}. Remove some arcs."
        )


def _checked_table(name: str, table: ArrayLike, shape: tuple[int, ...], axes: Scope) -> FloatArray:
    check_parent_count(name, sum(axis != name for axis in axes))
    try:
        values = np.array(table, dtype=np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        raise DiagramError(f"node '{name}': its table isn't a regular array of numbers.") from None
    if values.shape != shape and not (values.ndim <= 1 and values.size == prod(shape)):
        needed = " × ".join(f"{size} of '{axis}'" for size, axis in zip(shape, axes, strict=True))
        found = f"{values.size:,} numbers" if values.ndim <= 1 else f"the shape {values.shape}"
        raise DiagramError(
            f"node '{name}': its table has {found}, but needs {prod(shape):,} ({needed or 'no parents'}). "
            "Correct the table or the parents."
        )
    if not np.isfinite(values).all():
        raise DiagramError(f"node '{name}': its table holds NaN or infinity. Use finite numbers.")
    return values.reshape(shape)
