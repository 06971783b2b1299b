"""Write one generated model and its labelled claims as a paper file."""

import textwrap

import yaml

from . import long_run_claims, region_claims, short_run_claims
from .claims import Claim, varied_sample
from .draws import Draws
from .long_run import LongRun, observe, recovery_rate
from .model import Model, rounded
from .noises import add_noises
from .simulation import without_noise
from .structures import draw_structure

CLAIMS_PER_PAPER = 10
WIDTH = 120


def draw_model(seed: int, number: int) -> Model:
    """Return the model that has this number under the seed."""
    draws = Draws(f"model {seed} {number}")
    model = draw_structure(draws)
    add_noises(model, draws)
    return model


def paper_text(seed: int, number: int) -> str:
    """Return the paper file that has this number under the seed."""
    model = draw_model(seed, number)
    draws = Draws(f"claims {seed} {number}")
    stream = draws.getrandbits(32)
    t_end = rounded(draws.scale(10, 200) / recovery_rate(model), 2)

    found = observe(model, stream)
    ode = None
    if not model.switching:  # Regimes have an averaged ODE, about which the judge decides nothing.
        ode = observe(without_noise(model), stream) if model.is_random else found
    claims = [
        *long_run_claims.fate_claims(model, found, ode),
        *long_run_claims.rate_claims(model, found, draws),
        *long_run_claims.mean_claims(model, found, draws),
        *long_run_claims.law_claims(model, found, draws),
        *long_run_claims.tail_claims(model, found),
        *short_run_claims.short_run_claims(model, stream, draws),
        *short_run_claims.peak_claims(model, t_end, draws),
        *region_claims.positivity_claims(model),
        *region_claims.total_claims(model, draws),
    ]
    if ode and not model.period:
        claims += long_run_claims.ode_claims(model, ode, draws)

    paper = {
        "time_unit": model.time_unit,
        "model": model_section(model),
        "parameters": parameters_section(model),
        "initial": model.initial,
        "scenarios": {"base": {"t_end": t_end}},
    }
    text = heading(model, found, ode) + yaml.safe_dump(paper, sort_keys=False, default_flow_style=False, width=10_000)
    return text + claims_section(varied_sample(claims, CLAIMS_PER_PAPER, draws))


def heading(model: Model, found: LongRun, ode: LongRun | None) -> str:
    """Return the comment that says what the model is and what the oracle saw."""
    sentences = [f"Generated, and labelled by simulation: {', '.join(model.parts)}.", f"The disease {summary(found)}"]
    if ode and model.is_random:
        sentences.append(f"Without noise it {summary(ode)}")
    lines = [line for sentence in sentences for line in textwrap.wrap(sentence, WIDTH - 2, break_on_hyphens=False)]
    return "".join(f"# {line}\n" for line in lines)


def summary(found: LongRun) -> str:
    """Return what the oracle saw, as the rest of a sentence about the disease."""
    text = f"{found.fate.value if found.fate else 'has no clear fate'}: {found.reason}."
    if len(found.strain_fates) > 1 or "J" in found.strain_fates:
        text += "".join(f" {case} {fate.value}." for case, fate in found.strain_fates.items() if fate)
    if found.has_one_law:
        text += " All starts lead to one law."
    if found.has_cycle:
        text += " It oscillates for ever."
    return text + "".join(f" The mean of {state} is {mean}." for state, mean in found.means.items())


def equation(model: Model, state: str) -> str:
    """Return a state's equation in the notation of a paper file."""
    terms = [f"({model.drift_text(state)}) dt"]
    terms += [f"{field[state]} {noise}" for noise, field in model.diffusion.items() if state in field]
    jump = model.jump
    if jump and state in jump.states:
        terms.append(f"{'u' if jump.compensated else '-share'}*{state} dN")
    if jump and state == jump.receiver:
        terms.append(f"share*{jump.states[0]} dN")
    return f"d{state} = " + " + ".join(terms).replace("+ -", "- ")


def model_section(model: Model) -> dict:
    section = {"infected": model.infected}
    if model.signed:
        section["signed"] = model.signed
    if model.switching:
        section["regimes"] = {"r": {"generator": "Q"}}
    jump = model.jump
    if jump:
        mark = {"mark": "u", "law": "uniform", "arguments": [jump.low, jump.high]} if jump.compensated else {}
        section["jumps"] = {"N": {"rate": "nu", "compensated": jump.compensated} | mark}
    section["equations"] = [equation(model, state) for state in model.states]
    return section


def parameters_section(model: Model) -> dict:
    parameters = dict(model.parameters)
    if model.switching:
        first, second = model.switching
        parameters["Q"] = [[-first, first], [second, -second]]
    if model.jump:
        parameters["nu"] = model.jump.rate
    if model.jump and not model.jump.compensated:
        parameters["share"] = -model.jump.low
    return parameters


def claims_section(claims: list[Claim]) -> str:
    """Return the claims, one a line."""
    lines = ["claims:\n" if claims else "claims: []\n"]
    for number, claim in enumerate(claims, 1):
        name = f"{'T' if claim.is_true else 'F'}_{claim.check}_{number}"
        entry = {"id": name, "check": claim.check} | claim.keys
        line = yaml.safe_dump(entry, sort_keys=False, default_flow_style=True, allow_unicode=True, width=10_000)
        lines.append(f"- {line}")
    return "".join(lines)
