"""Finding a library's files, wherever its version of WOMBAT keeps them."""

from collections.abc import Iterator
from pathlib import Path, PureWindowsPath
from typing import Any

from jackup.errors import InputError
from jackup.readers.wombat.blocks import LibraryBlock, Notes
from jackup.readers.yaml_file import read_yaml

# Where each kind of file is today, and then where it was up to version 0.5.
_FOLDERS = {
    "layout": ("project/plant", "windfarm"),
    "fixed_costs": ("project/config", "windfarm"),
    "port": ("project/port", "repair"),
    "vessels": ("vessels", "repair/transport"),
    "turbines": ("turbines", "windfarm"),
    "substations": ("substations", "windfarm"),
    "cables": ("cables", "windfarm"),
    "weather": ("weather",),
}
_MOST_OF_A_KIND = 50


class Library:
    """A config, and the definitions that it reaches: in files, or written into it by name."""

    def __init__(self, config: Path) -> None:
        self.notes = Notes()
        self._files: dict[Path, LibraryBlock] = {}
        self.config = self._read(config)
        if "layout" not in self.config:
            raise InputError(
                f"{config}: this names no layout, so it isn't a WOMBAT project. Give the file in the library's "
                "project/config folder that does."
            )
        folder = config.absolute().parent
        named = Path(self.config.text("library", "."))
        above = [*folder.resolve().parents][:2][::-1] if folder.resolve().name == "config" else []
        self._roots = list(dict.fromkeys([*above, folder, folder / named, named, folder.parent]))
        if folder.resolve().parent.name != "project":
            self._roots.sort(key=lambda root: not (root / "windfarm").is_dir())
        self._folder = folder

    def find(self, kind: str, name: str) -> Path | None:
        """WOMBAT's own configs still name some tables by the format that they used to have."""
        relative = Path(PureWindowsPath(name).as_posix())
        folders = [*(root / folder for root in self._roots for folder in _FOLDERS[kind]), self._folder]
        others = {".csv": ".pqt", ".pqt": ".csv"}
        tried = [
            relative,
            *([relative.with_suffix(others[relative.suffix])] if relative.suffix in others else []),
        ]
        for path in (folder / each for each in tried for folder in folders):
            if _is_file(path):
                if path.name != relative.name:
                    self.notes.add("assumed", name, f"there is no such file, so {path.name} was read.")
                return path
        return None

    def path(self, kind: str, name: str, place: str) -> Path:
        if (path := self.find(kind, name)) is None:
            raise InputError(
                f"{place}: there is no file '{name}' in {self.usual_folder(kind)}. Check the name, and keep the "
                "config in its library."
            )
        return path

    def usual_folder(self, kind: str) -> Path:
        folders = [self._roots[0] / folder for folder in _FOLDERS[kind]]
        return next((folder for folder in folders if folder.is_dir()), folders[0])

    def definition(self, kind: str, name: str, place: str) -> LibraryBlock:
        if self.config.holds_block(kind):
            written = self.config.block(kind)
            if name in written:
                return written.block(name)
            if Path(name).stem in written and not self.find(kind, name):
                self.notes.add(
                    "assumed", name, "there is no such file, so the config's own definition was read."
                )
                return written.block(Path(name).stem)
        return self._read(self.path(kind, name, place))

    def optional(self, key: str) -> LibraryBlock | None:
        """The config's port or fixed costs."""
        if key not in self.config:
            return None
        if self.config.holds_block(key):
            return self.config.block(key)
        return self.definition(key, self.config.text(key), self.config.source.place([key]))

    def vessels(self, owner: LibraryBlock, key: str) -> Iterator[tuple[LibraryBlock, int]]:
        """Each with its number, from entries such as `ctv.yaml`, `[ctv.yaml, 3]` and `[3, ctv]`."""
        given = owner.get(key, [])
        entries: list[Any] = given if isinstance(given, list) and not _is_pair(given) else [given]
        for number, entry in enumerate(entries):
            count, what = (
                sorted(entry, key=lambda part: type(part) is not int) if _is_pair(entry) else (1, entry)
            )
            place = owner.source.place((*owner.key, key, number))
            if not (isinstance(what, str | dict) and 0 <= count <= _MOST_OF_A_KIND):
                raise InputError(
                    f"{place}: this can't be used. Name a vessel, or up to {_MOST_OF_A_KIND} as in [ctv.yaml, 3]."
                )
            if not count:
                self.notes.add("left_out", owner.label(key, number), "there are none of it.")
            elif isinstance(what, str):
                yield self.definition("vessels", what, place), count
            else:
                yield owner.inner(what, key, number), count

    def note_unread(self) -> None:
        for block in self._files.values():
            for label in block.unread():
                self.notes.add("left_out", label, "not used, and WOMBAT 0.13 doesn't use it here either.")

    def _read(self, path: Path) -> LibraryBlock:
        if path not in self._files:
            content, source = read_yaml(path, lenient=True)
            self.notes.warn(*source.warnings)
            self._files[path] = LibraryBlock(content, source)
        return self._files[path]


def _is_pair(entry: Any) -> bool:
    return isinstance(entry, list) and len(entry) == 2 and sum(type(part) is int for part in entry) == 1


def _is_file(path: Path) -> bool:
    try:
        return path.is_file()
    except OSError:  # a name that is too long
        return False
