"""The findings that matter most, in plain words."""

from collections.abc import Sequence
from dataclasses import dataclass

from epirepro.claims.ledger import Row
from epirepro.report.content import Block, Items, Link, Paragraph, Strong, Text, joined
from epirepro.report.study import Study
from epirepro.report.verdicts import anchor_of, claim_of

#: In the order of their weight.
_FALSE_THEOREM, _FAILED_CONCLUSION, _CONTRADICTED, _DIFFERS = range(4)
_MOST = 12


@dataclass
class _Finding:
    rank: int
    study: Study
    row: Row
    text: Text


def findings(studies: Sequence[Study], name_papers: bool) -> list[Block]:
    found = sorted((finding for study in studies for finding in _findings(study)), key=lambda finding: finding.rank)
    if not found:
        checked = any(row["verdict"] != "needs_data" for study in studies for row in study.rows)
        return [Paragraph("No claim differs or is contradicted." if checked else "No claim was checked.")]
    items: list[Text] = []
    for finding in found[:_MOST]:
        study, row = finding.study, finding.row
        link = Link(f"({row['where'] or row['id']})", paper=study.name, anchor=anchor_of("claim", row["id"]))
        items.append([[Strong(study.short_title + ":"), " "] if name_papers else [], finding.text, " ", link])
    cut = f"These are the first {_MOST} of {len(found)} findings. The tables of claims hold them all."
    rest = [Paragraph(cut, small=True)] * (len(found) > _MOST)
    return [Items(items, numbered=True), *rest]


def other_contradictions(study: Study) -> list[Block]:
    """Links to the contradicted claims that are no headline."""
    headlines = {finding.row["id"] for finding in _findings(study)}
    others = [row for row in study.rows if row["verdict"] == "contradicted" and row["id"] not in headlines]
    links = [Link(row["id"], paper=study.name, anchor=anchor_of("claim", row["id"])) for row in others]
    return [Paragraph(["Also contradicted: ", joined(links), "."])] if links else []


def _rank(row: Row) -> int:
    if row["kind"] == "number":
        return _FAILED_CONCLUSION if row["conclusion"] == "fails" else _DIFFERS
    return _FALSE_THEOREM if row["kind"] == "theorem" else _CONTRADICTED


def _findings(study: Study) -> list[_Finding]:
    """A file that words any finding has chosen its headlines; only the two gravest kinds are added to them."""
    failed = [
        row for row in study.rows if row["verdict"] in ("differs", "contradicted") or row["conclusion"] == "fails"
    ]
    chosen = any(row["finding"] for row in failed)
    slips = [row for row in failed if _rank(row) == _DIFFERS and not row["finding"]]
    found = [
        _Finding(_rank(row), study, row, row["finding"] or _sentence(study, row))
        for row in failed
        if row["finding"] or _rank(row) < (_CONTRADICTED if chosen else _DIFFERS)
    ]
    if slips:
        more = f"{len(slips)} printed numbers differ. For example, " if len(slips) > 1 else ""
        found.append(_Finding(_DIFFERS, study, slips[0], [more, _sentence(study, slips[0])]))
    return found


def _sentence(study: Study, row: Row) -> Text:
    claim = claim_of(study, row)
    if row["kind"] == "number":
        ending = {"fails": ", and the conclusion drawn from it fails.", "holds": "; the conclusion still holds."}
        values = f" is printed as {claim.printed} and computed as {claim.computed or 'undefined'}"
        return [claim.statement, values, ending.get(row["conclusion"], ".")]
    said = f"“{row['says'].rstrip('.')}”" if row["says"] else f"The claim '{row['id']}'"
    return f"{said} has a counterexample." if row["kind"] == "theorem" else f"{said} is contradicted."
