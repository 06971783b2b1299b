"""The drift of a model: compartments, demography, incidence and further parts.

Every rate is drawn relative to the recovery rate gamma, so the same code serves days and years.
"""

from .draws import Draws
from .model import Model, rounded

STRUCTURES = {"SIS": 3, "SIR": 4, "SIRS": 3, "SEIR": 3, "vector-host": 2, "within-host": 1.5}
ONE_STAGE = ("SIS", "SIR", "SIRS")
DEMOGRAPHIES = {"inflow": 10, "logistic": 2, "logistic susceptibles": 1.5, "growing": 2, "shrinking": 1, "closed": 3}
EXPONENTIAL = ("growing", "shrinking")
HUMAN_LIFE_IN_YEARS = 70


def draw_structure(draws: Draws) -> Model:
    """Draw a model without noise."""
    structure = draws.weighted(STRUCTURES)
    in_years = structure != "within-host" and draws.chance(0.25)
    size = 1.0 if draws.chance(0.25) else rounded(draws.scale(1, 1e7), 2)
    model = Model("years" if in_years else "days", size, structure=structure, parts=[structure])
    year = 1.0 if in_years else 365.0
    model.set_rate("gamma", draws.scale(0.03, 0.5) * 365 / year)

    add_compartments(model, draws)
    if structure in ONE_STAGE and draws.chance(0.2):
        model.add_state("J", size * draws.scale(1e-3, 0.05), size)
        model.hosts.append("J")
        model.strains.append(["J"])
    elif structure in ("SIR", "SIRS") and draws.chance(0.15):
        model.add_state("V", 0, size)
        model.hosts.append("V")
    elif structure == "SEIR" and draws.chance(0.25):
        model.add_state("C", size * 1e-3, size)
        model.hosts.append("C")
        model.strains[0].append("C")
    model.initial["S"] = rounded(size - sum(model.initial[state] for state in model.hosts[1:]), 6)

    add_demography(model, draws, year)
    choose_incidence(model, draws)
    add_infection(model, draws)
    add_further_parts(model, draws, year)
    return model


def add_compartments(model: Model, draws: Draws) -> None:
    """Declare the states of the basic structure."""
    size = model.size
    seeded = size * draws.scale(1e-4, 0.1)
    model.add_state("S", size, size)
    if model.structure == "SEIR":
        model.add_state("E", seeded, size)
    model.add_state("I", seeded, size)
    if model.structure in ("SIR", "SIRS", "SEIR"):
        model.add_state("R", 0 if draws.chance(0.5) else 0.1 * size, size)
    model.hosts = model.states
    model.strains = [[state for state in ("E", "I") if state in model.states]]

    if model.structure == "vector-host":
        vectors = rounded(size * draws.scale(1, 10))
        model.add_state("Sv", vectors, vectors)
        model.add_state("Iv", vectors * draws.scale(1e-3, 0.05), vectors)
        model.strains[0].append("Iv")
    if model.structure == "within-host":
        virions = size * draws.scale(1, 300)
        model.add_state("W", virions * seeded / size, virions)
        model.strains[0].append("W")


def host_total(model: Model) -> str:
    return "(" + " + ".join(model.hosts) + ")"


def add_demography(model: Model, draws: Draws, year: float) -> None:
    """Add births and natural deaths."""
    demography = draws.weighted(DEMOGRAPHIES)
    if model.structure == "within-host":
        demography = draws.weighted({"inflow": 3, "logistic susceptibles": 1})
    if model.structure == "vector-host":
        demography = draws.weighted({"inflow": 3, "closed": 1})
    if demography == "closed" and "V" in model.hosts:
        demography = "inflow"
    model.demography = demography
    model.parts.append(f"{demography} demography")
    if demography == "closed":
        return

    if model.structure != "within-host" and draws.chance(0.2):
        mu = model.set_rate("mu", 1 / (HUMAN_LIFE_IN_YEARS * year))
        model.parts.append("long lives")
    else:
        mu = model.set_rate("mu", model.parameters["gamma"] * draws.scale(0.02, 0.5))
    model.removals = dict.fromkeys(model.hosts, mu)

    death = "mu"
    mortal = model.hosts
    if demography == "inflow":
        model.set("Lambda", mu * model.size)
        model.move(None, "S", "Lambda")
    elif demography == "logistic susceptibles":
        model.set_rate("b", mu * draws.scale(0.5, 5))
        model.set("K", model.size)
        model.move(None, "S", "b*S*(1 - S/K)")
        model.may_be_bistable = True
        mortal = model.hosts[1:]
    else:
        factor = draws.uniform(0.3, 0.8) if demography == "shrinking" else draws.uniform(1.3, 3)
        birth = model.set("b", mu * factor)
        model.rates += [birth, abs(birth - mu)]
        model.move(None, "S", f"b*{host_total(model)}")
        if demography == "logistic":
            model.set("K", model.size)
            death = f"(mu + (b - mu)*{host_total(model)}/K)"
    for state in mortal:
        model.move(state, None, f"{death}*{state}")


