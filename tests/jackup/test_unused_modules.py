"""The command spares itself what pgmpy loads for work that jackup never asks of it."""

import subprocess
import sys

SCRIPT = """
import sys
from jackup.cli.unused import put_off_unused_modules
put_off_unused_modules()

import networks
diagram = networks.InfluenceDiagram()
diagram.add_chance("sea", ["calm", "rough"], [0.7, 0.3])
diagram.add_decision("vessel", ["sail", "wait"], parents=["sea"])
diagram.add_utility("gain", [[100, 0], [-200, 0]], parents=["sea", "vessel"])
print(round(networks.solve(diagram).expected_utility), type(diagram.network()).__name__)
print("sklearn" in sys.modules, "scipy.stats" in sys.modules)

from pgmpy.models import LinearGaussianBayesianNetwork
print(list(LinearGaussianBayesianNetwork([("a", "b")]).edges), "scipy.stats" in sys.modules)
from pgmpy.factors import FactorDict
print(FactorDict.from_dataframe.__name__)
"""


def test_pgmpy_solves_without_its_statistics_and_loads_them_when_they_are_called():
    done = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True, check=True)
    assert done.stdout.splitlines() == [
        "70 DiscreteBayesianNetwork",
        "False False",
        "[('a', 'b')] True",
        "from_dataframe",
    ]
