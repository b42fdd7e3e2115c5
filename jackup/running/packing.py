"""Work as bytes, for its way to a cluster's workers, and results for their way back.

The weather, the models and large arrays go in parcels of their own, named after their content. So the many steps
of a run, and the many points of a sweep, send each of them once.
"""

import hashlib
import io
import pickle
import threading
import zlib
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple
from weakref import WeakKeyDictionary

import cloudpickle
import numpy as np

from decision.costs.pricing import Prices
from simulators.operations.portfolio_weather import PortfolioWeather
from simulators.operations.simulator import Simulator

_MODELS = (PortfolioWeather, Simulator, Prices)  # none is changed once it is built
_LARGE_BYTES = 50_000
_UNPACKING = threading.RLock()


def packed(value: object) -> bytes:
    return zlib.compress(pickle.dumps(value, pickle.HIGHEST_PROTOCOL), 1)


def unpacked(content: bytes) -> Any:
    return pickle.loads(zlib.decompress(content))


class Parcel(NamedTuple):
    name: str
    content: bytes
    needs: Sequence["Parcel"]  # those that it refers to by name

    def with_needs(self) -> Iterator["Parcel"]:
        yield self
        for parcel in self.needs:
            yield from parcel.with_needs()


class Packer:
    """It remembers each model's parcel for as long as the model lives."""

    def __init__(self) -> None:
        self._of_model: WeakKeyDictionary[object, Parcel] = WeakKeyDictionary()

    def parcel(self, value: object) -> Parcel:
        if not isinstance(value, _MODELS):
            return self._new_parcel(value)
        if value not in self._of_model:
            self._of_model[value] = self._new_parcel(value)
        return self._of_model[value]

    def _new_parcel(self, value: object) -> Parcel:
        needs: dict[str, Parcel] = {}
        parcel_of = self.parcel

        class Pickler(cloudpickle.Pickler):
            def persistent_id(self, part: object) -> str | None:
                is_large = isinstance(part, np.ndarray) and part.nbytes >= _LARGE_BYTES
                if part is value or not (is_large or isinstance(part, _MODELS)):
                    return None
                parcel = parcel_of(part)
                return needs.setdefault(parcel.name, parcel).name

        Pickler(file := io.BytesIO(), pickle.HIGHEST_PROTOCOL).dump(value)
        content = file.getvalue()
        return Parcel(hashlib.sha256(content).hexdigest(), content, list(needs.values()))


def shipped(parcels: Iterable[Parcel]) -> bytes:
    return packed({parcel.name: parcel.content for parcel in parcels})


class Shipment:
    """Parcels on a worker. Each is opened once, and goes when Dask lets the shipment go."""

    def __init__(self, content: bytes) -> None:
        self._content = content
        self._parcels: dict[str, bytes] = {}
        self._opened: dict[str, Any] = {}

    def __reduce__(self) -> tuple[type, tuple[bytes]]:
        """Workers pass it on to each other unopened."""
        return Shipment, (self._content,)

    def __sizeof__(self) -> int:
        return len(self._content)

    def _holds(self, name: str) -> bool:
        if not (self._parcels or self._opened):
            self._parcels = unpacked(self._content)
        return name in self._parcels or name in self._opened

    @staticmethod
    def opened(name: str, shipments: Sequence["Shipment"]) -> Any:
        """The value of a parcel. It and all that it needs must be in these shipments."""

        class Unpickler(pickle.Unpickler):
            def persistent_load(self, needed: str) -> Any:
                return Shipment.opened(needed, shipments)

        with _UNPACKING:
            holder = next(shipment for shipment in shipments if shipment._holds(name))
            if name not in holder._opened:
                holder._opened[name] = Unpickler(io.BytesIO(holder._parcels[name])).load()
                del holder._parcels[name]
            return holder._opened[name]
