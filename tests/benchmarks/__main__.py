"""Run each benchmark in a process of its own, with one BLAS thread, and print Markdown tables."""

import argparse
import os
import subprocess
import sys

BENCHMARKS = {
    "batches": "small",
    "million": "small",
    "table_1": "small",
    "one_solve": "small",
    "dense": "large",
    "sparse": "large",
    "network": "large",
    "start_up": "processes",
    "first_use": "processes",
    "exact": "reach",
    "mean_error": "reach",
    "methods": "methods",
}
ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")


def main():
    parser = argparse.ArgumentParser(prog="tox -e benchmarks --", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(BENCHMARKS))
    parser.add_argument("--network", metavar="FILE", help="a file of comparisons for `network`")
    args = parser.parse_args()
    if unknown := set(args.names) - set(BENCHMARKS):
        parser.error(f"there is no benchmark {min(unknown)!r}")
    for name in args.names or BENCHMARKS:
        print(f"\n## {name}\n", flush=True)
        arguments = repr(args.network) if name == "network" else ""
        code = f"from {__package__}.{BENCHMARKS[name]} import {name}; {name}({arguments})"
        subprocess.run([sys.executable, "-c", code], env=os.environ | ONE_THREAD, check=True)


main()
