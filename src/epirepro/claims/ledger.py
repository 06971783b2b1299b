"""The rows of the claims table, and their comparison with the paper file's record."""

import csv
import io
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from epirepro.paper.entries import first_entry
from epirepro.paper.printed import Printed
from epirepro.paper.schema.claims import AnyClaim
from epirepro.paper.schema.claims.base import DESCRIPTIVE_KEYS
from epirepro.paper.schema.claims.formulas import InequalityClaim
from epirepro.paper.schema.claims.numbers import EntriesClaim, NumberClaim
from epirepro.paper.schema.claims.theorem import TheoremClaim, side_of
from epirepro.paper.sentences import sentence_for
from epirepro.reasons import Reason

Row = dict[str, Any]
COLUMNS = (
    *("paper", "id", "kind", "where", "printed", "computed", "verdict", "conclusion", "note"),
    *("basis", "origin", "severity", "same_as", "reason"),
)
ADVERSE = ("differs", "contradicted")
#: The gravest first.
SEVERITIES = ("result", "proof", "misprint", "rounding")
VERDICTS = ("reproduced", "differs", "supported", "contradicted", "inconclusive", "needs_data")
#: The columns of the scoreboard: the verdicts, with the numbers that differ within rounding set apart.
SCORES = ("reproduced", "within_rounding", *VERDICTS[1:])


def rows_of(paper: str, claims: Sequence[AnyClaim], outcomes: Mapping[str, Mapping[str, Any]]) -> list[Row]:
    """A row for each claim, whose outcome takes in its other readings and, for a theorem, the file's own example."""
    rows = []
    for claim in claims:
        if claim.reading_of:
            continue
        outcome = outcomes[claim.id]
        if isinstance(claim, TheoremClaim):
            outcome = _with_example(claim, [other for other in claims if other.same_as == claim.id], outcomes)
        for other in claims:
            if other.reading_of == claim.id:
                outcome = _with_reading(outcome, outcomes[other.id])
        rows.append(row_of(paper, claim, outcome))
    return rows


def _with_example(
    theorem: TheoremClaim, linked: Sequence[AnyClaim], outcomes: Mapping[str, Mapping[str, Any]]
) -> Mapping[str, Any]:
    """The file's own counterexample, a scenario with the conditions and not the conclusion, comes before a search's."""
    searched = outcomes[theorem.id]
    meets = {
        claim.scenario
        for claim in linked
        if isinstance(claim, InequalityClaim)
        and outcomes[claim.id]["verdict"] == "supported"
        and set(theorem.conditions) <= set(claim.holds)
    }
    for claim in linked:
        found = outcomes[claim.id]
        if claim.scenario in meets and found["verdict"] == "contradicted" and follows_from(theorem, claim):
            details = searched["details"] | {"example": claim.scenario}
            note = f"The scenario '{claim.scenario}' meets the conditions and not the conclusion. {found['note']}"
            return {**found, "note": note, "details": details}
    return searched


def follows_from(theorem: TheoremClaim, claim: AnyClaim) -> bool:
    """Whether the claim is one of the theorem's conclusions, or the bare extinction or persistence that they need."""
    unstated = {"id", "scenario", "t_end", *DESCRIPTIVE_KEYS}
    keys = claim.model_dump(exclude=unstated, exclude_defaults=True)
    stated = [part.model_dump(exclude=unstated, exclude_defaults=True) for part in theorem.parts]
    # Convergence is about the ODE in any theorem, and says nothing of the paths with noise.
    needed = [{"check": side_of(part)} for part in theorem.parts if part.check != "converges"]
    return (theorem.system == "sde" or claim.check == "converges") and keys in [*stated, *needed]


def _with_reading(outcome: Mapping[str, Any], reading: Mapping[str, Any]) -> Mapping[str, Any]:
    """Join the outcomes of two readings of one claim. If they differ, the claim is inconclusive."""
    if "needs_data" in (outcome["verdict"], reading["verdict"]):
        return outcome if outcome["verdict"] == "needs_data" else reading
    if outcome["verdict"] == reading["verdict"]:
        return {**outcome, "note": f"{outcome['note']} Another reading agrees: {reading['note']}"}
    note = f"One reading gives {outcome['verdict']}: {outcome['note']} "
    note += f"Another gives {reading['verdict']}: {reading['note']}"
    undecided = {"verdict": "inconclusive", "note": f"{note} {Reason.READING.remedy}", "reason": str(Reason.READING)}
    return {**outcome, **undecided, "computed": None, "interval": None, "conclusion": ""}


def row_of(paper: str, claim: AnyClaim, outcome: Mapping[str, Any]) -> Row:
    """The ledger's row: the claim's wording with its outcome. `finding` and `stands` are shown only if it fails."""
    severity = _severity(claim, outcome)
    failed = severity not in ("", "rounding")
    return {
        "paper": paper,
        "id": claim.id,
        "kind": _kind(claim),
        "check": claim.check,
        "where": claim.where,
        "says": _says(claim),
        **_shown(claim, outcome),
        **outcome,
        "remark": claim.note,
        "basis": outcome.get("basis", ""),
        "reason": outcome.get("reason", ""),
        "origin": claim.origin,
        "severity": severity,
        "same_as": claim.same_as,
        "finding": claim.finding if failed else "",
        "stands": claim.stands if failed else "",
    }


