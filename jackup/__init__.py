"""Decision support for offshore wind maintenance.

    result = jackup.decide(jackup.load_study("study.yaml"))

The names in `__all__`, and the module `plot`, are the public interface. Each is imported on first use, because the
libraries behind them take seconds to load.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from jackup.shadowing import refuse_shadowing
from jackup.version import __version__ as __version__

if TYPE_CHECKING:
    from decision.measures.estimates import Estimate
    from jackup import plot
    from jackup.commands.access.result import AccessResult
    from jackup.commands.access.run import access
    from jackup.commands.adequacy.result import Adequacy
    from jackup.commands.adequacy.run import adequacy
    from jackup.commands.check.result import Checked
    from jackup.commands.check.run import check
    from jackup.commands.decide.repricing import Repriced
    from jackup.commands.decide.result import Decision
    from jackup.commands.decide.run import decide
    from jackup.commands.demand.result import Demand
    from jackup.commands.demand.run import demand
    from jackup.commands.fit.prior import PriorResult, fit_prior
    from jackup.commands.fit.quotes import QuotesResult, fit_quotes
    from jackup.commands.fit.result import FitResult
    from jackup.commands.fit.run import fit
    from jackup.commands.fleet.result import FleetResult
    from jackup.commands.fleet.run import fleet
    from jackup.commands.import_wombat.result import Imported
    from jackup.commands.import_wombat.run import import_wombat
    from jackup.commands.reliability.result import Reliability
    from jackup.commands.reliability.run import reliability
    from jackup.commands.report.run import Report, report
    from jackup.commands.simulate.result import Simulation
    from jackup.commands.simulate.run import simulate
    from jackup.commands.solve.result import SolveResult
    from jackup.commands.solve.run import solve
    from jackup.commands.sweep.result import Sweep
    from jackup.commands.sweep.run import sweep
    from jackup.commands.update.result import Update
    from jackup.commands.update.run import update
    from jackup.commands.weather.result import WeatherResult
    from jackup.commands.weather.run import weather
    from jackup.errors import InputError
    from jackup.readers.logs.options import LogOptions
    from jackup.study.loading import load_study
    from jackup.study.model import Study

__all__ = [
    "AccessResult", "Adequacy", "Checked", "Decision", "Demand", "Estimate", "FitResult", "FleetResult",
    "Imported", "InputError", "LogOptions", "PriorResult", "QuotesResult", "Reliability", "Report",
    "Repriced", "Simulation", "SolveResult", "Study", "Sweep", "Update", "WeatherResult", "access",
    "adequacy", "check", "decide", "demand", "fit", "fit_prior", "fit_quotes", "fleet", "import_wombat",
    "load_study", "plot", "reliability", "report", "simulate", "solve", "sweep", "update", "weather",
]  # fmt: skip

refuse_shadowing()


def __getattr__(name: str) -> Any:
    """Make, on first use, the import that is written above for type checkers."""
    if name == "plot":
        return import_module("jackup.plot")
    if name in __all__:
        import ast
        from pathlib import Path

        for node in ast.walk(ast.parse(Path(__file__).read_bytes())):
            if isinstance(node, ast.ImportFrom) and any(alias.name == name for alias in node.names):
                return globals().setdefault(name, getattr(import_module(str(node.module)), name))
    raise AttributeError(f"module 'jackup' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
