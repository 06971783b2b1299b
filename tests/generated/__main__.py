"""Generate paper files with labelled claims, judge them, and list every verdict that is not right."""

import argparse
import sys
from pathlib import Path

from . import generate, judge_files, passes, totals


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m generated", description=__doc__)
    parser.add_argument("--seed", type=int, required=True)
    parser.add_argument("--claims", type=positive, default=2000, help="the fewest claims to generate")
    parser.add_argument("--processes", type=positive, default=1)
    parser.add_argument("--out", type=Path, required=True, help="the folder of paper files; those in it are reused")
    parser.add_argument("--no-judge", action="store_true", help="only write the files")
    arguments = parser.parse_args()

    paths = generate(arguments.seed, arguments.claims, arguments.out, arguments.processes)
    print(f"{len(paths)} paper files are in {arguments.out}.", flush=True)
    if arguments.no_judge:
        return 0
    results = []
    for result in judge_files(paths, arguments.processes):
        results.append(result)
        if result.outcome != "right":
            print(result, flush=True)
    print(totals(results))
    return 0 if passes(results) else 1


if __name__ == "__main__":
    sys.exit(main())
