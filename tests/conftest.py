import contextlib
import gc
import io
import json
import os
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest
from hypothesis import HealthCheck, settings

# As the command does.
gc.set_threshold(200_000, 50, 50)
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

settings.register_profile(
    "seeded",
    max_examples=40,
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)  # before xdist reads the marks
def pytest_collection_modifyitems(items):
    """A file's tests go to one worker, as do all files that use `runs`, so that fixtures are made once."""
    reporting = {item.path for item in items if "runs" in item.fixturenames}
    for item in items:
        group = "runs" if item.path in reporting else item.nodeid.partition("::")[0]
        item.add_marker(pytest.mark.xdist_group(group))


@pytest.fixture(scope="session", autouse=True)
def _own_cache(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("JACKUP_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def shared():
    """Other people's files, which lie beside the checkout and never enter it."""
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("needs the sample files in ../shared")
    return folder


@pytest.fixture(scope="module")
def without_frontier():
    """Every decision searches for safer policies, which changes no advice unless there is a `max_cvar95`."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("decision.analysis.safety.rungs_of", lambda _: [])
        yield


@pytest.fixture
def unpainted(monkeypatch):
    """Charts are laid out, but their PNG files hold one pixel."""
    import numpy as np  # only after its threads are set

    monkeypatch.setattr("jackup.charts.chart_files._pixels", lambda _: np.zeros((1, 1, 4), np.uint8))


@pytest.fixture
def cli(monkeypatch, tmp_path):
    """Runs `jackup ...` in this process, in a scratch folder. Gives `code`, `out`, `err` and `json`."""
    from jackup.cli.app import main

    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("COLUMNS", "100")

    def run(*words):
        monkeypatch.setattr(sys, "argv", ["jackup", *map(str, words)])
        out, err = io.StringIO(), io.StringIO()
        with (
            contextlib.redirect_stdout(out),
            contextlib.redirect_stderr(err),
            pytest.raises(SystemExit) as end,
        ):
            main()
        code = end.value.code or 0
        parsed = json.loads(out.getvalue()) if "--json" in words and code == 0 else None
        return SimpleNamespace(code=code, out=out.getvalue(), err=err.getvalue(), json=parsed)

    return run
