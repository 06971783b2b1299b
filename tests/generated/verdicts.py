"""Judge generated paper files, and compare each verdict with the label in the claim's id."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from .sample import claim_ids, mapper

RIGHT_VERDICTS = {"T": ("supported", "reproduced"), "F": ("contradicted", "differs")}
OUTCOMES = ("right", "wrong", "objection", "crash", "inconclusive")
FAILURES = ("wrong", "objection", "crash")
MOST_INCONCLUSIVE = 0.10


@dataclass(frozen=True)
class Result:
    """How the judge did on one claim."""

    path: Path
    id: str
    outcome: str  # One of OUTCOMES.
    detail: str

    def __str__(self) -> str:
        return f"{self.outcome.upper()} {self.path} {self.id}: {self.detail}"


def outcome(row: dict) -> str:
    """Return the outcome of one row of verdicts. An objection is the judge's own paths disagreeing with it."""
    if str(row.get("reason")) == "paths_object":
        return "objection"
    if row["verdict"] in RIGHT_VERDICTS[row["id"][0]]:
        return "right"
    return "inconclusive" if row["verdict"] == "inconclusive" else "wrong"


def judge_claims(path: Path, ids: list[str]) -> list[Result]:
    """Judge some claims of a file. After a crash each is judged alone, to find those that cause it."""
    import epirepro  # Generating must work without the product.

    try:
        rows = epirepro.judge(path, ids, seed=1).to_dict("records")
    except Exception as error:
        crash = f"{type(error).__name__}: {error}"
        if len(ids) == 1:
            return [Result(path, ids[0], "crash", crash)]
        results = [result for one in ids for result in judge_claims(path, [one])]
        if all(result.outcome != "crash" for result in results):
            results.append(Result(path, "(all claims together)", "crash", crash))
        return results
    results = [
        Result(path, row["id"], outcome(row), f"{row['verdict']} ({row['basis']}). {row['note']}") for row in rows
    ]
    judged = {result.id for result in results}
    return results + [Result(path, one, "crash", "The judge returned no row.") for one in ids if one not in judged]


def judge_file(path: Path) -> list[Result]:
    """Judge every claim of one generated paper file."""
    return judge_claims(path, claim_ids(path))


def judge_files(paths: list[Path], processes: int = 1) -> Iterator[Result]:
    """Yield the results of all files in their order, as they come."""
    with mapper(processes) as apply:
        for results in apply(judge_file, paths):
            yield from results


def totals(results: list[Result]) -> str:
    """Return a line that counts the outcomes."""
    counts = Counter(result.outcome for result in results)
    share = counts["inconclusive"] / max(1, len(results))
    listed = ", ".join(f"{counts[name]} {name}" for name in OUTCOMES)
    return f"{len(results)} claims in {len({result.path for result in results})} files: {listed} ({share:.1%})."


def passes(results: list[Result]) -> bool:
    """Whether nothing failed and few enough claims were left open."""
    counts = Counter(result.outcome for result in results)
    return not any(counts[name] for name in FAILURES) and counts["inconclusive"] <= MOST_INCONCLUSIVE * len(results)
