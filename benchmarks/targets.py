"""The headline ratios of the other scripts, in one run of a few minutes.

Run: python benchmarks/targets.py
"""

import tempfile

import bench_decide
import bench_peer

if __name__ == "__main__":
    bench_decide.threads("case_study", 1000)
    bench_decide.threads("reference_farm", 400)
    bench_decide.growth()
    with tempfile.TemporaryDirectory() as scratch:
        bench_peer.decisions(scratch)
        bench_peer.farm(scratch)