def choose_incidence(model: Model, draws: Draws) -> None:
    """Choose how contacts depend on the susceptibles and on the infectious state."""
    weights = {"mass action": 5, "frequency dependent": 4, "saturated in I": 2}
    if model.demography not in EXPONENTIAL:
        weights |= {"saturated in S": 1, "Beddington-DeAngelis": 1, "non-monotone": 0.7}
    if model.demography == "logistic susceptibles":
        # The hosts could then collapse from a narrow set of starts, which the oracle cannot rule out.
        del weights["frequency dependent"]
    if model.demography in ("inflow", "closed"):
        weights["power of S"] = 1
        if model.structure in ONE_STAGE and len(model.strains) == 1:
            weights["power of I"] = 3
    kind = model.incidence = draws.weighted(weights)
    model.parts.append(f"{kind} incidence")

    source = {"vector-host": "Iv", "within-host": "W"}.get(model.structure, "I")
    size = model.size
    level = model.levels[source]
    model.contacts = f"S*{source}"
    model.contacts_per_case = size
    if kind == "frequency dependent":
        model.contacts += f"/{host_total(model)}"
        model.contacts_per_case = 1
    elif kind == "saturated in I":
        model.set("a", draws.scale(1, 100) / level)
        model.contacts += f"/(1 + a*{source})"
    elif kind == "non-monotone":
        model.set("a", (draws.scale(2, 30) / level) ** 2)
        model.contacts += f"/(1 + a*{source}^2)"
    elif kind == "saturated in S":
        model.contacts_per_case /= 1 + size * model.set("a", draws.scale(0.3, 5) / size)
        model.contacts += "/(1 + a*S)"
    elif kind == "Beddington-DeAngelis":
        model.contacts_per_case /= 1 + size * model.set("a", draws.scale(0.3, 5) / size)
        model.set("a2", draws.scale(1, 30) / level)
        model.contacts += f"/(1 + a*S + a2*{source})"
    elif kind == "power of S":
        model.contacts_per_case = size ** model.set("q", draws.choice([0.7, 1.3, 1.5, 2]))
        model.contacts = f"S^q*{source}"
    elif kind == "power of I":
        power = model.power_of_infected = model.set("p", draws.choice([0.5, 0.8, 1.3, 1.5, 2, 2]))
        model.contacts_per_case = size * (0.1 * size) ** (power - 1)
        model.contacts = "S*I^p"
        model.may_be_bistable |= power > 1


def add_infection(model: Model, draws: Draws) -> None:
    """Add infection and its course, with a transmission rate that gives about the R0 that is drawn."""
    gamma = model.parameters["gamma"]
    mu = model.parameters.get("mu", 0)
    reproduction = draws.scale(0.3, 0.95) if draws.chance(0.3) else draws.scale(1.1, 8)

    recovered = {"SIS": "S", "vector-host": "S", "within-host": None}.get(model.structure, "R")
    model.move("I", recovered, "gamma*I")
    deaths = mu
    if model.demography != "closed" and recovered and draws.chance(0.5):
        deaths += model.set("alpha", gamma * draws.scale(0.02, 1))
        model.move("I", None, "alpha*I")
    removal = gamma + deaths
    model.removals["I"] = deaths if recovered == "S" else removal
    if model.structure == "SIRS":
        model.set_rate("omega", gamma * draws.scale(0.01, 0.5))
        model.move("R", "S", "omega*R")

    offspring = model.contacts_per_case / removal * add_later_stages(model, draws)
    model.set("beta", reproduction / offspring)
    model.move("S", model.strains[0][0], f"beta*{model.contacts}")
    model.rates += [removal, removal * reproduction / len(model.strains[0])]

    if "J" in model.hosts:
        add_second_strain(model, draws, recovered)
    if "V" in model.hosts:
        model.set_rate("phi", max(mu, gamma * 0.005) * draws.scale(0.2, 2))
        model.set_rate("psi", model.parameters["phi"] * draws.scale(0.2, 2))
        model.set("leak", draws.uniform(0.05, 0.5))
        model.move("S", "V", "phi*S")
        model.move("V", "S", "psi*V")
        model.move("V", "I", "leak*beta*" + model.contacts.replace("S", "V", 1))
        model.may_be_bistable = True
        model.parts.append("a slow, leaky vaccine")


