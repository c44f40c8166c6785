"""Run each benchmark in a process of its own, with one BLAS thread, and print Markdown tables."""

import argparse
import os
import subprocess
import sys
import time

MODULES = {
    "small": "batches million table_1 one_solve fixed_costs",
    "methods": "comparisons methods simulated_index geometric_means",
    "large": "dense sparse network shapes million_pairs max_balance tied_certificate",
    "cycles": "mean_cycles million_vertices hard_cycles negative_lengths",
    "reading": "reading reading_memory",
    "panels": "panels trees",
    "evidence": "reconcile dominance",
    "surveys": "surveys",
    "processes": "start_up first_use without_numba many_small",
    "reach": "exact exact_sweep efficient_set mean_error",
}
BENCHMARKS = {name: module for module, names in MODULES.items() for name in names.split()}
ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")


def main():
    parser = argparse.ArgumentParser(prog="tox -e benchmarks --", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(BENCHMARKS))
    parser.add_argument("--network", metavar="FILE", help="win counts, for three benchmarks")
    parser.add_argument("--against", metavar="FOLDER", help="another version, for `first_use`")
    args = parser.parse_args()
    options = {"network": args.network, "reading": args.network, "first_use": args.against}
    options["dominance"] = args.network
    if unknown := set(args.names) - set(BENCHMARKS):
        parser.error(f"there is no benchmark {min(unknown)!r}")
    for name in args.names or BENCHMARKS:
        print(f"\n## {name}\n", flush=True)
        arguments = repr(options[name]) if name in options else ""
        code = f"from {__package__}.{BENCHMARKS[name]} import {name}; {name}({arguments})"
        start = time.perf_counter()
        subprocess.run([sys.executable, "-c", code], env=os.environ | ONE_THREAD, check=True)
        print(f"({name} took {time.perf_counter() - start:.0f} s)", file=sys.stderr)


main()
