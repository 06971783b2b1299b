"""The kinds of noise. Each is offered only where it keeps the states from going negative."""

import math

from .draws import Draws
from .model import Jump, Model, rounded
from .structures import EXPONENTIAL, ONE_STAGE

SHARE_WITHOUT_NOISE = 0.15
SHARE_WITH_TWO_KINDS = 0.25


def add_noises(model: Model, draws: Draws) -> None:
    """Add no noise, one kind or two kinds."""
    if draws.chance(SHARE_WITHOUT_NOISE):
        model.parts.append("no noise")
        return
    on_states = noises_on_states(model)
    on_rates = {add_mean_reversion: 3, add_regimes: 2, add_jumps: 2.5}
    if model.demography == "closed" and "R" not in model.hosts:
        del on_rates[add_jumps]
    if on_states and draws.chance(SHARE_WITH_TWO_KINDS):
        draws.weighted(on_states)(model, draws)
        draws.weighted(on_rates)(model, draws)
    else:
        draws.weighted(on_states | on_rates)(model, draws)


def noises_on_states(model: Model) -> dict:
    """Return the weight of each Brownian noise on the states that suits the model."""
    weights = {}
    if model.demography != "closed":
        weights |= {add_proportional: 6, add_shared: 2}
    if has_signed_incidence(model):
        weights[add_transmission] = 4
    is_bounded = model.demography not in EXPONENTIAL
    is_linear = model.power_of_infected == 1 and not model.delay
    if is_bounded and is_linear and (model.demography != "closed" or has_event_noise(model)):
        weights[add_square_root] = 5 if model.has_imports else 1.5
    return weights


def has_signed_incidence(model: Model) -> bool:
    """Whether the states stay positive even if the incidence is negative for a while."""
    is_smooth = model.power_of_infected >= 1 and model.parameters.get("q", 1) >= 1
    return model.structure in ONE_STAGE and is_smooth and not model.delay


def has_event_noise(model: Model) -> bool:
    """Whether the square root of the incidence can be the only noise on the infected."""
    return has_signed_incidence(model) and len(model.strains) == 1


def draw_variance(model: Model, draws: Draws, state: str) -> float:
    """Draw a variance that can matter to the state: against recovery if it is infected, and otherwise against death."""
    if state in model.infected:
        return min(model.parameters["gamma"], 30 * model.removals[state]) * draws.scale(0.01, 2)
    return model.removals[state] * draws.scale(0.01, 1.5)


def record_variance(model: Model, state: str, variance: float) -> None:
    model.variances[state] = model.variances.get(state, 0) + variance


def add_proportional(model: Model, draws: Draws) -> None:
    """Give every state, or only the infected, a noise of its own."""
    states = model.positive if draws.chance(0.7) else model.infected
    for number, state in enumerate(states, 1):
        sigma = model.set(f"sigma{number}", math.sqrt(draw_variance(model, draws, state)))
        model.add_noise({state: f"sigma{number}*{state}"})
        record_variance(model, state, sigma**2)
    model.parts.append("proportional noise")


def add_shared(model: Model, draws: Draws) -> None:
    """Let one noise scale all hosts, or all the infected."""
    states = model.hosts if draws.chance(0.5) else model.infected
    sigma = model.set("sigma", math.sqrt(draw_variance(model, draws, states[0])))
    model.add_noise({state: f"sigma*{state}" for state in states})
    for state in states:
        record_variance(model, state, sigma**2)
    model.parts.append("shared noise")


def add_transmission(model: Model, draws: Draws) -> None:
    """Add white noise to the transmission rate of the first strain."""
    variance = model.parameters["gamma"] * draws.scale(0.02, 3)
    model.set("sigma", math.sqrt(variance) / model.contacts_per_case)
    model.add_noise({"S": f"-sigma*{model.contacts}", "I": f"sigma*{model.contacts}"})
    model.rates.append(variance)
    model.has_transmission_noise = True
    model.parts.append("transmission noise")


