"""The imported study's site: its turbines and its grid."""

import math
from collections import Counter

import numpy as np

from jackup.commands.import_wombat.weather import ImportedWeather
from jackup.commands.import_wombat.writing import Lines, Noted
from jackup.readers.power_curve import load_power_curve
from jackup.readers.wombat.blocks import LibraryBlock, Notes
from jackup.readers.wombat.layout import Layout
from jackup.readers.wombat.library import Library
from simulators.inputs import FloatArray
from simulators.operations.grid import Grid, GridKeys

_ROTOR_W_PER_M2, _TIP_CLEARANCE_M = 330, 30  # as the IEA 15 MW turbine has


def grid_of(layout: Layout, notes: Notes) -> Grid:
    """Each substation has one export cable."""
    substations = min(len(layout.substations), len(layout.strings)) or None
    keys = GridKeys(
        strings=tuple(map(len, layout.strings)), substations=substations, export_cables=substations
    )
    grid = Grid(len(layout.turbines), keys)
    served = Counter(turbine.substation for turbine in layout.turbines)
    if substations and list(served.values()) + [0] * (len(layout.substations) - len(served)) != list(
        grid.turbines_served("substation")
    ):
        notes.add("approximated", "Substations", "the strings are shared equally among them.")
    if len(layout.substations) > 1:
        why = "they run side by side, so a fault caps the whole farm's output and cuts off no one substation."
        notes.add("approximated", "Export cables", why)
    return grid


def site_keys(library: Library, types: Counter[LibraryBlock], grid: Grid, weather: ImportedWeather) -> Lines:
    notes, turbines = library.notes, types.total()
    curves = [_power_curve(library, turbine) for turbine in types]
    wind_ms = np.unique(np.concatenate([wind for wind, _ in curves]))
    power_kw = np.average([np.interp(wind_ms, *curve, 0, 0) for curve in curves], 0, list(types.values()))
    if len(types) > 1:
        for turbine in types:
            notes.add(
                "approximated",
                turbine.label(),
                "all turbines are alike, with the mean of these power curves.",
            )
    rotor_m = math.sqrt(power_kw.max() * 1000 / _ROTOR_W_PER_M2 / math.pi)
    hub_m, stated_m = float(round(rotor_m + _TIP_CLEARANCE_M)), weather.hourly.wind_height_m
    effect = (
        f"The wind is moved there from {stated_m:g} m"
        if stated_m
        else "The wind is taken to be at that height"
    )
    notes.add("assumed", "hub_height_m", f"{hub_m:g}, from the turbine's rating. {effect}.")
    notes.add(
        "approximated",
        "Weather",
        "lifetimes draw whole years of it, where WOMBAT replays it. For that, add model: replay.",
    )
    keys = Lines(turbines=turbines, hub_height_m=Noted(hub_m, "assumed"))
    keys["power_curve"] = Lines(wind_ms=wind_ms.tolist(), power_kw=power_kw.tolist())
    keys["weather"] = Noted(
        {"record": weather.record, "wind_height_m": stated_m or hub_m}, f"from {weather.origin}"
    )
    return Lines(keys | grid.keys.model_dump(exclude_defaults=True))


def capacity_kw(library: Library, types: Counter[LibraryBlock]) -> float:
    """The turbines' own, which WOMBAT requires `project_capacity` to match."""
    total = sum(turbine.number("capacity_kw", low=1) * count for turbine, count in types.items())
    stated = 1000 * library.config.number("project_capacity", total / 1000)
    if not math.isclose(stated, total, rel_tol=1e-6):
        library.notes.warn(
            f"{library.config.source.place(['project_capacity'])}: this is {stated / 1000:g} MW, but the layout's "
            f"turbines make {total / 1000:g} MW, which was used. Check the layout."
        )
    return total


def _power_curve(library: Library, turbine: LibraryBlock) -> tuple[FloatArray, FloatArray]:
    block, notes = turbine.block("power_curve"), library.notes
    if "file" not in block:
        curve, _ = load_power_curve("nrel_5mw", library.usual_folder("turbines"))
        notes.add(
            "assumed", turbine.label(), "it has no power curve, so NREL's 5 MW one is scaled to its rating."
        )
        scale = turbine.number("capacity_kw") / max(curve.power_kw)
        return np.array(curve.wind_ms), np.array(curve.power_kw) * scale
    path = library.path("turbines", block.text("file"), block.source.place((*block.key, "file")))
    curve, warnings = load_power_curve(path.name, path.parent)
    notes.warn(*warnings)
    block.pass_over("bin_width")
    notes.add("approximated", path.name, "power is interpolated, where WOMBAT steps it by bin_width.")
    # WOMBAT cuts in and out at the first and last speeds that give power.
    running = np.flatnonzero(curve.power_kw)
    kept = slice(running[0], running[-1] + 1) if len(running) > 1 else slice(None)
    return np.array(curve.wind_ms)[kept], np.array(curve.power_kw)[kept]
