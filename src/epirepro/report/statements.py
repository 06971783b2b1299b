"""What became of a paper's main conclusions, and of each of its numbered statements."""

from collections.abc import Sequence

from epirepro.claims.ledger import Row, follows_from, is_error, scored
from epirepro.paper.schema.claims.theorem import TheoremClaim
from epirepro.paper.schema.document import Statement
from epirepro.report.content import Badge, Block, Link, Paragraph, Section, Strong, Table, Text, joined
from epirepro.report.digits import counted
from epirepro.report.study import Study
from epirepro.report.verdicts import anchor_of
from epirepro.text.lists import with_and

_FAILS, _NOT_SHOWN = Badge("Fails", "contradicted"), Badge("Not shown", "differs")
_STEP_FAILS, _STANDS = Badge("A step fails", "differs"), Badge("Stands", "supported")
_MISPRINTED = Badge("Stands, misprinted", "supported")
_WHERE_CHECKED = Badge("Stands where checked", "supported")
_PARTLY, _UNDECIDED = Badge("Partly decided", "inconclusive"), Badge("Undecided", "inconclusive")
_UNCHECKED = Badge("Not checkable", "inconclusive")


def _rows(study: Study, statement: Statement) -> list[Row]:
    return [row for name in statement.claims for row in study.rows if row["id"] == name]


def outcome_of(study: Study, statement: Statement) -> Badge:
    rows = _rows(study, statement)
    severities = {row["severity"] for row in rows if is_error(row)}
    open_rows = [row for row in rows if row["verdict"] in ("inconclusive", "needs_data")]
    if not rows:
        return _UNCHECKED
    if "result" in severities:
        return _FAILS
    if "proof" in severities:
        return _NOT_SHOWN if statement.main else _STEP_FAILS
    if open_rows:
        return _UNDECIDED if len(open_rows) == len(rows) else _PARTLY
    if severities:
        return _MISPRINTED
    return _WHERE_CHECKED if statement.unchecked or _at_one_point(study, statement) else _STANDS


def _at_one_point(study: Study, statement: Statement) -> list[str]:
    """The ids of the statement's claims that check a part of it at one scenario's values, and nowhere else.

    Beside a theorem, an example of its conclusion is no such part, and nor is a number or a condition that it meets.
    """
    claims = [claim for claim in study.document.claims if claim.id in statement.claims]
    theorems = [claim for claim in claims if isinstance(claim, TheoremClaim)]
    of_examples = {row["id"] for row in study.rows if row["kind"] == "number" or row["check"] == "inequality"}
    return [
        claim.id
        for claim in claims
        if claim.needs_scenario and claim.check not in ("theorem", "formula", "fit")
        if not (theorems and claim.id in of_examples) and not any(follows_from(own, claim) for own in theorems)
    ]


def main_statements(study: Study) -> list[Statement]:
    """The statements that the file marks as main, or else the paper's theorems."""
    theorems = [row for row in study.rows if row["kind"] == "theorem" and row["origin"] == "paper"]
    return [statement for statement in study.document.statements if statement.main] or [
        Statement(name=row["where"] or row["id"], says=row["says"], main=True, claims=[row["id"]]) for row in theorems
    ]


def headline(study: Study) -> str:
    """Whether the main conclusions stand, and how many errors lie outside them; empty without such conclusions."""
    main = {name for statement in main_statements(study) for name in statement.claims}
    others = sum(is_error(row) and row["id"] not in main for row in scored(study.rows))
    besides = f" {counted(others, 'other claim')} {'is' if others == 1 else 'are'} wrong." if others else ""
    return _tally(study) and _tally(study) + besides


def _tally(study: Study) -> str:
    """The outcomes of the main conclusions, in one sentence."""
    found = [outcome_of(study, statement) for statement in main_statements(study)]
    groups = (
        ((_STANDS, _MISPRINTED), "stands", "stand"),
        ((_WHERE_CHECKED,), "stands where checked", "stand where checked"),
        ((_FAILS,), "fails", "fail"),
        ((_NOT_SHOWN,), "is not shown", "are not shown"),
        ((_PARTLY,), "is partly decided", "are partly decided"),
        ((_UNDECIDED, _UNCHECKED), "is undecided", "are undecided"),
    )
    sizes = [(sum(badge in badges for badge in found), verbs) for badges, *verbs in groups]
    parts = [(size, verbs[size > 1]) for size, verbs in sizes if size]
    if len(parts) == 1:
        subject = {1: "The main conclusion", 2: "Both main conclusions"}.get(len(found))
        return f"{subject or f'All {len(found)} main conclusions'} {parts[0][1]}."
    listed = [f"{size} {verb}" for size, verb in parts]
    return f"Of {len(found)} main conclusions, {with_and(listed)}." if parts else ""


def conclusions(study: Study) -> list[Block]:
    rows: list[list[Text]] = [
        [statement.name, study.prose(statement.says), outcome_of(study, statement)]
        for statement in main_statements(study)
    ]
    return [Paragraph(Strong(headline(study))), Table(["Where", "Conclusion", "Outcome"], rows, (1,))] if rows else []


def coverage_section(study: Study) -> Section:
    statements = study.document.statements
    checked = sum(bool(statement.claims) for statement in statements)
    lead = f"The paper file lists {counted(len(statements), 'statement')} of the paper, and checks {checked} of them, "
    lead += "in whole or in part."
    rows: list[list[Text]] = [
        [statement.name, study.prose(statement.says), outcome_of(study, statement), _evidence(study, statement)]
        for statement in statements
    ]
    table = Table(["Statement", "Says", "Outcome", "Claims, or why it is not checked"], rows, (1, 3))
    return Section("coverage", "Coverage", [Paragraph(lead), table] if rows else [])


def _evidence(study: Study, statement: Statement) -> Sequence[Text]:
    """The statement's claims, those at one set of values set apart, and what is not checked."""
    links = {name: Link(name, paper=study.name, anchor=anchor_of("claim", name)) for name in statement.claims}
    single = _at_one_point(study, statement)
    general = [link for name, link in links.items() if name not in single]
    parts: list[Text] = [[joined(general), "."]] if general else []
    parts += [["At one set of values only: ", joined([links[name] for name in single]), "."]] if single else []
    parts += [study.prose(statement.unchecked)] if statement.unchecked else []
    return [[" " if position else "", part] for position, part in enumerate(parts)]
