"""The claims that follow from the long run of a model and of its ODE."""

import math

from .claims import Claim, bounds, stated_range, stated_value
from .draws import Draws
from .long_run import Fate, LongRun, recovery_rate
from .model import Model, rounded

# Laws at two phases differ if their distribution functions are this far apart. The judge allows 0.05.
DIFFERENT_LAWS = 0.3


def fate_claims(model: Model, found: LongRun, ode: LongRun | None) -> list[Claim]:
    """Return claims of extinction and persistence."""
    claims = []
    if found.fate:
        claims.append(Claim(found.fate is Fate.DIES, "extinction", {}))
    if found.fate and found.fate is not Fate.GROWS:
        claims.append(Claim(found.fate is Fate.PERSISTS, "persistence", {}))
    if len(model.strains) > 1:
        for case, fate in found.strain_fates.items():
            if fate:
                claims.append(Claim(fate is Fate.PERSISTS, "persistence", {"of": case}))
    if model.is_random and ode:
        if found.fate is Fate.DIES and ode.fate is Fate.PERSISTS:
            claims.append(Claim(True, "noise_extinction", {}))
        elif found.fate is Fate.PERSISTS or ode.fate is Fate.DIES:
            claims.append(Claim(False, "noise_extinction", {}))
    return claims


def rate_claims(model: Model, found: LongRun, draws: Draws) -> list[Claim]:
    """Return claims about the exponent and about the limit of ln I/t."""
    claims = []
    if found.exponent:
        claims.append(stated_range("model.exponent", found.exponent, model.is_random, draws))
    for state, rate in found.rates.items():
        claims.append(stated_value("growth_rate", {"of": state}, rate, model.is_random, draws))
        if found.fate is Fate.DIES:
            is_true = draws.chance(0.5)
            low, high = bounds(rate, True, model.is_random, draws)
            bound = high if is_true else rounded(low - (high - low), 4)
            claims.append(Claim(is_true, "extinction", {"rate_at_most": bound, "note": f"The oracle has {rate}."}))
    if found.has_one_law and draws.chance(0.4):
        small = rounded(0.05 * recovery_rate(model))
        is_true = draws.chance(0.5)
        value = {"between": [-small, small]} if is_true else {"at_most": -small}
        claims.append(Claim(is_true, "growth_rate", {"of": "I"} | value))
    return claims


def mean_claims(model: Model, found: LongRun, draws: Draws) -> list[Claim]:
    """Return claims about long-run means."""
    claims = []
    for state, mean in found.means.items():
        claims.append(stated_value("time_mean", {"of": state}, mean, model.is_random, draws))
    for case, fate in found.strain_fates.items():
        # Under square-root noise a mean without `during` could also be read as the quasi-stationary level.
        if fate is Fate.DIES and not model.is_absorbed:
            is_true = draws.chance(0.4)
            level = rounded(0.002 * model.size)
            claims.append(Claim(is_true, "time_mean", {"of": case, "at_most" if is_true else "at_least": level}))
    return claims


def law_claims(model: Model, found: LongRun, draws: Draws) -> list[Claim]:
    """Return claims that there is a stationary or periodic law, and claims that name the law of x."""
    claims = []
    check = "periodic" if model.period else "stationary"
    if found.has_one_law and (model.is_random or model.period):
        claims.append(Claim(True, check, {} if draws.chance(0.6) else {"of": "I"}))
    if found.seasonal_gap > DIFFERENT_LAWS:
        claims.append(Claim(False, "stationary", {"of": "I"}))
    if found.fate is Fate.GROWS:
        claims.append(Claim(False, check, {"of": "I"}))
    for case, fate in found.strain_fates.items():
        # Without noise, the disease-free point that an ODE tends to could pass for such a law.
        if fate is Fate.DEPENDS or (fate is Fate.DIES and model.is_random):
            claims.append(Claim(False, check, {"of": case}))
    if model.signed and found.has_one_law and not model.period:
        # Nothing acts on x, so its law is normal. Twice the deviation moves the distribution function by 0.16.
        is_true = draws.chance(0.5)
        centre = "log(beta)" if "log(beta)" in model.drift_text("x") else "beta"
        deviation = "xi/sqrt(2*theta)" if is_true else "xi*sqrt(2/theta)"
        claims.append(Claim(is_true, "law", {"of": "x", "law": "normal", "arguments": [centre, deviation]}))
    return claims


def tail_claims(model: Model, found: LongRun) -> list[Claim]:
    """Return a bound on a moment of S that is infinite.

    Once the disease is gone, dS = (Lambda - mu S) dt + sigma S dB has an inverse gamma law, whose moments are
    infinite from the order 1 + 2 mu/sigma^2 on.
    """
    is_linear = model.demography == "inflow" and "V" not in model.hosts and not model.jump
    index = model.tail_index(["S"])
    if found.fate is not Fate.DIES or not is_linear or index > 5:
        return []
    power = math.ceil(index + 0.5)
    keys = {"of": f"(S*mu/Lambda)^{power}", "at_most": 1e6, "note": f"The tail index of S is {index:.3g}."}
    return [Claim(False, "time_mean", keys)]


def ode_claims(model: Model, ode: LongRun, draws: Draws) -> list[Claim]:
    """Return claims about the equilibria of the model without noise or seasons."""
    claims = []
    has_level = model.demography not in ("growing", "shrinking")
    fates = [ode.fate, *ode.strain_fates.values()]
    if ode.fate is Fate.DIES and has_level:
        claims.append(Claim(True, "converges", {"to": "disease_free"}))
    if ode.fate in (Fate.PERSISTS, Fate.DEPENDS) and has_level and model.has_threshold:
        claims.append(Claim(False, "converges", {"to": "disease_free"}))
    if has_level and (ode.has_cycle or Fate.DIES in fates or Fate.DEPENDS in fates):
        claims.append(Claim(False, "converges", {"to": "endemic"}))
    if ode.has_one_law:
        claims.append(Claim(True, "converges", {"to": "endemic"}))
    if ode.has_one_law and "I" in ode.means:
        claims.append(stated_range("model.endemic.I", ode.means["I"], False, draws))
    return claims
