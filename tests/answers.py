"""Compare verdicts with known answers. A claim whose id starts with T_ is true, and one with F_ is false."""

from dataclasses import dataclass, field

import epirepro

RIGHT = {"T": ("supported", "reproduced"), "F": ("contradicted", "differs")}


@dataclass
class Score:
    claims: int = 0
    #: The wrong verdicts and the objections of the paths, which both show a fault in a method.
    faults: list[str] = field(default_factory=list)
    #: The reason for each inconclusive verdict, by the names of the file and of the claim.
    open: dict[str, str] = field(default_factory=dict)


def score(files, seed=1):
    result = Score()
    for path in files:
        for row in epirepro.judge(path, seed=seed).itertuples():
            result.claims += 1
            name = f"{row.paper} {row.id}"
            assert row.basis in ("exact", "numerical", "simulated"), name
            assert bool(row.reason) == (row.verdict == "inconclusive"), name
            if row.verdict == "inconclusive" and row.reason != "paths_object":
                result.open[name] = row.reason
            elif row.verdict not in RIGHT[row.id[0]]:
                result.faults.append(f"{name}: {row.verdict}. {row.note}")
    return result
