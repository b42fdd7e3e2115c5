"""WOMBAT's environment: that of WOMBAT_PYTHON if it is set, and otherwise .venv-wombat, which is made if need be."""

import json
import os
import subprocess
import sys
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path

VERSION = "0.13.5"
HERE = Path(__file__).parent
DINWOODIE = "code_comparison/dinwoodie/project/config"


@cache
def python() -> Path:
    if given := os.environ.get("WOMBAT_PYTHON"):
        return Path(given)
    own = HERE.parent / ".venv-wombat" / "bin" / "python"
    if not own.exists():
        subprocess.run([sys.executable, "-m", "venv", own.parents[1]], check=True)
    subprocess.run([own, "-m", "pip", "install", "--quiet", f"wombat=={VERSION}"], check=True)
    return own


@cache
def library() -> Path:
    """The projects that ship with it."""
    ask = "import importlib.metadata as m; w = m.distribution('wombat'); print(w.version, w.locate_file('library'))"
    version, folder = subprocess.check_output([python(), "-c", ask], text=True).strip().split(" ", 1)
    if version != VERSION:
        raise SystemExit(f"{python()} has WOMBAT {version}. These comparisons are with {VERSION}.")
    return Path(folder)


def command(
    config: Path | str, scratch: Path | str, seed: int, changes: Mapping[str, Mapping[str, object]]
) -> list[str]:
    """For one run. Its last line of output is JSON, and peer_wombat.py explains the arguments."""
    library()
    return [*map(str, (python(), HERE / "peer_wombat.py", config, scratch, seed)), json.dumps(changes)]


def switched(config: Path, seeds: int, switches: Sequence[str]) -> list[str]:
    """For several runs with some rules switched, as peer_rules.py explains."""
    library()
    return [*map(str, (python(), HERE / "peer_rules.py", config, seeds)), *switches]
