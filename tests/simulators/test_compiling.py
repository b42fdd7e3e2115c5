"""Numba's settings and its cache can't stop a run."""

import os
import subprocess
import sys

import numba
import numpy as np

from simulators.operations.kernel import compiling
from simulators.operations.kernel.compiling import by_reference


def test_the_weather_generators_need_no_cache_folder_and_are_always_compiled():
    script = (
        "from numba.core import caching\n"
        "def refuse(locator): raise PermissionError\n"
        "caching._CacheLocator.ensure_cache_path = refuse\n"
        "import numpy as np\n"
        "from simulators.weather import autoregressive, autoregressive_paper as paper\n"
        "assert autoregressive._cell(np.int8(11), -4.5) == 11 * 4096\n"
        "print(paper._run.stats.cache_path, paper._run(np.eye(2) / 2, np.ones((3, 2)))[-1, 0])\n"
    )
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path), "NUMBA_DISABLE_JIT": "1"}
    run = subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True, text=True)
    assert run.stdout.split() == ["None", "1.75"], run.stderr  # 1 + (1 + 1 / 2) / 2


def test_the_kernel_is_compiled_though_numba_is_told_not_to_and_other_code_is_not(monkeypatch, tmp_path):
    monkeypatch.setattr(numba.config, "DISABLE_JIT", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))

    def last(values):
        referred = by_reference(values)
        return max(referred[len(referred) - 1], 0)

    assert compiling.cached(last)(np.arange(4)) == 3
    assert numba.njit(last) is last
