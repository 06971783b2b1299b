"""Judge a paper's claims in memory, and give each row as soon as all that it takes in is known."""

from collections.abc import Callable, Sequence
from typing import Any

from epirepro.claims.ledger import Row
from epirepro.errors import InputError, suggestion
from epirepro.paper.paper import Paper
from epirepro.paper.schema.claims.base import Claim
from epirepro.settings import Settings
from epirepro.workflow.memory import memory_store
from epirepro.workflow.plan import PaperPlan
from epirepro.workflow.stages.ledger import whole_rows
from epirepro.workflow.workers import run_steps


def verdicts(
    paper: Paper,
    ids: Sequence[str] | None,
    settings: Settings,
    processes: int = 1,
    on_row: Callable[[Row], None] = lambda _: None,
) -> list[Row]:
    """The rows of these claims, by default of all, in the file's order. `on_row` gets each when it is reached."""
    known = {claim.id: claim for claim in paper.document.claims}
    for name in ids or []:
        if name not in known:
            raise InputError(f"unknown claim '{name}'{suggestion(name, known)}")
    wanted = {known[name].reading_of or name for name in (known if ids is None else ids)}
    parts = {name: [claim for claim in known.values() if _is_part_of(claim, known[name])] for name in wanted}
    outcomes: dict[str, dict[str, Any]] = {}
    rows: dict[str, Row] = {}

    def take(judged: str, outcome: dict[str, Any]) -> None:
        outcomes[judged] = outcome
        for name in known:
            if name in wanted and name not in rows and all(claim.id in outcomes for claim in parts[name]):
                found = whole_rows(paper.name, parts[name], outcomes, next(iter(paper.document.scenarios)))
                rows[name] = next(row for row in found if row["id"] == name)
                on_row(rows[name])

    needed = {claim.id for own in parts.values() for claim in own}
    if any(known[name].check == "number" for name in needed):  # one that differs is explained beside those that agree
        numbers = [claim for claim in known.values() if claim.check == "number"]
        needed |= {claim.id for claim in numbers if not paper.calibrated_by(claim.scenario)}
    steps = PaperPlan(paper, settings, needed).judging_specs()
    with memory_store(steps) as store:
        store.listener = take
        run_steps(steps, store, processes)
    return [rows[name] for name in known if name in wanted]


def _is_part_of(claim: Claim, row: Claim) -> bool:
    """Whether a row takes this claim in: as itself, as another reading or, for a theorem, as the file's own example."""
    return row.id in (claim.id, claim.reading_of) or (row.check == "theorem" and claim.same_as == row.id)
