"""The failures and maintenance of a layout's turbines, cables and substations."""

import contextlib
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace

from jackup.errors import InputError
from jackup.readers.wombat.blocks import LibraryBlock
from jackup.readers.wombat.equipment import read_day
from jackup.readers.wombat.layout import Layout, LayoutNode
from jackup.readers.wombat.library import Library
from simulators.clock import DAYS_PER_YEAR, HOURS_PER_YEAR
from simulators.operations.grid import PartOf

_NOT_PARTS = ("capacity_kw", "capex_kw", "power_curve", "n_stacks", "stack_capacity_kw")
_IN_A_YEAR = {"hours": HOURS_PER_YEAR, "days": DAYS_PER_YEAR, "months": 12, "years": 1}
_LATEST_MONTH = 9  # a round that starts later may not be done by the end of its year


@dataclass(frozen=True)
class LibraryTask:
    """A failure, or maintenance, which has no `shape`."""

    part_of: PartOf
    part: str
    description: str
    years: float  # a failure's Weibull scale, or the time between two services
    shape: float | None
    hours: float
    materials: float  # money
    reduction: float  # of output, until it is done
    replacement: bool
    equipment: tuple[str, ...]
    month: int  # in which maintenance that comes after whole years falls due
    units: int = 0  # the turbines, cables or substations that have it


def read_tasks(library: Library, layout: Layout) -> list[LibraryTask]:
    """Those that several definitions share are given once."""
    substations = {node.name: _system(library, "substations", node) for node in layout.substations}
    # Each definition, with the system whose value its materials may be a share of. A cable's is the one before it.
    units: list[tuple[PartOf, LibraryBlock, LibraryBlock]] = []
    for string in layout.strings:
        before = substations.get(string[0].substation)
        for node in string:
            turbine = _system(library, "turbines", node)
            units.append(("turbine", turbine, turbine))
            units += [("array_cable", cable, before or turbine) for cable in _cable(library, node)]
            before = turbine
    for node in layout.substations:
        own = substations[node.name]
        units.append(("substation", own, own))
        units += [
            ("export_cable", cable, substations.get(node.substation, own)) for cable in _cable(library, node)
        ]
    values: dict[tuple[PartOf, LibraryBlock], list[float]] = {}
    for part_of, definition, system in units:
        values.setdefault((part_of, definition), []).append(_value(system))
    counts: Counter[tuple[LibraryTask, int]] = Counter()
    for (part_of, definition), its in values.items():
        repeats: Counter[LibraryTask] = Counter()
        for task in _tasks(part_of, definition, sum(its) / len(its), library):
            repeats[task] += 1
            counts[task, repeats[task]] += len(its)
    order = ["turbine", "array_cable", "substation", "export_cable"]
    tasks = (replace(task, units=count) for (task, _), count in counts.items())
    return sorted(tasks, key=lambda task: order.index(task.part_of))


def turbine_types(library: Library, layout: Layout) -> Counter[LibraryBlock]:
    return Counter(_system(library, "turbines", node) for node in layout.turbines)


def _system(library: Library, kind: str, node: LayoutNode) -> LibraryBlock:
    return library.definition(kind, node.definition, node.place)


def _cable(library: Library, node: LayoutNode) -> list[LibraryBlock]:
    if not node.cable:
        library.notes.add("assumed", node.name, "the layout gives it no upstream_cable, so none fails there.")
        return []
    return [library.definition("cables", node.cable, node.place)]


def _value(system: LibraryBlock) -> float:
    return system.number("capacity_kw", 0) * system.number("capex_kw", 0)


def _tasks(
    part_of: PartOf, definition: LibraryBlock, value: float, library: Library
) -> Iterator[LibraryTask]:
    parts = {part_of: definition} if part_of.endswith("cable") else {
        key: definition.block(key) for key in definition if key not in _NOT_PARTS and definition.holds_block(key)
    }  # fmt: skip
    for key, part in parts.items():
        part.pass_over("name")  # the key names it too
        for kind in ("failures", "maintenance"):
            for entry in part.blocks(kind):
                if task := _task(part_of, key, entry, kind == "failures", value, library):
                    yield task


def _task(
    part_of: PartOf, part: str, entry: LibraryBlock, fails: bool, value: float, library: Library
) -> LibraryTask | None:
    notes, years = library.notes, entry.number("scale") if fails else _years_between(entry)
    if not years:
        entry.pass_over()
        notes.add("left_out", "Entries whose scale or frequency is 0", "they never happen, in WOMBAT either.")
        return None
    if "level" in entry:
        entry.pass_over("level")
        notes.add("left_out", "level", "work has no priorities. Repairs go before services, oldest first.")
    materials = entry.number("materials", 0)
    if 0 < materials <= 1 and not value:
        raise entry.refusal(
            "materials",
            "up to 1, this is a share of capacity_kw × capex_kw. Give both of those, or an amount.",
        )
    return LibraryTask(
        part_of,
        part,
        entry.text("description", "failure" if fails else "routine maintenance"),
        years,
        entry.number("shape", low=0.01, high=50) if fails else None,
        entry.number("time", high=HOURS_PER_YEAR),
        materials * value if materials <= 1 else materials,
        entry.number("operation_reduction", 0, high=1),
        fails and entry.flag("replacement"),
        entry.codes("service_equipment"),
        1 if fails else _month_due(entry, years, library),
    )


def _years_between(entry: LibraryBlock) -> float:
    if not (frequency := entry.number("frequency")):
        return 0
    basis = entry.text("frequency_basis", "days").lower().removeprefix("date-")
    if basis not in _IN_A_YEAR:
        raise entry.refusal(
            "frequency_basis", "this can't be used. Write days, months or years, or date-days."
        )
    return frequency / _IN_A_YEAR[basis]


def _month_due(entry: LibraryBlock, years: float, library: Library) -> int:
    block, key = (entry, "start_date") if "start_date" in entry else (library.config, "maintenance_start")
    if key in block and abs(years - round(years)) < 0.01 * years:
        with contextlib.suppress(InputError):
            if (month := read_day(block, key).month) <= _LATEST_MONTH:
                why = "only its month is kept. Services that come after whole years are done from then to December."
                library.notes.add("approximated", block.label(key), why)
                return month
    why = "the services that it dates start with the farm, unless they are given months."
    block.leave_out(library.notes, why, key)
    return 1
