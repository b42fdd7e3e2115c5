"""A layout table: the turbines and substations, their strings, and the cable that leads to each."""

from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from jackup.errors import InputError, suggest
from jackup.readers.tables.cells import is_empty, name_key, shown
from jackup.readers.tables.table import SECOND_HEADER, TextTable, read_table
from jackup.readers.wombat.blocks import Notes
from jackup.words import listed

_TYPES = ("turbine", "substation", "electrolyzer")
_COLUMNS = ("id", "substation_id", "subassembly", "upstream_cable", "string", "order", "type")


@dataclass(frozen=True)
class LayoutNode:
    name: str
    substation: str  # that it feeds. A substation names itself if its cable goes ashore
    definition: str
    cable: str  # empty if it has none
    place: str


@dataclass(frozen=True)
class Layout:
    """Strings are in the order of their substations, and run outwards."""

    substations: tuple[LayoutNode, ...]
    strings: tuple[tuple[LayoutNode, ...], ...]

    @property
    def turbines(self) -> list[LayoutNode]:
        return [turbine for string in self.strings for turbine in string]


def read_layout(path: Path, notes: Notes) -> Layout:
    table = read_table(
        path, is_header=lambda names: {"id", "subassembly"} <= set(map(name_key, names)), by_name=True
    )
    table, hidden = _hidden_substations(table)
    notes.warn(*table.warnings)
    nodes = _nodes(table)
    types = np.array(_types(table, nodes))
    if "turbine" not in types:
        raise InputError(f"{table.place()}: the layout has no turbine. Add a row for each.")
    for node in (node for node, its in zip(nodes, types, strict=True) if its == "electrolyzer"):
        notes.add(
            "left_out", f"{node.name} ({node.definition})", "a study has no electrolysers or their cables."
        )
    used = {table.find(column) for column in _COLUMNS}
    if unread := [shown(name) for place, name in enumerate(table.columns) if name and place not in used]:
        why = "rates are for each cable, whatever its length, and moving within the farm takes no time."
        notes.add("left_out", f"The columns {listed(unread)} of {path.name}", why)
    substations = (*hidden, *(node for node, its in zip(nodes, types, strict=True) if its == "substation"))
    turbines = [node for node, its in zip(nodes, types, strict=True) if its == "turbine"]
    return Layout(substations, _strings(table.select(types == "turbine"), turbines, substations))


def _hidden_substations(table: TextTable) -> tuple[TextTable, list[LayoutNode]]:
    """A substation's row may hold no number, and so pass for a second header."""
    columns = [table.require(name) for name in ("id", "substation_id", "subassembly", "upstream_cable")]
    rows = ([cells[column] for column in columns] for cells in table.second_headers)
    fed = set(table.text("substation_id"))
    hidden = [
        LayoutNode(name, feeds, its, cable, table.place())
        for name, feeds, its, cable in rows
        if its and name in fed
    ]
    return table.accounting_for(SECOND_HEADER)[0] if hidden else table, hidden


def _nodes(table: TextTable) -> list[LayoutNode]:
    names, definitions = table.text("id"), table.text("subassembly")
    for column, cells in (("id", names), ("subassembly", definitions)):
        table.refuse(np.array([not cell for cell in cells]), column, lambda _: "this is empty. Fill it in.")
    counts = Counter(names)
    table.refuse(
        np.array([counts[name] > 1 for name in names]),
        "id",
        lambda row: f"{shown(names[row])} is on {counts[names[row]]} rows. Give each its own id.",
    )
    cables = ["" if is_empty(cell) else cell for cell in table.text("upstream_cable")]
    places = map(table.place, range(len(table)))
    return [
        LayoutNode(*row)
        for row in zip(names, table.text("substation_id"), definitions, cables, places, strict=True)
    ]


def _types(table: TextTable, nodes: list[LayoutNode]) -> list[str]:
    """Early layouts have no `type`."""
    fed = {node.substation for node in nodes}
    given = table.text("type") if table.find("type") is not None else [""] * len(nodes)
    types = [
        cell.lower() or ("substation" if node.name in fed else "turbine")
        for cell, node in zip(given, nodes, strict=True)
    ]
    table.refuse(
        ~np.isin(types, _TYPES),
        "type",
        lambda row: f"{shown(given[row])} is no type. {suggest(types[row], _TYPES)}",
    )
    return types


def _strings(
    table: TextTable, turbines: list[LayoutNode], substations: tuple[LayoutNode, ...]
) -> tuple[tuple[LayoutNode, ...], ...]:
    ranks = {node.name: rank for rank, node in enumerate(substations)}
    table.refuse(
        np.array([bool(ranks or node.substation) and node.substation not in ranks for node in turbines]),
        "substation_id",
        lambda row: (
            f"there is no substation {shown(turbines[row].substation)}. Give it a row, or name another."
        ),
    )
    labels = table.text("string")
    table.refuse(
        np.array([not cell for cell in labels]), "string", lambda _: "this is empty. Name its string."
    )
    try:
        keys = table.numbers("string").tolist()
    except InputError:  # WOMBAT only sorts them, so they may be letters
        keys = labels
    orders = table.numbers("order")
    strings: dict[tuple[int, float | str], dict[float, LayoutNode]] = {}
    for row, (node, key, order) in enumerate(zip(turbines, keys, orders.tolist(), strict=True)):
        string = strings.setdefault((ranks.get(node.substation, 0), key), {})
        if string.setdefault(order, node) is not node:
            raise InputError(
                f"{table.place(row, 'order')}: {shown(string[order].name)} has this place on the string too. "
                "Number each string's turbines 0, 1, 2 and so on."
            )
    return tuple(tuple(string[order] for order in sorted(string)) for _, string in sorted(strings.items()))
