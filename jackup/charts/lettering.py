"""The room that text takes, in inches, and drawings that are laid out by it."""

import textwrap
import warnings
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, lru_cache

import matplotlib as mpl
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties, fontManager, get_font
from matplotlib.textpath import text_to_path

from jackup.words import printable

_USUAL_FONT = "DejaVu Sans"
_MOST_LETTERS = 120
_MOST_LETTERS_FITTED = 2000


def wrapped(text: str, letters: int) -> str:
    """A name on lines of about `letters`, broken at spaces or, failing that, after underscores."""
    text = printable(" ".join(text.split()))
    text = text if len(text) <= _MOST_LETTERS else text[: _MOST_LETTERS - 1] + "…"
    lines: list[str] = []
    for line in textwrap.wrap(text, letters, break_long_words=False, break_on_hyphens=False):
        while len(line) > 1.5 * letters:
            cut = line.rfind("_", letters // 2, int(1.5 * letters)) + 1 or letters
            lines.append(line[:cut])
            line = line[cut:]
        lines.append(line)
    return "\n".join(lines)


def text_size_in(text: str, points: float, *, bold: bool = False) -> tuple[float, float]:
    lines = text.split("\n")
    width = max(sum(_advance(letter, bold) for letter in line) for line in lines)
    return width * points / 72, 1.25 * len(lines) * points / 72


@lru_cache(maxsize=1024)
def _advance(letter: str, bold: bool) -> float:
    """The width of a letter as a share of the font size. Measuring whole labels would take much longer."""
    font = FontProperties(family=font_families(letter), size=1, weight="bold" if bold else "normal")
    with warnings.catch_warnings(action="ignore"):  # of a letter that no font has
        pair, bars = (
            text_to_path.get_text_width_height_descent(s, font, False)[0] for s in (f"|{letter}|", "||")
        )
    return 1.03 * float(pair - bars)


def font_families(text: str) -> list[str]:
    """The usual ones, and then an installed font for any letters that DejaVu Sans lacks."""
    others = (_family_with(letter) for letter in text if not letter.isascii())
    return [*mpl.rcParams["font.family"], *dict.fromkeys(filter(None, others))]


@lru_cache(maxsize=4096)
def _family_with(letter: str) -> str | None:
    found = next((family for family in _families() if ord(letter) in _letters_of(family)), None)
    return None if found == _USUAL_FONT else found


@cache
def _families() -> dict[str, str]:
    """Each one's file. The usual one is first, and then those with no serifs. Last Resort has only boxes."""
    fonts = [
        f for f in fontManager.ttflist if f.style == "normal" and not f.name.startswith(("Last Resort", "cm"))
    ]
    fonts.sort(key=lambda f: (f.name != _USUAL_FONT, "Sans" not in f.name, f.name, f.weight == 400, f.fname))
    return {font.name: font.fname for font in fonts}


@cache
def _letters_of(family: str) -> frozenset[int]:
    with suppress(OSError, RuntimeError):  # it has been removed, or can't be scaled
        return frozenset(get_font(_families()[family]).get_charmap())
    return frozenset()


def fitted(text: str, width_in: float, points: float, *, bold: bool = False, most_lines: int = 8) -> str:
    """Text on lines no wider than `width_in`. A word is broken only if it has a line to itself."""

    def fits(line: str) -> bool:
        return text_size_in(line, points, bold=bold)[0] <= width_in

    lines = [""]
    for word in printable(text[:_MOST_LETTERS_FITTED]).split():
        if fits(longer := f"{lines[-1]} {word}".lstrip()):
            lines[-1] = longer
            continue
        lines += [""] * bool(lines[-1])
        for letter in word:
            if lines[-1] and not fits(lines[-1] + letter):
                cut = lines[-1].rfind("_", len(lines[-1]) // 2) + 1 or len(lines[-1])
                lines[-1:] = lines[-1][:cut], lines[-1][cut:]
            lines[-1] += letter
    if len(lines) > most_lines:
        lines[most_lines - 1 :] = [lines[most_lines - 1][:-3] + "…"]
    return "\n".join(lines)


@dataclass(frozen=True)
class Drawing:
    """What is painted on axes that count inches, rightwards and downwards. `key` says how to read it."""

    width_in: float
    height_in: float
    key: str
    paint: Callable[[Axes], None]
