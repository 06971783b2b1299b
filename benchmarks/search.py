"""Points a second of the theorem search, beside another checkout: `python benchmarks/search.py OTHER [--rounds N]`.

Each side searches the same theorems of its own bundled papers, with its own budget. They are theorems that stand, so
no search ends early. A point counts if it met the conditions and had an exponent. The time is the processor's, for the
whole search, after a first one that does the algebra and compiles.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import time
from pathlib import Path

THEOREMS = (
    ("han", "theorem-3"),
    ("lamei", "theorem-1-corrected"),
    ("ma", "theorem-3.5"),
    ("wang", "theorem-3.1"),
    ("wang", "theorem-3.2"),
)


def searched(name: str, theorem: str, seed: int) -> tuple[int, float]:
    """The points and the seconds of one search, by whichever epirepro is on the path."""
    import epirepro
    from epirepro.claims import search

    paper = epirepro.load(name)
    claim = next(claim for claim in paper.document.claims if claim.id == theorem)
    scenario, start = paper.scenario(claim.scenario), time.process_time()
    if hasattr(search, "Search"):
        released = search.Search(claim, scenario, seed)
        outcome, _ = released.conclude(released.explore())
    else:
        from epirepro.claims.case import Case
        from epirepro.claims.evidence import Evidence
        from epirepro.claims.judges import JUDGES

        outcome = JUDGES["theorem"](claim, Case(scenario, Evidence(seed)))
    assert outcome.verdict == "supported", f"{name} {theorem}: {outcome.note}"
    return outcome.details["points"], time.process_time() - start


def in_checkout(checkout: Path, name: str, theorem: str, rounds: int) -> list[list[float]]:
    command = [sys.executable, __file__, str(checkout), "--rounds", str(rounds), "--one", name, theorem]
    variables = os.environ | {"PYTHONPATH": str(checkout / "src"), "OPENBLAS_NUM_THREADS": "1"}
    return json.loads(subprocess.run(command, env=variables, stdout=subprocess.PIPE, check=True).stdout)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("other", type=Path, help="the checkout to compare with")
    parser.add_argument("--rounds", type=int, default=3, help="each has a seed of its own")
    parser.add_argument("--one", nargs=2, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.one:
        print(json.dumps([searched(*options.one, seed) for seed in range(options.rounds + 1)][1:]))
        return
    if not (options.other / "Snakefile").is_file():
        parser.error(f"{options.other} is not a checkout of epirepro")
    from common import hardware, ratio

    print(f"{hardware()}\n{'':28}{'this: points':>14}{'a second':>10}{'other: points':>15}{'a second':>10}{'ratio':>8}")
    for name, theorem in THEOREMS:
        line, rates = f"{name + ' ' + theorem:28}", []
        for checkout, width in ((Path(__file__).parents[1], 14), (options.other, 15)):
            found = in_checkout(checkout, name, theorem, options.rounds)
            rates.append([points / seconds for points, seconds in found])
            line += f"{statistics.median(points for points, _ in found):{width},.0f}"
            line += f"{statistics.median(rates[-1]):10,.0f}"
        print(f"{line}{ratio(*rates):8.1f}", flush=True)


if __name__ == "__main__":
    main()
