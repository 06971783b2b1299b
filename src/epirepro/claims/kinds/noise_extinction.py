"""The disease dies out with the noise, and would not without it."""

from epirepro.analysis.reproduction import reproduction_number
from epirepro.claims.behaviour.survival import extinction
from epirepro.claims.case import Case
from epirepro.claims.kinds.behaviour import part_about, unless_paths_object
from epirepro.claims.outcome import Outcome, decided, weakest_basis
from epirepro.errors import UndefinedError
from epirepro.paper.schema.claims.behaviour import NoiseExtinctionClaim

_WITH_NOISE = {"supported": "dies out", "contradicted": "still persists", "inconclusive": "may or may not die out"}


def judge(_: NoiseExtinctionClaim, whole: Case) -> Outcome:
    case = part_about(whole)
    return unless_paths_object(case, _with_and_without_noise(case))


def _with_and_without_noise(case: Case) -> Outcome:
    """The claim needs both: that the disease can persist without the noise, and that it dies out with it."""
    try:
        number = reproduction_number(case.without_noise.equilibria)
        lead = f"Without noise, R0 = {number:.4g} and"
    except UndefinedError:  # the claim needs no R0
        number, lead = None, "Without noise"
    quiet = extinction(case.without_noise)
    if quiet.verdict == "supported":
        note = f"{lead} the disease dies out anyway, so this example cannot show the effect."
        return Outcome("contradicted", note, number, measure="R0", basis=quiet.basis)
    noisy, needs_noise = extinction(case), quiet.verdict == "contradicted"
    without = "can persist" if needs_noise else "may die out anyway"
    return Outcome(
        decided(needs_noise and noisy.verdict == "supported", noisy.verdict == "contradicted"),
        f"{lead} the disease {without}. With this noise it {_WITH_NOISE[noisy.verdict]}. {noisy.note}",
        number,
        measure="R0",
        basis=weakest_basis([noisy, quiet]),
        reason=noisy.reason or quiet.reason,
    )