def add_later_stages(model: Model, draws: Draws) -> float:
    """Add latency, carriers, vectors or virions, and return the factor by which they change R0."""
    gamma = model.parameters["gamma"]
    mu = model.parameters.get("mu", 0)
    if model.structure == "SEIR":
        kappa = model.set_rate("kappa", gamma * draws.scale(0.3, 3))
        model.move("E", "I", "kappa*E")
        model.removals["E"] = kappa + mu
        if "C" in model.hosts:
            model.set("chi", gamma * draws.scale(0.02, 0.2))
            model.removals["C"] = mu + model.set_rate("rho", gamma * draws.scale(0.003, 0.05))
            model.move("I", "C", "chi*I")
            model.move("C", "I", "rho*C")
            model.parts.append("slow carriers who relapse")
        return kappa / (kappa + mu)
    if model.structure == "vector-host":
        death = model.set_rate("muv", gamma * draws.scale(0.3, 3))
        model.set("Lambdav", death * model.levels["Sv"])
        biting = model.set("betav", death * draws.scale(0.3, 3) / model.size)
        model.move(None, "Sv", "Lambdav")
        model.move("Sv", "Iv", "betav*Sv*I")
        model.move("Sv", None, "muv*Sv")
        model.move("Iv", None, "muv*Iv")
        model.removals |= {"Sv": death, "Iv": death}
        return biting * model.levels["Sv"] / death
    if model.structure == "within-host":
        clearance = model.removals["W"] = model.set_rate("c", gamma * draws.scale(2, 25))
        production = model.set("k", clearance * model.levels["W"] / model.size)
        model.move(None, "W", "k*I")
        model.move("W", None, "c*W")
        return production / clearance
    return 1.0


def add_second_strain(model: Model, draws: Draws, recovered: str) -> None:
    """Add the strain J, which competes for the same susceptibles and may take over hosts of the first."""
    ratio = draws.scale(0.5, 2)
    gamma = model.set_rate("gamma2", model.parameters["gamma"] * ratio)
    model.set("beta2", model.parameters["beta"] * ratio * draws.scale(0.4, 2))
    contacts = model.contacts.replace("I", "J")
    if model.incidence == "frequency dependent":
        contacts = f"S*J/{host_total(model)}"
    model.move("S", "J", f"beta2*{contacts}")
    model.move("J", recovered, "gamma2*J")
    model.removals["J"] = model.parameters.get("mu", 0) + (gamma if recovered == "R" else 0)
    model.parts.append("two strains")
    if model.incidence in ("mass action", "frequency dependent") and draws.chance(0.5):
        model.set("takeover", draws.scale(0.2, 2))
        model.move("I", "J", "takeover*beta2*" + contacts.replace("S", "I", 1))
        model.may_be_bistable = True
        model.parts.append("superinfection")


def add_further_parts(model: Model, draws: Draws, year: float) -> None:
    """Add any of imports, limited treatment, a delay and seasons."""
    gamma = model.parameters["gamma"]
    is_simple = len(model.strains) == 1 and model.power_of_infected == 1 and model.demography not in EXPONENTIAL
    if is_simple and model.demography == "inflow" and draws.chance(0.2):
        model.set("imports", model.parameters["Lambda"] * draws.scale(1e-3, 0.2))
        model.move(None, model.strains[0][0], "imports")
        model.has_imports = True
        model.parts.append("imported infection")
    if is_simple and model.structure in ONE_STAGE and draws.chance(0.15):
        model.set_rate("treatment", gamma * draws.scale(0.5, 4))
        model.set("crowding", draws.scale(10, 300) / model.size)
        model.move("I", "R" if "R" in model.hosts else "S", "treatment*I/(1 + crowding*I)")
        model.may_be_bistable = True
        model.parts.append("limited treatment")
    elif is_simple and model.structure in ONE_STAGE and "V" not in model.hosts and draws.chance(0.15):
        model.delay = model.set("tau", draws.scale(0.3, 3) / gamma)
        model.rates.append(1 / model.delay)
        model.substitute(r"(beta\*S|beta\*S\^q)\*I", r"\1*I(t - tau)")
        model.parts.append("a delay")
    if model.structure != "within-host" and draws.chance(0.18):
        model.period = year
        model.set("amplitude", draws.uniform(0.1, 0.8))
        model.substitute("beta", f"beta*(1 + amplitude*sin(2*pi*t/{year:g}))")
        model.parts.append("seasonal transmission")
