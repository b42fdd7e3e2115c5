"""Gathering all the mistakes in one input, and listing them in one message."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from jackup.errors import InputError
from simulators.inputs import ModelError

Key = tuple[str | int, ...]

MOST_LISTED = 50


class Mistake(NamedTuple):
    key: Key
    message: str
    line: int | None = None  # where the key doesn't tell
    also: tuple[Key, ...] = ()  # where else the same cause shows


class SeveralFaults(ModelError):
    """To one who expects a single fault, it is the first."""

    def __init__(self, faults: Sequence[ModelError]) -> None:
        super().__init__(str(faults[0]), *faults[0].key)
        self.faults = faults

    def __reduce__(self) -> tuple[type, tuple[Sequence[ModelError]]]:
        """So that it can come back from another process."""
        return type(self), (self.faults,)


def mistakes_in(error: Exception, key: Key = ()) -> list[Mistake]:
    """`error` arose at `key`. Faults with the same words, such as each use of an unknown name, are one mistake."""
    places: dict[str, dict[Key, None]] = {}
    for fault in error.faults if isinstance(error, SeveralFaults) else [error]:
        inner = fault.key if isinstance(fault, ModelError) else ()
        places.setdefault(str(fault), {})[(*key, *inner)] = None
    return [Mistake(first, message, also=tuple(others)) for message, (first, *others) in places.items()]


class Checks:
    """Runs checks one after another, so that a fault in one doesn't hide those of the rest.

    A check may trip over what is already known to be wrong: a name that doesn't exist, or a value that `salvage`
    left out. It then has nothing to say. If nothing is known to be wrong, `finish` raises what it tripped over.
    """

    def __init__(self) -> None:
        self.faults: list[ModelError] = []
        self._tripped: Exception | None = None

    @contextmanager
    def one(self, *key: str | int) -> Iterator[None]:
        """Around a single check, whose faults lie at or under `key`."""
        try:
            yield
        except (ModelError, InputError) as error:
            for mistake in mistakes_in(error, key):
                self.faults += [ModelError(mistake.message, *at) for at in (mistake.key, *mistake.also)]
        except Exception as error:
            self._tripped = self._tripped or error

    def each(self, block: object, name: str) -> list[tuple[str, Any]]:
        """The entries under one of a block's keys, or none if that is unsound."""
        with self.one():
            return list(getattr(block, name).items())
        return []

    def add(self, message: str, *key: str | int) -> None:
        self.faults.append(ModelError(message, *key))

    def clear(self, *key: str | int) -> bool:
        """Whether no fault has been found at or under `key`."""
        return not any(is_under(fault.key, key) for fault in self.faults)

    def finish(self) -> None:
        if self.faults:
            raise SeveralFaults(self.faults)
        if self._tripped:
            raise self._tripped


def is_under(key: Key, outer: Key) -> bool:
    """Or at it."""
    return key[: len(outer)] == outer


def refusal(messages: Sequence[str], subject: str) -> InputError:
    """One mistake is its own message. Several follow a count, each on a line of its own."""
    messages = list(dict.fromkeys(messages))
    if len(messages) == 1:
        return InputError(messages[0])
    more = [f"and {len(messages) - MOST_LISTED} more."] * (len(messages) > MOST_LISTED)
    return InputError(
        "\n  ".join([f"{subject} has {len(messages)} mistakes:", *messages[:MOST_LISTED], *more])
    )
