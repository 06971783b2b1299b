"""Judge a paper file, and compare its verdicts with those of a rewritten one."""

from dataclasses import dataclass, field
from pathlib import Path

import epirepro

#: Whether each verdict that decides a claim finds it true.
TRUTH = {"supported": True, "reproduced": True, "contradicted": False, "differs": False}
#: The judge gives this reason when simulated paths object to a verdict that it had derived.
OBJECTION = "paths_object"


@dataclass(frozen=True)
class Verdict:
    paper: str
    id: str
    verdict: str
    basis: str
    note: str
    reason: str

    def __str__(self) -> str:
        return f"{self.paper} {self.id}: {self.verdict} ({self.basis}). {self.note}"


@dataclass
class Comparison:
    """What a rewrite did to the verdicts. The lists hold the verdicts after it."""

    #: The number of claims in the rewritten files, and how many of those were decided before.
    claims: int = 0
    decided: int = 0
    reversed: list[Verdict] = field(default_factory=list)
    lost: list[Verdict] = field(default_factory=list)
    gained: list[Verdict] = field(default_factory=list)
    objections: list[Verdict] = field(default_factory=list)
    crashes: list[str] = field(default_factory=list)

    def __add__(self, other: "Comparison") -> "Comparison":
        return Comparison(**{name: value + getattr(other, name) for name, value in vars(self).items()})


def judge_file(path: Path, seed: int = 1) -> dict[str, Verdict]:
    """Return the verdict on each claim of a file, by its id."""
    verdicts = {}
    for row in epirepro.judge(path, seed=seed).to_dict("records"):
        verdicts[row["id"]] = Verdict(path.stem, row["id"], row["verdict"], row["basis"], row["note"], row["reason"])
    return verdicts


def objections(verdicts: dict[str, Verdict]) -> list[Verdict]:
    return [verdict for verdict in verdicts.values() if verdict.reason == OBJECTION]


def compare(before: dict[str, Verdict], after: dict[str, Verdict]) -> Comparison:
    """Compare the verdicts on the claims that a rewrite kept."""
    comparison = Comparison(claims=len(after), objections=objections(after))
    for name, verdict in after.items():
        old, new = TRUTH.get(before[name].verdict), TRUTH.get(verdict.verdict)
        if old is None:
            if new is not None:
                comparison.gained.append(verdict)
            continue
        comparison.decided += 1
        if new is None:
            comparison.lost.append(verdict)
        elif new != old:
            comparison.reversed.append(verdict)
    return comparison
