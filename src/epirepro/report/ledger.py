"""The ledger of all claims, for the repository. It leaves out the digits that another machine could change."""

import re
from collections.abc import Sequence

from epirepro.claims.ledger import Row
from epirepro.errors import InputError
from epirepro.report.content import Block, Code, Heading, Items, Page, Paragraph, Section, Strong, Table, Text, joined
from epirepro.report.digits import number
from epirepro.report.pages import citation, readings
from epirepro.report.study import Study
from epirepro.report.verdicts import claim_of, label_of, meanings, scoreboard, tally

REGENERATE = "snakemake --cores 8 ledger_page"


def ledger_page(studies: Sequence[Study]) -> Page:
    rows = [row for study in studies for row in study.rows]
    if waiting := [row for row in rows if row["verdict"] == "needs_data"]:
        raise InputError(
            f"the ledger would be incomplete: claim '{waiting[0]['id']}' of {waiting[0]['paper']} needs an observed "
            "series; put it in the folder that EPIREPRO_DATA names, and run again"
        )
    board = scoreboard(studies)
    scores: list[list[Text]] = [[score.paper, *score.counts] for score in board.scores]
    lead: list[Block] = [
        Paragraph(["Every claim of the bundled papers, with its verdict. ", Code(REGENERATE), " writes this page."]),
        Paragraph(
            "Values other than printed numbers are shown to two digits. The report that a run writes has the "
            "intervals, the evidence for each verdict and the figures."
        ),
        Table(["Paper", *(label for _, label in board.verdicts)], [*scores, ["All papers", *map(str, board.totals)]]),
    ]
    return Page("Replication ledger", "", lead, [*map(_paper, studies), meanings()])


def _paper(study: Study) -> Section:
    numbers = [_number(study, row) for row in study.rows if row["kind"] == "number"]
    others = [_statement(row) for row in study.rows if row["kind"] != "number"]
    blocks = [Paragraph(Strong(study.title)), *citation(study), Paragraph(tally(study.rows))]
    if found := [row["finding"] for row in study.rows if row["finding"]]:
        blocks += [Heading("Findings"), Items(found)]
    if numbers:
        header = ["Id", "Where", "Quantity", "Printed", "Computed", "Verdict", "Note"]
        blocks += [Heading("Printed numbers"), Table(header, numbers)]
    if others:
        header = ["Id", "Where", "Claim", "Value", "Verdict", "Note"]
        blocks += [Heading("Statements and theorems"), Table(header, others)]
    for section in readings(study):
        blocks += [Heading(section.title), *section.blocks] if section.blocks else []
    return Section(study.name, study.short_title, blocks)


def _verdict(row: Row) -> Text:
    label = label_of(row["verdict"])
    conclusion = f"; conclusion {row['conclusion']}" if row["conclusion"] else ""
    return [Strong(label) if row["verdict"] in ("differs", "contradicted") else label, conclusion]


def _number(study: Study, row: Row) -> list[Text]:
    # A value with an interval is an estimate, and its note quotes it in full.
    exact = not row["interval"]
    computed = claim_of(study, row).computed if exact else _rough(row["computed"])
    diagnosis = re.sub(r"^Computed \S+, printed \S+( The conclusion .*?(holds|fails)\.)? ?", "", row["note"])
    notes = [diagnosis if exact and row["verdict"] == "differs" else "", row["remark"]]
    quantity = Code(" ".join(row["quantity"].split()))
    return [Code(row["id"]), row["where"], quantity, row["printed"], computed, _verdict(row), _spaced(notes)]


def _statement(row: Row) -> list[Text]:
    # An inconclusive estimate may not even have a first digit.
    shown = row["computed"] is not None and row["verdict"] != "inconclusive"
    value = f"{row['measure']}: {_rough(row['computed'])}" if shown else ""
    searched = row["kind"] == "theorem" and row["verdict"] == "supported"
    notes = ["A search found no counterexample." if searched else "", row["remark"]]
    return [Code(row["id"]), row["where"], row["says"], value, _verdict(row), _spaced(notes)]


def _rough(value: float) -> str:
    """Rounded twice, so that rounding error cannot decide which way an exact 0.575 goes."""
    return number(float(f"{value:.6g}"), 2)


def _spaced(notes: Sequence[str]) -> Text:
    return joined([note for note in notes if note], " ")