def add_square_root(model: Model, draws: Draws) -> None:
    """Add demographic noise. A small size is read as a density, with many individuals to the unit."""
    individual = model.size / max(model.size, draws.scale(1e3, 1e5))
    if has_event_noise(model) and (model.demography == "closed" or draws.chance(0.4)):
        model.set("sigma", math.sqrt(individual * model.parameters["beta"]))
        model.add_noise({"S": f"-sigma*sqrt({model.contacts})", "I": f"sigma*sqrt({model.contacts})"})
    else:
        model.set("sigma", math.sqrt(individual * model.parameters["gamma"]))
        for state in model.infected:
            model.add_noise({state: f"sigma*sqrt({state})"})
    model.has_square_root_noise = True
    model.parts.append("square-root noise")


def add_mean_reversion(model: Model, draws: Draws) -> None:
    """Make the transmission rate, or its logarithm, an Ornstein-Uhlenbeck process x."""
    theta = model.set_rate("theta", model.parameters["gamma"] * draws.scale(0.05, 3))
    beta = model.parameters["beta"]
    if draws.chance(0.6):
        deviation = draws.uniform(0.1, 0.8)
        start, rate, centre = math.log(beta), "exp(x)", "log(beta)"
        model.parts.append("a log-OU transmission rate")
    else:
        deviation = beta * draws.uniform(0.1, 0.7)
        # Imports could flow back into S for ever, and a negative rate would empty a latent stage.
        is_signed = has_signed_incidence(model) and not model.has_imports
        start, rate, centre = beta, "x" if is_signed else "max(x, 0)", "beta"
        model.parts.append("an OU transmission rate")
    model.substitute("beta", rate)
    model.set("xi", deviation * math.sqrt(2 * theta))
    model.add_state("x", start, abs(start))
    model.signed.append("x")
    model.move(None, "x", f"theta*({centre} - x)")
    model.add_noise({"x": "xi"})


def add_regimes(model: Model, draws: Draws) -> None:
    """Let a chain of two regimes switch the rate of transmission or of recovery."""
    leaving = model.parameters["gamma"] * draws.scale(0.02, 2)
    model.switching = (rounded(leaving), rounded(leaving * draws.scale(0.3, 3)))
    model.rates += model.switching
    name = draws.choice(["beta", "beta", "gamma"])
    contrast = draws.uniform(0.2, 0.8) * draws.choice([-1, 1])
    value = model.parameters[name]
    model.parameters[name] = [rounded(value * (1 + contrast)), rounded(value * (1 - contrast))]
    model.substitute(name, f"{name}[r]")
    model.parts.append(f"regimes of {name}")


def add_jumps(model: Model, draws: Draws) -> None:
    """Add pulses of vaccination, culls of the infected, or compensated shocks."""
    gamma = model.parameters["gamma"]
    weights = {"vaccination": 1} if "R" in model.hosts else {}
    if model.demography != "closed":
        weights |= {"culling": 1, "compensated": 3}
    kind = draws.weighted(weights)
    share = rounded(draws.uniform(0.1, 0.6), 2)
    if kind == "vaccination":
        rate = model.parameters.get("mu", 0.02 * gamma) * draws.scale(0.3, 3)
        model.jump = Jump(rounded(rate), -share, -share, ["S"], compensated=False, receiver="R")
    elif kind == "culling":
        model.jump = Jump(rounded(gamma * draws.scale(0.05, 1.5)), -share, -share, model.infected, compensated=False)
    else:
        states = model.hosts if draws.chance(0.4) else ["I"]
        high = rounded(draws.uniform(0.1, 0.8), 2)
        mean_square = (share**2 - share * high + high**2) / 3
        rate = rounded(min(2 * gamma, draw_variance(model, draws, states[0]) / mean_square))
        model.jump = Jump(rate, -share, high, states, compensated=True)
        for state in states:
            record_variance(model, state, rate * mean_square)
    model.rates.append(model.jump.rate)
    model.parts.append(f"{kind} jumps")