def _says(claim: AnyClaim) -> str:
    """The claim in words. A printed number needs none, since its quantity is shown."""
    return claim.says if _kind(claim) == "number" else sentence_for(claim)


def _kind(claim: AnyClaim) -> str:
    if isinstance(claim, NumberClaim | EntriesClaim):
        return "number"
    return "theorem" if claim.check == "theorem" else "behaviour"


def _shown(claim: AnyClaim, outcome: Mapping[str, Any]) -> dict[str, Any]:
    """The quantity and what is printed for it. Of a vector or matrix, the entry whose value the outcome gives."""
    if not isinstance(claim, EntriesClaim):
        printed = claim.printed if isinstance(claim, NumberClaim) else _says(claim)
        return {"quantity": getattr(claim, "quantity", None), "printed": printed}
    details = outcome["details"]
    entry = details["entries"][details["shown"]] if details else first_entry(claim)._asdict()
    return {"quantity": entry["quantity"], "printed": entry["printed"]}


def _severity(claim: AnyClaim, outcome: Mapping[str, Any]) -> str:
    """What was computed, else what the file says, else what the kind of claim suggests."""
    if outcome["verdict"] not in ADVERSE:
        return ""
    if stated := outcome.get("severity") or claim.severity:
        return str(stated)
    if _kind(claim) == "number":
        return "result" if outcome["conclusion"] == "fails" else "misprint"
    return "proof" if claim.check == "brackets" else "result"


def departure(claim: AnyClaim, row: Row) -> str | None:
    """How the result departs from the claim's record, if it does. Missing data is no departure."""
    record = claim.expect
    if record is None or row["verdict"] == "needs_data":
        return None
    value = row["computed"]
    problems = []
    if row["verdict"] != record.verdict:
        problems.append(f"the verdict is {row['verdict']}, recorded as {record.verdict}")
    if record.conclusion and row["conclusion"] != record.conclusion:
        problems.append(f"the conclusion {row['conclusion'] or 'is missing'}, recorded as '{record.conclusion}'")
    if record.severity and row["severity"] != record.severity:
        problems.append(f"the severity is {row['severity'] or 'missing'}, recorded as {record.severity}")
    if record.value is not None:
        printed = Printed.parse(record.value)
        # The record of an estimate was itself one, so the two may differ by the whole width of the interval.
        slack = row["interval"][1] - row["interval"][0] + float(printed.unit) / 2 if row["interval"] else 0
        if value is None or not (printed.matches(value) or abs(value - printed.value) <= slack):
            problems.append(
                f"the value is {'missing' if value is None else f'{value:.10g}'}, recorded as {record.value}"
            )
    return f"claim '{claim.id}' of {row['paper']} departs from its record: {'; '.join(problems)}" if problems else None


def record_of(row: Row) -> dict[str, Any]:
    """The row as `claims.csv` has it, before its cells are made safe for a spreadsheet."""
    record = {key: row.get(key) for key in COLUMNS} | {key: row.get(key) or "" for key in ("same_as", "reason")}
    return record | {"note": " ".join(filter(None, [row["note"], row["remark"]]))}


def to_csv(rows: Iterable[Row]) -> str:
    """The text of claims.csv, with cells that a spreadsheet cannot take for formulas."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(COLUMNS)
    for row in rows:
        cells = {key: _as_text(str(value)) for key, value in record_of(row).items()}
        cells["computed"] = "" if row["computed"] is None else f"{row['computed']:.12g}"
        if row["kind"] == "number":
            cells["printed"] = _as_number(row["printed"])
        writer.writerow(cells.values())
    return text.getvalue()


def _as_text(cell: str) -> str:
    """A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first."""
    cell = " ".join(cell.split())
    return f"'{cell}" if cell.startswith(("=", "+", "-", "@")) else cell


def _as_number(printed: str) -> str:
    """The digits as typed, or in the form 2.65E-8 if they were typed in a way that only a reader understands."""
    try:
        float(printed)
    except ValueError:
        return str(Printed.parse(printed).digits)
    return printed


def score_of(row: Row) -> str:
    return "within_rounding" if row.get("severity") == "rounding" else str(row["verdict"])


def is_error(row: Row) -> bool:
    return score_of(row) in ADVERSE


def scored(rows: Sequence[Row], origin: str = "paper") -> list[Row]:
    """The rows of one paper that count: those of this origin, less those that repeat another's error."""
    errors = {row["id"] for row in rows if is_error(row)}
    own = [row for row in rows if row.get("origin", "paper") == origin]
    return [row for row in own if not (is_error(row) and row.get("same_as") in errors)]


def counts(rows: Sequence[Row], origin: str = "paper") -> dict[str, int]:
    """One paper's line of the scoreboard."""
    found = Counter(map(score_of, scored(rows, origin)))
    return {score: found[score] for score in SCORES}
