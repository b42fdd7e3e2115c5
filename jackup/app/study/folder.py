"""The study's folder, which is the only place where the app reads or writes what a user names."""

import filecmp
import os
import re
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from jackup.errors import InputError
from jackup.outputs import write_files
from jackup.readers.text import at_home

OWN_FOLDER = ".jackup-app"


class StudyFolder:
    def __init__(self, path: Path) -> None:
        self.path = path.resolve()

    def file(self, name: str) -> Path:
        """It need not exist. Links, `..` and `~` are followed before it is judged."""
        try:
            path = self.path / at_home(name)
            # A network path is refused as it is written, since merely resolving one would contact its host.
            is_inside = path.drive == self.path.drive and path.resolve().is_relative_to(self.path)
            is_odd = is_inside and path.exists() and not path.is_file()
        except (OSError, ValueError, RuntimeError):
            raise InputError(f"{name!r:.80} can't be the name of a file. Give another.") from None
        if not is_inside:
            raise InputError(
                f"{name} is outside the study's folder, where the app doesn't look. Drop the file in under "
                "Weather and log, or move it beside the study."
            )
        if is_odd:
            raise InputError(f"'{name}' is not an ordinary file. Name a file in the study's folder.")
        return path

    def read(self, name: str) -> bytes | None:
        try:
            return self.file(name).read_bytes()
        except FileNotFoundError:
            return None
        except OSError as error:
            raise InputError(
                f"{name}: this can't be read ({error.strerror}). Check its permissions."
            ) from None

    def write(self, name: str, content: bytes) -> None:
        path = self.file(name)
        write_files(path.parent, {path.name: content})

    def free_names(self, name: str) -> Iterator[str]:
        """It, and then the same with numbers."""
        stem, dot, ending = name.partition(".")
        yield name
        yield from (f"{stem}-{number}{dot}{ending}" for number in count(2))

    def adopt(self, source: Path, name: str) -> str:
        """Move a file in, never over another. Gives the name that it has here."""
        name = re.sub(r"[^\w.() -]", "_", re.split(r"[/\\]", name)[-1])[-100:].strip(". ") or "file"
        for free in self.free_names(name):
            if not os.path.lexists(target := self.path / free):
                source.replace(target)
                return free
            if target.is_file() and not target.is_symlink() and filecmp.cmp(source, target, shallow=False):
                return free
        raise AssertionError("there is always another number")

    @contextmanager
    def scratch(self) -> Iterator[Path]:
        own = self.file(f"{OWN_FOLDER}/scratch").parent
        try:
            own.mkdir(exist_ok=True)
            with tempfile.TemporaryDirectory(dir=own) as made:
                yield Path(made)
        except OSError as error:
            raise InputError(
                f"{self.path}: this can't be written ({error.strerror}). Check the folder."
            ) from None

    def short(self, message: str) -> str:
        """With files by their names alone."""
        return message.replace(f"{self.path}{os.sep}", "")
