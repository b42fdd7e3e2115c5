"""Keeping a long run's finished batches, so that the same run can take them up after an interruption.

They lie in the user's own cache and not beside the results: they are pickles, which nobody else may write.
"""

import hashlib
import os
import pickle
import shutil
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from jackup.running.digests import build, digest
from simulators.operations.batches import Pool, Submit, Work

SAVE_AFTER_SECONDS = 2.0
_KEPT_SECONDS = 30 * 24 * 3600
_MOST_BYTES = 5e9
_LEAST_FREE_BYTES = 1e9  # the results matter more
_CHECK_BYTES = hashlib.sha256().digest_size


def cache_folder() -> Path:
    if given := os.environ.get("JACKUP_CACHE"):
        return Path(given) / "batches"
    home = (
        os.environ.get("LOCALAPPDATA") or os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    )
    return Path(home) / "jackup" / "batches"


class Saving:
    """A pool that looks for a saved batch before it runs one. Where nothing can be saved, it simply runs them."""

    def __init__(self, pool: Pool, on_resuming: Callable[[], None]) -> None:
        self._pool, self._on_resuming, self._root = pool, on_resuming, cache_folder()
        self._began, self._bytes = time.monotonic(), 0
        self._folders: list[Path] = []

    @property
    def room(self) -> int:
        return self._pool.room

    @contextmanager
    def open(self, work: Work) -> Iterator[Submit]:
        @cache
        def folder() -> Path:
            """A short run with nothing to resume is spared this. NumPy's random streams may change with its version."""
            self._folders.append(self._root / digest((build(), np.__version__, work))[:32])
            return self._folders[-1]

        is_resuming = bool(self._kept()) and os.path.isdir(folder())
        if is_resuming and self._folders.count(folder()) == 1:  # or this very run saved them
            self._on_resuming()
        with self._pool.open(work) as submit:

            def find_or_submit(batch: range) -> Callable[[], Any]:
                name = f"{batch.start}-{batch.stop}"
                if is_resuming and (content := _whole(folder() / name)):
                    return lambda: pickle.loads(content)
                result = submit(batch)
                return lambda: self._saved(folder, name, result())

            yield find_or_submit

    def clear(self) -> None:
        """Remove this run's batches, and those of runs that nobody came back to."""
        with suppress(OSError):
            for folder in self._kept():
                is_ours = len(folder.name) == 32 and not folder.name.strip("0123456789abcdef")
                if folder in self._folders or (
                    is_ours and time.time() - folder.stat().st_mtime > _KEPT_SECONDS
                ):
                    shutil.rmtree(folder, ignore_errors=True)

    def _saved(self, folder: Callable[[], Path], name: str, result: Any) -> Any:
        if time.monotonic() - self._began >= SAVE_AFTER_SECONDS and self._bytes < _MOST_BYTES:
            with suppress(OSError):
                self._root.mkdir(mode=0o700, parents=True, exist_ok=True)
                if self._is_private() and shutil.disk_usage(self._root).free > _LEAST_FREE_BYTES:
                    folder().mkdir(exist_ok=True)
                    content = pickle.dumps(result, pickle.HIGHEST_PROTOCOL)
                    with (folder() / name).open("wb") as file:
                        self._bytes += file.write(hashlib.sha256(content).digest()) + file.write(content)
        return result

    def _kept(self) -> list[Path]:
        try:
            return list(self._root.iterdir()) if self._is_private() else []
        except OSError:
            return []

    def _is_private(self) -> bool:
        try:
            status = self._root.stat()
        except OSError:
            return False
        return not hasattr(os, "getuid") or (status.st_uid == os.getuid() and not status.st_mode & 0o022)


def _whole(file: Path) -> bytes | None:
    """The file's pickle, unless it is missing or was cut short."""
    try:
        stored = file.read_bytes()
    except OSError:
        return None
    check, content = stored[:_CHECK_BYTES], stored[_CHECK_BYTES:]
    return content if hashlib.sha256(content).digest() == check else None
