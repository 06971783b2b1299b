"""What all claims on the behaviour of paths share: the part of the model that they are about, and the paths' say."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from epirepro.claims.behaviour.objections import to_the_long_run
from epirepro.claims.case import Case
from epirepro.claims.outcome import Outcome
from epirepro.reasons import Reason

#: It gives what plain paths do that an outcome rules out, as a clause; None if they do nothing of the kind.
Objection = Callable[[Case, Outcome], str | None]


def part_about(case: Case, expressions: Sequence[str] = ()) -> Case:
    """The part of the model that these expressions are about, by default that of the infected."""
    subjects = case.subjects(expressions) or [case.infected]
    if any(subject.depends_on_regime for subject in subjects):
        return case
    return case.about(k for subject in subjects for k in subject.states)


def on_survival(case: Case, _: Outcome) -> str | None:
    """The objection that applies to any claim about the long run."""
    return to_the_long_run(case)


def unless_paths_object(case: Case, outcome: Outcome, objection: Objection = on_survival) -> Outcome:
    """The outcome that reasoning gave, or an inconclusive one with both sides if plain paths contradict it."""
    clause = None if outcome.verdict == "inconclusive" or case.evidence.is_cursory else objection(case, outcome)
    if clause is None:
        return outcome
    note = f"The reasoning and the paths disagree. By the reasoning the claim is {outcome.verdict}: {outcome.note}"
    return replace(outcome, verdict="inconclusive", note=f"{note} But {clause}.", reason=Reason.PATHS_OBJECT)
