"""Putting off the parts of pgmpy that no command uses, which would load scikit-learn and `scipy.stats`."""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType
from typing import Any

_OF_PGMPY = ("ci_tests", "factors.FactorDict", "models.LinearGaussianBayesianNetwork")


class _PutOff(ModuleType):
    """Its members can be imported by name. The first call of one loads the real module."""

    def __getattr__(self, member: str) -> type:
        if member.startswith("__"):
            raise AttributeError(member)

        def call(_stand_in: type, *args: Any, **kwargs: Any) -> Any:
            if sys.modules.get(self.__name__) is self:
                del sys.modules[self.__name__]
            return getattr(import_module(self.__name__), member)(*args, **kwargs)

        return type(member, (), {"__new__": call})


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
