"""Claims, the scoreboard, and what the verdicts mean."""

import re
from collections.abc import Sequence
from urllib.parse import quote

from epirepro.claims.ledger import SCORES, Row, counts, is_error, score_of, scored
from epirepro.expressions.parser import parse
from epirepro.numerics.estimates import ERROR_RATE
from epirepro.paper.printed import Printed
from epirepro.report.content import (
    Block,
    Claim,
    Items,
    Link,
    Paragraph,
    Score,
    Scoreboard,
    Section,
    Strong,
    Text,
    joined,
)
from epirepro.report.digits import digits_for, number
from epirepro.report.study import Study

LEVEL = f"{100 * (1 - ERROR_RATE):g}\xa0%"
#: The triangle of a covariance of ten states.
_MOST_ENTRIES = 55
_MEANINGS = {
    "reproduced": "The computed value rounds or truncates to the printed digits. There is no other tolerance.",
    "within_rounding": "It does not, but it does for inputs that print as the paper's do, or lie in a range that the "
    "paper gives. That is no error.",
    "differs": "Rounding does not explain it. Whether the conclusion drawn from it still holds is stated apart.",
    "supported": f"Exact arithmetic, or an estimate with its {LEVEL} interval, agrees with the claim.",
    "contradicted": "Exact arithmetic, an estimate with its interval, or a counterexample rules the claim out.",
    "inconclusive": "The evidence settles the claim neither way.",
    "needs_data": "The observed series was not at hand, so the claim was not checked.",
}
_SEVERITIES = (
    "An error in a result makes a statement of the paper false. One in a proof breaks a step, and the result that it "
    "serves may hold. A misprint changes no result. The scoreboard counts the paper's own claims, and an error once "
    "however many claims show it. A conclusion stands if every claim that checks it is supported."
)
_LIMITS = (
    "A verdict is about a claim as it is written in the paper file, with the assumed values and errata listed there. "
    "Supported is not proved: a simulation has a finite horizon, and a search for counterexamples covers only the "
    "ranges that it states. A number that differs need not change any conclusion, and a diagnosis is an inference, "
    "not something that the authors have confirmed. No verdict says whether a model describes a real epidemic, "
    "or whether a paper is sound as a whole."
)


def label_of(verdict: str) -> str:
    return verdict.replace("_", " ").capitalize()


def anchor_of(kind: str, name: str) -> str:
    return f"{kind}-{quote(name, safe='').replace('%', '~')}"


def claim_of(study: Study, row: Row) -> Claim:
    is_number, value, interval = row["kind"] == "number", row["computed"], row["interval"]
    digits = max(Printed.parse(row["printed"]).significant + 1, 6) if is_number else 4
    if interval and value is not None:
        digits = digits_for(value, (interval[1] - interval[0]) / 2)
    statement: Text = study.prose(row["says"])
    if is_number:
        quantity = study.typesetter.expression(parse(row["quantity"]))
        statement = [quantity, ": ", statement] if row["says"] else quantity
    is_repeat = row["id"] not in {other["id"] for other in scored(study.rows, row["origin"])}
    entries = (row["details"] or {}).get("entries", []) if is_number else []
    measure = f"one of {len(entries)} entries" if len(entries) > 1 else study.prose(row["measure"])
    qualifiers = [row["severity"] if is_error(row) else "", row["conclusion"] and f"conclusion {row['conclusion']}"]
    return Claim(
        id=row["id"],
        anchor=anchor_of("claim", row["id"]),
        where=row["where"],
        statement=statement,
        printed=row["printed"] if is_number else "",
        computed="" if value is None else number(value, digits),
        measure="" if value is None else measure,
        interval=", ".join(number(end, digits) for end in interval or ()),
        verdict=score_of(row),
        label=label_of(score_of(row)),
        conclusion="; ".join(filter(None, qualifiers)),
        notes=_notes(study, row, entries, is_repeat),
        counted=not is_repeat,
    )


def _notes(study: Study, row: Row, entries: Sequence[Row], is_repeat: bool) -> Text:
    notes: list[Text] = [study.prose(note) for note in (_note(study, row), row["remark"]) if note]
    if len(entries) > 1:
        notes.append(_entries(study, entries))
    if row["departure"]:
        notes.append(f"This result departs from the record in the paper file: {row['departure']}.")
    if is_repeat:
        same = Link(row["same_as"], paper=study.name, anchor=anchor_of("claim", row["same_as"]))
        notes.append(["It is the same error as ", same, ", and counts once."])
    return joined(notes, " ")


def _entries(study: Study, entries: Sequence[Row]) -> Text:
    """Each number of a vector or matrix, as computed and as printed."""
    parts: list[Text] = []
    for entry in entries[:_MOST_ENTRIES]:
        digits = max(Printed.parse(entry["printed"]).significant + 1, 6)
        values = f"{number(entry['computed'], digits)} ({entry['printed']})"
        quantity = study.prose.typesetter.expression(parse(entry["quantity"]))
        parts.append([quantity, " ", values if entry["agrees"] else Strong(values)])
    rest = f"; and {len(entries) - len(parts)} more." if len(entries) > len(parts) else "."
    return ["Computed (printed): ", joined(parts, "; "), rest]


def _note(study: Study, row: Row) -> str:
    if row["verdict"] == "needs_data":  # its own note names folders of this machine
        return f"The observed series is missing: {', '.join(study.missing_series)}."
    if row["verdict"] == "reproduced" and row["conclusion"] and "conclusion" not in row["note"]:
        (claim,) = (claim for claim in study.document.claims if claim.id == row["id"])
        return f"{row['note']} The conclusion '{getattr(claim, 'conclusion', '')}' {row['conclusion']}."
    return re.sub(r"^Computed \S+, printed \S+\. ", "", row["note"])  # both stand right above the note


def scoreboard(studies: Sequence[Study]) -> Scoreboard:
    totals = {score: sum(counts(study.rows)[score] for study in studies) for score in SCORES}
    shown = [verdict for verdict in SCORES if totals[verdict]]
    scores = []
    for study in studies:
        found = counts(study.rows)
        links = [Link(str(found[verdict]), paper=study.name, anchor="claims", verdict=verdict) for verdict in shown]
        scores.append(Score(Link(study.short_title, paper=study.name), study.document.title, links))
    return Scoreboard([(verdict, label_of(verdict)) for verdict in shown], scores, [totals[v] for v in shown])


def tally(studies: Sequence[Study], origin: str = "paper") -> str:
    """The counts as one or two sentences."""
    rows = [row for study in studies for row in scored(study.rows, origin)]
    sentences = []
    for kind, is_number in (("Printed numbers", True), ("Statements and theorems", False)):
        scores = [score_of(row) for row in rows if (row["kind"] == "number") == is_number]
        found = {score: scores.count(score) for score in SCORES}
        words = {
            "within_rounding": "within rounding",
            "differs": "not reproduced",
            "needs_data": "not checked for want of data",
        }
        if parts := [f"{count} {words.get(verdict, verdict)}" for verdict, count in found.items() if count]:
            sentences.append(f"{kind}: {', '.join(parts)}.")
    return " ".join(sentences) or "There are no claims to check."


def meanings() -> Section:
    items: list[Text] = [[Strong(f"{label_of(verdict)}."), " ", meaning] for verdict, meaning in _MEANINGS.items()]
    blocks: list[Block] = [
        Items(items),
        Paragraph([Strong("How grave, and how many."), " ", _SEVERITIES]),
        Paragraph([Strong("What a verdict does not mean."), " ", _LIMITS]),
    ]
    return Section("verdicts", "How to read the verdicts", blocks)
