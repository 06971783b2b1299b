"""A paper's errors, each once, the gravest first, and each with what still stands."""

from epirepro.claims.ledger import SEVERITIES, Row, is_error, scored
from epirepro.expressions.parser import parse
from epirepro.report.content import Block, Items, Link, Paragraph, Strong, Text, joined
from epirepro.report.study import Study
from epirepro.report.verdicts import anchor_of, claim_of

_KINDS = ("theorem", "number", "behaviour")
#: What stands where the file does not say.
_STANDS = {
    "proof": "The result that this step serves may hold.",
    "misprint": "A misprint leaves the results as they are.",
}


def ranked(study: Study) -> list[Row]:
    """The paper's errors, and its reproduced numbers that do not give the conclusion drawn from them."""
    rows = scored(study.rows)
    failed = [row for row in rows if is_error(row) or (row["verdict"], row["conclusion"]) == ("reproduced", "fails")]
    return sorted(failed, key=lambda row: (SEVERITIES.index(_severity(row)), _KINDS.index(row["kind"])))


def _severity(row: Row) -> str:
    return str(row["severity"] or "result")


def findings(study: Study, most: int) -> list[Block]:
    found = ranked(study)
    items: list[Text] = [
        [
            [Strong(f"{_severity(row).capitalize()}."), " "],
            study.prose(row["finding"]) if row["finding"] else _sentence(study, row),
            _stands(study, row),
            [" ", _link(study, row, f"({row['where'] or row['id']})")],
        ]
        for row in found[:most]
    ]
    blocks: list[Block] = [Items(items, numbered=True)] if items else []
    if len(found) > most:
        rest = Link(f"{len(found) - most} more, none graver", paper=study.name, anchor="claims")
        blocks.append(Paragraph(["The table of claims has ", rest, "."], small=True))
    if not found and study.rows:
        checked = any(row["verdict"] != "needs_data" for row in study.rows)
        blocks.append(
            Paragraph("No error was found among the claims that were checked." if checked else "No claim was checked.")
        )
    rounded = [_link(study, row, row["printed"]) for row in scored(study.rows) if row["severity"] == "rounding"]
    if rounded:
        blocks.append(
            Paragraph(["Within the rounding of the inputs, and no error: ", joined(rounded), "."], small=True)
        )
    return blocks


def _stands(study: Study, row: Row) -> Text:
    # A number's own sentence says whether its conclusion holds.
    stands = row["stands"] or ("" if row["kind"] == "number" else _STANDS.get(row["severity"], ""))
    return [" ", Strong("What stands:"), " ", study.prose(stands)] if stands else ""


def _link(study: Study, row: Row, text: str) -> Link:
    return Link(text, paper=study.name, anchor=anchor_of("claim", row["id"]))


def _sentence(study: Study, row: Row) -> Text:
    claim = claim_of(study, row)
    if row["kind"] == "number":
        ending = {"fails": ", and the conclusion drawn from it fails.", "holds": "; the conclusion still holds."}
        values = f" is printed as {claim.printed} and computed as {claim.computed or 'undefined'}"
        wrong = [entry for entry in (row["details"] or {}).get("entries", []) if not entry["agrees"]]
        others = f" In all, {len(wrong)} of {len(row['details']['entries'])} entries differ." if wrong[1:] else ""
        subject = study.typesetter.expression(parse(row["quantity"])) if wrong else claim.statement
        return [subject, values, ending.get(row["conclusion"], "."), others]
    said: Text = ["“", study.prose(row["says"].rstrip(".")), "”"]
    return [said, " has a counterexample." if row["kind"] == "theorem" else " is contradicted."]
