"""Putting off the parts of pgmpy that no command uses, which would load scikit-learn and `scipy.stats`."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import Any

_OF_PGMPY = ("ci_tests", "factors.FactorDict", "models.LinearGaussianBayesianNetwork")


class _StandIn(type):
    """For a member of a module that is put off. It is a class, so that annotations can name it."""

    def __call__(cls, *args: Any, **kwargs: Any) -> Any:
        return cls._real()(*args, **kwargs)

    def __getattr__(cls, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return getattr(cls._real(), name)

    def _real(cls) -> Any:
        if isinstance(sys.modules.get(cls.__module__), _PutOff):
            del sys.modules[cls.__module__]
        return getattr(import_module(cls.__module__), cls.__name__)


class _PutOff(ModuleType):
    """Its members can be imported by name. The first use of one loads the real module."""

    def __getattr__(self, member: str) -> type:
        if member.startswith("__"):
            raise AttributeError(member)
        return _StandIn(member, (), {"__module__": self.__name__})


def put_off_unused_modules() -> None:
    """This is for a process of our own. In a user's, pgmpy may have other work."""
    pgmpy = find_spec("pgmpy")
    if "pgmpy" in sys.modules or not (pgmpy and pgmpy.origin):
        return
    for inner in _OF_PGMPY:
        name, folder = f"pgmpy.{inner}", Path(pgmpy.origin).parent.joinpath(*inner.split("."))
        module = sys.modules[name] = _PutOff(name)
        module.__spec__ = ModuleSpec(name, None)
        if folder.is_dir():  # so that a module within it can still be found
            module.__path__ = [str(folder)]
