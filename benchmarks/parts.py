"""One fit and the default scheme, side by side with another checkout: `python benchmarks/parts.py OTHER`.

Each side keeps a process, and the two take turns. The times are the processor's, after a first turn that compiles.
"""

import argparse
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from common import engine, hardware, ratio, workload

import epirepro
from epirepro.observed.calibrate import fit_of
from epirepro.observed.sources import series_of

#: Each case, with its number of rounds.
CASES = {"july_2020": 3, "march_2021": 3, "july_2021": 3, "october_2021": 3, "splitting": 25}


def fit(name: str) -> Callable[[], object]:
    """One of Ma's fits with its intervals, by whichever epirepro is on the path."""
    paper = epirepro.load("ma")
    with tempfile.TemporaryDirectory() as folder:
        series = series_of(paper.document.series["india"], paper.folder, Path(folder))
    if isinstance(series, str):
        sys.exit(series)
    return lambda: fit_of(paper, name, series, paper.source_values(name))


def serve() -> None:
    """Run each case that is named on the standard input, and print its seconds."""
    cases = {name: engine(workload(name), 512) if name == "splitting" else fit(name) for name in CASES}
    for line in sys.stdin:
        start = time.process_time()
        cases[line.strip()]()
        print(time.process_time() - start, flush=True)


def seconds_of(side: subprocess.Popen, case: str) -> float:
    print(case, file=side.stdin, flush=True)
    return float(side.stdout.readline())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, help="the checkout to compare with")
    parser.add_argument("--serve", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.serve:
        return serve()
    if not (options.other / "Snakefile").is_file():
        parser.error(f"{options.other} is not a checkout of epirepro")
    sides = [
        subprocess.Popen(
            [sys.executable, __file__, str(checkout), "--serve"],
            env=os.environ | {"PYTHONPATH": str(checkout / "src"), "OPENBLAS_NUM_THREADS": "1"},
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            text=True,
        )
        for checkout in (Path(__file__).parents[1], options.other)
    ]
    print(f"{hardware()}\n{'':16}{'this':>10}{'other':>10}  times as fast")
    for case, rounds in CASES.items():
        turns = [[seconds_of(side, case) for side in sides] for _ in range(rounds + 1)][1:]
        this, other = map(list, zip(*turns, strict=True))
        print(f"{case:16}{statistics.median(this):8.3f} s{statistics.median(other):8.3f} s{ratio(other, this):7.2f}")
    for side in sides:
        side.communicate()


if __name__ == "__main__":
    main()
