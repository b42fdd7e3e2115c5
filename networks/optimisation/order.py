"""The order in which decisions are taken, and what is known at each."""

from collections.abc import Iterable, Mapping
from itertools import pairwise

from networks.diagram import Node
from networks.errors import DiagramError, quoted, suggest
from networks.factors import Scope
from networks.inference.relevance import ancestors


def decision_order(nodes: Mapping[str, Node], asked: Iterable[str] | None) -> tuple[Scope, bool]:
    """The order, and whether the arcs and `asked` leave it open. If so, the node added first goes first."""
    decisions = [name for name, node in nodes.items() if node.kind == "decision"]
    before = {name: node.parents for name, node in nodes.items()}
    wanted = [asked] if isinstance(asked, str) else list(asked or ())
    for name in wanted:
        if name not in decisions:
            raise DiagramError(f"order: there is no decision '{name}'. {suggest(str(name), decisions)}")
        if wanted.count(name) > 1:
            raise DiagramError(f"order: the decision '{name}' is listed twice. List it once.")
    for earlier, later in pairwise(wanted):
        if later in ancestors(before, [earlier]):
            raise DiagramError(
                f"order: {quoted(wanted)} can't be followed, because the arcs put '{later}' earlier. "
                "List it sooner."
            )
        before[later] += (earlier,)
    waits_for = {name: ancestors(before, before[name]).intersection(decisions) for name in decisions}
    order: list[str] = []
    is_open = False
    while waits_for:
        ready = [name for name, others in waits_for.items() if others.issubset(order)]
        is_open |= len(ready) > 1
        order.append(ready[0])
        del waits_for[ready[0]]
    return tuple(order), is_open


def remembered(nodes: Mapping[str, Node], order: Scope) -> dict[str, Scope]:
    """What someone who forgets nothing knows at each decision, in the order of learning it."""
    known: dict[str, None] = {}
    found, places = {}, {name: place for place, name in enumerate(nodes)}
    for name in order:
        known |= dict.fromkeys(sorted(nodes[name].parents, key=places.__getitem__))
        found[name] = tuple(known)
        known[name] = None
    return found
