"""Rewrite paper files, judge them before and after, and list the verdicts that changed."""

import argparse
import traceback
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from itertools import islice
from multiprocessing import get_context
from pathlib import Path

from rewrites import documents
from rewrites.catalogue import REWRITES
from rewrites.files import KNOWN, rewrite_file
from rewrites.verdicts import Comparison, Verdict, compare, judge_file, objections

#: The run fails if this share of the decided verdicts, over all rewrites, becomes inconclusive.
LOST_LIMIT = 0.03
#: The verdicts on a file, or the message of its crash.
Result = dict[str, Verdict] | str


def main() -> int:
    arguments = _arguments()
    names = list(dict.fromkeys(arguments.only))
    written = [rewrite_file(name, path, arguments.out) for name in names for path in arguments.files]
    print(f"Wrote {len(written)} files to {arguments.out}.")
    _print_left_out(names, arguments.files)
    if arguments.no_judge:
        return 0

    results = _results([*arguments.files, *written], arguments.processes)
    originals = list(islice(results, len(arguments.files)))
    comparisons = {"original": sum(map(_faults, originals), Comparison())}
    _print_changes("original", comparisons["original"])
    for name in names:
        rewritten = islice(results, len(originals))
        comparisons[name] = sum(map(_compared, originals, rewritten), Comparison())
        _print_changes(name, comparisons[name])

    total = sum(comparisons.values(), Comparison())
    _print_totals(comparisons | {"total": total})
    lost_share = len(total.lost) / max(total.decided, 1)
    print(f"\n{100 * lost_share:.2f} % of the decided verdicts are lost; the limit is {100 * LOST_LIMIT:g} %.")
    return int(bool(total.reversed or total.objections or total.crashes) or lost_share >= LOST_LIMIT)


def _arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m rewrites", description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, metavar="FILE", help="by default the known suite")
    parser.add_argument("--out", type=Path, required=True, metavar="FOLDER", help="where the rewritten files go")
    parser.add_argument("--processes", type=int, default=1, help="how many files are judged at once")
    parser.add_argument("--only", nargs="+", action="extend", default=[], metavar="NAME", help=", ".join(REWRITES))
    parser.add_argument("--no-judge", action="store_true", help="only write the files")
    arguments = parser.parse_args()
    # Files that follow the names of --only arrive among them.
    arguments.files += [Path(word) for word in arguments.only if word not in REWRITES]
    arguments.only = [word for word in arguments.only if word in REWRITES] or list(REWRITES)
    arguments.files = arguments.files or KNOWN
    for path in arguments.files:
        if not path.is_file():
            parser.error(f"'{path}' is neither a file nor one of the rewrites {', '.join(REWRITES)}")
    if len({path.name for path in arguments.files}) < len(arguments.files):
        parser.error("two files have the same name, so their rewrites would overwrite each other")
    if arguments.processes < 1:
        parser.error("--processes must be at least 1")
    return arguments


def _result(path: Path) -> Result:
    try:
        return judge_file(path)
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)[-1]
        return f"{path}: {type(error).__name__}: {error} ({Path(place.filename).name}:{place.lineno})"


def _results(paths: list[Path], processes: int) -> Iterator[Result]:
    if processes == 1:
        yield from map(_result, paths)
        return
    with ProcessPoolExecutor(processes, mp_context=get_context("spawn")) as pool:
        yield from pool.map(_result, paths)


def _faults(result: Result) -> Comparison:
    """Return what is wrong with a result in itself, whatever it is compared with."""
    if isinstance(result, str):
        return Comparison(crashes=[result])
    return Comparison(objections=objections(result))


def _compared(before: Result, after: Result) -> Comparison:
    if isinstance(before, str) or isinstance(after, str):
        return _faults(after)
    return compare(before, after)


def _print_left_out(names: list[str], paths: list[Path]) -> None:
    originals = [documents.read(path) for path in paths]
    for name in names:
        reasons = Counter(reason for document in originals for reason in REWRITES[name].left_out(document).values())
        for reason, count in reasons.items():
            print(f"{name} leaves out {count} of the claims: {reason}.")


def _print_changes(name: str, comparison: Comparison) -> None:
    groups = {
        "REVERSED": comparison.reversed,
        "OBJECTION": comparison.objections,
        "CRASH": comparison.crashes,
        "lost": comparison.lost,
        "gained": comparison.gained,
    }
    lines = [f"  {label} {item}" for label, items in groups.items() for item in items]
    print(f"\n{name}", *(lines or ["  nothing to report"]), sep="\n", flush=True)


def _print_totals(comparisons: dict[str, Comparison]) -> None:
    row = "{:<16}" + "{:>11}" * 7
    print("\n" + row.format("", "claims", "decided", "reversed", "lost", "gained", "objections", "crashes"))
    for name, item in comparisons.items():
        counts = map(len, (item.reversed, item.lost, item.gained, item.objections, item.crashes))
        print(row.format(name, item.claims, item.decided, *counts))
