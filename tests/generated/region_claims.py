"""The claims of invariance that follow from the form of the equations, without simulation."""

from .claims import Claim
from .draws import Draws
from .model import Model, rounded


def positivity_claims(model: Model) -> list[Claim]:
    """Return the claim that I stays positive.

    It does if its losses and its noise are at most proportional to it. A single stage with square-root noise and
    no imports reaches zero.
    """
    if not model.has_square_root_noise:
        return [Claim(True, "invariant", {"region": "I > 0"})]
    if model.is_absorbed:
        return [Claim(False, "invariant", {"region": "I > 0", "note": "Square-root noise reaches zero."})]
    return []


def total_claims(model: Model, draws: Draws) -> list[Claim]:
    """Return a bound on the number N of hosts, where dN <= (Lambda + imports - mu N) dt apart from the noise."""
    if model.demography != "inflow" or model.has_square_root_noise:
        return []
    inflow = model.parameters["Lambda"] + model.parameters.get("imports", 0)
    level = inflow / model.parameters["mu"]
    start = sum(model.initial[state] for state in model.hosts)
    total = " + ".join(model.hosts)
    if any(state in model.variances for state in model.hosts):
        if "S" not in model.variances:
            ceiling = rounded(max(level, start) * 1.5)
            keys = {"region": f"{total} <= {ceiling:g}", "starts": "any"}
        else:
            ceiling = rounded(max(level, start) * draws.uniform(1.05, 2))
            keys = {"region": f"{total} <= {ceiling:g}"}
        return [Claim(False, "invariant", keys | {"note": "Noise or jumps carry the total across."})]
    if draws.chance(0.6):
        ceiling = rounded(max(level, start) * draws.uniform(1.02, 1.5))
        keys = {"region": f"{total} <= {ceiling:g}", "note": f"The total falls wherever it is above {level:.4g}."}
        return [Claim(True, "invariant", keys)]
    ceiling = rounded(level * draws.uniform(0.5, 0.9))
    keys = {"region": f"{total} <= {ceiling:g}", "starts": "any", "note": f"With few infected it rises to {level:.4g}."}
    return [Claim(False, "invariant", keys)]
