"""R0 and equilibria against results worked out by hand."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.linalg import expm
from scipy.optimize import brentq

import epirepro
from epirepro.analysis.derived import value_of
from epirepro.analysis.equilibria import Equilibria
from epirepro.analysis.reproduction import reproduction_note, reproduction_number
from epirepro.errors import UndefinedError


@pytest.fixture
def solve(build):
    return lambda *parts: Equilibria(build(*parts).scenario())


def state(equilibrium):
    return equilibrium and equilibrium.state.tolist()


SIR = "S' = -beta*S*I/N; I' = beta*S*I/N - gamma*I; R' = gamma*I"
OPEN = "S' = L - beta*S*I - mu*S; "
RATES = "L: 1, beta: 0.01, mu: 0.02, gamma: 0.18"  # without infection S = 50, and beta*S/(mu + gamma) = 2.5
# Equations, infected, parameters, initial values, other keys; then R0, the disease-free and the endemic state.
TEXTBOOK = {
    "closed SIR": (
        (SIR, "I", "beta: 0.5, gamma: 0.2", "S: 990, I: 10, R: 0", "let: {N: S + I + R}"),
        (2.5, [990, 0, 0], None),
    ),
    "closed SIR, stated disease-free state": (
        (SIR, "I", "beta: 0.5, gamma: 0.2, N: 1000", "S: 900, I: 10, R: 90", "disease_free: {S: N, R: 0}"),
        (2.5, [1000, 0, 0], None),
    ),
    "births and deaths set to zero": (
        (OPEN + "I' = beta*S*I - (mu + gamma)*I", "I", "L: 0, beta: 0.01, mu: 0, gamma: 0.2", "S: 50, I: 1"),
        (2.5, [50, 0], None),
    ),
    "SIS with S eliminated": (
        ("I' = beta*(N - I)*I - gamma*I", "I", "beta: 0.005, gamma: 0.2, N: 100", "I: 1"),
        (2.5, [0], [60]),
    ),
    "SIS as a logistic equation": (
        ("I' = (beta*N - gamma)*I - mu*I - beta*I^2", "I", "beta: 0.005, gamma: 0.15, mu: 0.05, N: 100", "I: 1"),
        (2.5, [0], [60]),
    ),
    "SIS in one bracket": (
        ("I' = I*(beta*N - mu - gamma - beta*I)", "I", "beta: 0.005, gamma: 0.15, mu: 0.05, N: 100", "I: 1"),
        (2.5, [0], [60]),
    ),
    "SIS with both states": (
        ("S' = gamma*I - beta*S*I; I' = beta*S*I - gamma*I", "I", "beta: 0.005, gamma: 0.2", "S: 70, I: 30"),
        (2.5, [100, 0], [40, 60]),
    ),
    "SIS that starts with everybody infected": (
        ("S' = gamma*I - beta*S*I; I' = beta*S*I - gamma*I", "I", "beta: 0.005, gamma: 0.2", "S: 0, I: 100"),
        (2.5, [100, 0], [40, 60]),
    ),
    "SIRS with a conserved total": (
        (
            "S' = w*R - beta*S*I; I' = beta*S*I - gamma*I; R' = gamma*I - w*R",
            *("I", "beta: 0.005, gamma: 0.2, w: 0.1", "S: 60, I: 30, R: 10"),
        ),
        (2.5, [100, 0, 0], [40, 20, 40]),
    ),
    "births that balance deaths": (
        (
            "S' = mu*N - beta*S*I/N - mu*S; I' = beta*S*I/N - (mu + gamma)*I; R' = gamma*I - mu*R",
            *("I", "beta: 0.5, gamma: 0.18, mu: 0.02", "S: 90, I: 10, R: 0", "let: {N: S + I + R}"),
        ),
        (2.5, [100, 0, 0], [40, 6, 54]),
    ),
    "vaccination with S eliminated": (
        (
            "I' = beta*(1 - I - V)*I - gamma*I; V' = phi*(1 - I - V) - w*V",
            *("I", "beta: 1, gamma: 0.2, phi: 0.1, w: 0.1", "I: 0.1, V: 0"),
        ),
        (2.5, [0, 0.5], [0.6, 0.2]),
    ),
    "a protected share with S eliminated": (
        ("I' = beta*I*(1 - v - I/N) - gamma*I", "I", "beta: 1, gamma: 0.2, v: 0.4, N: 100", "I: 1"),
        (3.0, [0], [40]),
    ),
    "numbers in place of parameters": (
        ("S' = 2 - 2*S*I - S; I' = 2*S*I - 2*I", "I", "", "S: 5, I: 1"),
        (2.0, [2, 0], [1, 0.5]),
    ),
    "SEIR": (
        (
            OPEN + "E' = beta*S*I - (mu + k)*E; I' = k*E - (mu + gamma)*I",
            *("E, I", RATES + ", k: 0.08", "S: 10, E: 0, I: 1"),
        ),
        (2.0, [50, 0, 0], [25, 5, 2]),
    ),
    "staged progression": (
        (
            "S' = L - (beta*I1 + b2*I2)*S - mu*S; I1' = (beta*I1 + b2*I2)*S - (mu + gamma)*I1; I2' = gamma*I1 - d*I2",
            *("I1, I2", RATES + ", b2: 0.005, d: 0.09", "S: 10, I1: 1, I2: 0"),
        ),
        (5.0, [50, 0, 0], [10, 4, 8]),
    ),
    "vector and host, each of constant size": (
        (
            "S' = g*I - a*S*Y; I' = a*S*Y - g*I; X' = m*Y - b*X*I; Y' = b*X*I - m*Y",
            *("I, Y", "a: 0.002, b: 0.002, g: 0.2, m: 0.1", "S: 80, I: 20, X: 150, Y: 50"),
        ),
        (2.0, [100, 0, 200, 0], [50, 50, 100, 100]),
    ),
    "closed hosts, vectors of constant size": (
        (
            "S' = -a*S*Y; I' = a*S*Y - g*I; R' = g*I; X' = m*Y - b*X*I; Y' = b*X*I - m*Y",
            *("I, Y", "a: 0.002, b: 0.002, g: 0.2, m: 0.1", "S: 100, I: 20, R: 0, X: 150, Y: 50"),
        ),
        (2.0, [100, 0, 0, 200, 0], None),
    ),
    "reservoir, with the split stated": (
        (
            "S' = L - beta*S*W - mu*S; I' = beta*S*W - (mu + gamma)*I; W' = xi*I - d*W",
            *("I, W", RATES + ", xi: 10, d: 5", "S: 50, I: 1, W: 0", "new_infections: {I: beta*S*W}"),
        ),
        (5.0, [50, 0, 0], [10, 4, 8]),
    ),
    "vertical transmission": (
        (OPEN + "I' = beta*S*I + p*b*I - (mu + gamma)*I", "I", RATES + ", p: 0.5, b: 0.2", "S: 50, I: 1"),
        (3.0, [50, 0], [10, 8]),
    ),
    "logistic host, from far below its capacity": (
        (
            "S' = r*S*(1 - S/K) - beta*S*I; I' = beta*S*I - gamma*I",
            *("I", "r: 0.1, K: 50, beta: 0.01, gamma: 0.2", "S: 0.001, I: 1"),
        ),
        (2.5, [50, 0], [20, 6]),
    ),
    "deaths that rise with density": (
        (
            "S' = b*N - beta*S*I - c*N*S + gamma*I; I' = beta*S*I - c*N*I - gamma*I",
            *("I", "b: 0.1, c: 0.002, beta: 0.01, gamma: 0.1", "S: 5, I: 1", "let: {N: S + I}"),
        ),
        (2.5, [50, 0], [20, 30]),
    ),
    "a billion people": (
        (OPEN + "I' = beta*S*I - (mu + gamma)*I", "I", "L: 1e8, beta: 1e-10, mu: 0.02, gamma: 0.18", "S: 1e9, I: 1"),
        (2.5, [5e9, 0], [2e9, 3e8]),
    ),
    "tiny amounts and rates": (
        (
            OPEN + "I' = beta*S*I - (mu + gamma)*I",
            *("I", "L: 1e-20, beta: 1e-2, mu: 2e-12, gamma: 18e-12", "S: 1e-9, I: 1e-12"),
        ),
        (2.5, [5e-9, 0], [2e-9, 3e-10]),
    ),
    "a start far below the equilibrium": (
        (OPEN + "I' = beta*S*I - (mu + gamma)*I", "I", "L: 1e8, beta: 1e-10, mu: 0.02, gamma: 0.18", "S: 1, I: 1"),
        (2.5, [5e9, 0], [2e9, 3e8]),
    ),
    "measles, with slow births": (
        (OPEN + "I' = beta*S*I - (mu + gamma)*I", "I", "L: 4e-5, beta: 3, mu: 4e-5, gamma: 0.2 - mu", "S: 1, I: 1e-6"),
        (15, [1, 0], [1 / 15, 4e-5 * 14 / 3]),
    ),
    "just above the threshold": (
        (OPEN + "I' = beta*S*I - (mu + gamma)*I", "I", "L: 1, beta: 0.004004, mu: 0.02, gamma: 0.18", "S: 9, I: 1"),
        (1.001, [50, 0], [50 / 1.001, 0.02 * 0.001 / 0.004004]),
    ),
    "below the threshold": (
        (OPEN + "I' = beta*S*I - (mu + gamma)*I", "I", "L: 1, beta: 0.002, mu: 0.02, gamma: 0.18", "S: 9, I: 1"),
        (0.5, [50, 0], None),
    ),
}


@pytest.mark.parametrize("name", TEXTBOOK)
def test_textbook_models(solve, name):
    parts, (number, free, endemic) = TEXTBOOK[name]
    found = solve(*parts)
    assert reproduction_number(found) == approx(number, rel=1e-9)
    assert state(found.disease_free) == approx(free, rel=1e-8, abs=0)
    assert state(found.endemic) == (endemic and approx(endemic, rel=1e-6, abs=0))
    assert not endemic or (found.disease_free.stability, found.endemic.stability) == ("unstable", "stable")


def test_saturated_treatment_is_a_transfer(solve):
    equations = OPEN + "I' = beta*S*I - (mu + gamma)*I - r*I/(1 + I); T' = r*I/(1 + I) - gamma*T"
    assert reproduction_number(solve(equations, "I, T", RATES + ", r: 0.3", "S: 50, I: 1, T: 0")) == approx(1.0)


@pytest.mark.parametrize("start", [1e-4, 0.5])
def test_backward_bifurcation_gives_the_stable_branch(solve, start):
    found = solve("I' = beta*(1 - I)*I*(1 + c*I) - gamma*I", "I", "beta: 0.8, c: 5, gamma: 1", f"I: {start}")
    assert reproduction_number(found) == approx(0.8)
    assert state(found.endemic) == approx([max(np.roots([-4, 3.2, -0.2]))])
    assert found.endemic.stability == found.disease_free.stability == "stable"


def test_the_fitter_strain_excludes_the_other(solve):
    equations = "S' = L - beta*S*I - b2*S*J - mu*S; I' = beta*S*I - (mu + gamma)*I; J' = b2*S*J - (mu + gamma)*J"
    found = solve(equations, "I, J", RATES + ", b2: 0.02", "S: 50, I: 1, J: 1")
    assert reproduction_number(found) == approx(5)
    assert found.endemic is None
    assert [state(point) for point in found.boundary] == [approx([20, 3, 0]), approx([10, 0, 4])]
    assert [point.stability for point in found.boundary] == ["unstable", "stable"]


def test_an_unstable_endemic_state_inside_a_cycle_is_found(solve):
    equations = "S' = S*(1 - S/10) - S*I/(1 + S); I' = S*I/(1 + S) - d*I"
    found = solve(equations, "I", "d: 0.5", "S: 5, I: 1")
    assert (state(found.endemic), found.endemic.stability) == (approx([1, 1.8]), "unstable")


REFUSED = {
    "linear": ("E' = beta*I - mu*E; I' = mu*E - gamma*I", "E, I", "E: 1, I: 1", "ambiguous.*model.new_infections"),
    "control as its own term": (
        OPEN + "I' = beta*S*I - mu*beta*S*I - gamma*I",
        *("I", "S: 50, I: 1", "ambiguous: a loss of I.*model.new_infections"),
    ),
    "susceptibles multiplied out": (
        "I' = beta*I - beta*I^2 - beta*V*I - gamma*I; V' = mu*(1 - I - V) - mu*V",
        *("I", "I: 0.1, V: 0", "ambiguous: a loss of I"),
    ),
    "a forgotten infected state": (
        "S' = L - beta*S*(I + A) - mu*S; I' = beta*S*(I + A)/2 - gamma*I; A' = beta*S*(I + A)/2 - gamma*A",
        *("I", "S: 50, I: 1, A: 0", "A gives rise to I.*model.infected"),
    ),
    "imported cases": (OPEN + "I' = 0.1 + beta*S*I - gamma*I", "I", "S: 50, I: 1", "no disease-free state"),
    "no recovery": (OPEN + "I' = beta*S*I", "I", "S: 50, I: 1", "R0 is infinite"),
    "unbounded host": ("S' = mu*S + L - beta*S*I; I' = beta*S*I - gamma*I", "I", "S: 50, I: 1", "model.disease_free"),
    "sublinear incidence": (OPEN + "I' = beta*S*sqrt(I) - gamma*I", "I", "S: 50, I: 1", "no derivative"),
    "time": (OPEN + "I' = beta*exp(-t)*S*I - gamma*I", "I", "S: 50, I: 1", "model.freeze_at"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_an_r0_in_doubt_is_refused_with_the_remedy(solve, name):
    equations, infected, initial, message = REFUSED[name]
    with pytest.raises(UndefinedError, match=message):
        reproduction_number(solve(equations, infected, RATES, initial))


def test_a_choice_behind_r0_is_noted(solve):
    assert "counts as new infections" in reproduction_note(solve(*TEXTBOOK["vertical transmission"][0]))
    equations = "S' = L - beta*S*W - mu*S; I' = beta*S*W - (mu + gamma)*I; W' = xi*I - d*W"
    slow = solve(equations, "I, W", RATES + ", xi: 0.1, d: 0.05", "S: 50, I: 1, W: 0")
    assert reproduction_number(slow) == approx(5)
    assert "enters W from other infected states counts as a transfer" in reproduction_note(slow)
    assert "not unique" in reproduction_note(solve(*TEXTBOOK["births and deaths set to zero"][0]))
    assert [reproduction_note(solve(*TEXTBOOK[name][0])) for name in ("SEIR", "closed SIR")] == ["", ""]


def test_a_loss_that_looks_like_incidence_is_noted(solve):
    assert "counts as removal" in reproduction_note(solve(*TEXTBOOK["deaths that rise with density"][0]))


def test_a_counter_does_not_rule_out_an_endemic_state(build):
    equations = OPEN + "I' = beta*S*I - (mu + gamma)*I; D' = mu*I; C' = D"
    found = epirepro.analyse(build(equations, "I", RATES, "S: 5, I: 1, D: 2, C: 0"))
    assert (found["R0"], found["stability"]["endemic"]) == (approx(2.5), "stable")
    assert found["endemic"] == {"S": approx(20), "I": approx(3), "D": None, "C": None}
    assert "D only accumulates" in found["notes"]["endemic"]
    assert "R0" not in found["notes"]


def test_deaths_that_drain_a_closed_population_leave_no_endemic_state(solve):
    equations = "S' = gamma*I - beta*S*I; I' = beta*S*I - (gamma + mu)*I; D' = mu*I"
    assert solve(equations, "I", RATES, "S: 50, I: 1, D: 0").endemic is None


@pytest.mark.parametrize("start", ["S: 1000, I: 1, x: 2", "S: 1e-6, I: 1e7, x: -30", "S: 0, I: 0, x: 0"])
def test_the_start_does_not_decide_the_equilibria(build, start):
    equations = "S' = 1 - 0.1*S - exp(x)*S*I; I' = exp(x)*S*I - 0.3*I; dx = 0.5*(ln(b) - x) dt + 0.1 dB"
    found = epirepro.analyse(build(equations, "I", "b: 0.1", start, "signed: x"))
    assert found["R0"] == approx(10 / 3)
    assert found["disease_free"] == approx({"S": 10, "I": 0, "x": math.log(0.1)})
    assert found["endemic"] == approx({"S": 3, "I": 7 / 3, "x": math.log(0.1)})


@pytest.mark.parametrize("start", ["S: 1000, I: 0.1", "S: 1, I: 1e5", "S: 1e9, I: 0"])
def test_both_branches_of_a_backward_bifurcation_are_found(build, start):
    equations = "S' = 10 - 0.01*S - beta*S*I; I' = beta*S*I - 0.21*I - 0.3*I/(1 + 2*I)"
    found = epirepro.analyse(build(equations, "I", "beta: 0.0004", start))["equilibria"]
    roots = np.roots(np.polysub(np.polymul([0.0004, 0.01], [0.42, 0.51]), [0.008, 0.004]))
    assert [(e["kind"], e["state"]["I"], e["stability"]) for e in found] == [
        ("disease_free", 0, "stable"),
        ("endemic", approx(roots.max()), "stable"),
        ("endemic", approx(roots.min()), "unstable"),
    ]


def test_three_endemic_states_are_found_with_their_stability(solve):
    found = solve("I' = -I*(I - 2e-4)*(I - 3)*(I - 5000)", "I", "", "I: 1").with_support((0,))
    assert sorted((e.state[0], e.stability) for e in found) == [
        (approx(2e-4), "stable"),
        (approx(3), "unstable"),
        (approx(5000), "stable"),
    ]


def test_strains_that_compete_for_an_eliminated_state_have_boundary_equilibria(solve):
    equations = (
        "A' = (0.5*(1 - A - B - C) - 0.2)*A; B' = (0.4*(1 - A - B - C) - 0.2)*B; C' = (0.1*(1 - A - B - C) - 0.2)*C"
    )
    found = solve(equations, "A, B, C", "", "A: 0.1, B: 0.1, C: 0.1")
    assert [(state(e), e.stability) for e in found.boundary] == [
        (approx([0.6, 0, 0]), "stable"),
        (approx([0, 0.5, 0]), "unstable"),
    ]
    assert found.endemic is None


def test_a_root_outside_the_simplex_is_not_an_equilibrium(bundled):
    found = Equilibria(bundled["han"].scenario("figure_2")).every
    assert [len(point.support) for point in found] == [0, 2]


SHEDDING = {
    "virus": ("T' = 10 - 0.1*T - b*T*V; I' = b*T*V - a*I; V' = p*I - c*V", "I, V", 0.2 * 30 / 1.5),
    "burst size": ("T' = 10 - 0.1*T - b*T*V; I' = b*T*V - a*I; V' = p*a*I - c*V", "I, V", 0.2 * 30 / 3),
    "absorbed virus": ("T' = 10 - 0.1*T - b*T*V; I' = b*T*V - a*I; V' = p*I - c*V - b*T*V", "I, V", 0.2 * 30 / 1.6),
    "two routes": (
        "T' = 10 - 0.1*T - b*T*(V + I); I' = b*T*(V + I) - a*I; V' = 30*I - c*V",
        *("I, V", 0.2 * 30 / 1.5 + 0.2 / 0.5),
    ),
}


@pytest.mark.parametrize("name", SHEDDING)
def test_making_virus_is_not_a_new_infection(build, name):
    equations, infected, number = SHEDDING[name]
    paper = build(equations, infected, "b: 0.002, a: 0.5, p: 30, c: 3", "T: 100, I: 0, V: 1")
    found = epirepro.analyse(paper)
    assert found["R0"] == approx(number)
    assert "not counted as a new infection" in found["notes"]["R0"]


@pytest.mark.parametrize("name", [name for name in TEXTBOOK if "vector" not in name])
def test_the_closed_form_of_r0_holds_at_other_values(build, name):
    paper = build(*TEXTBOOK[name][0])
    formula, scenario = epirepro.analyse(paper)["formulas"]["R0"], paper.scenario()
    random = np.random.default_rng(1)
    moved = scenario.revalued({}, {element: random.uniform(0.9, 1.1) for element in scenario.free_parameters()})
    assert value_of(moved, formula) == approx(value_of(moved, "model.R0"))


def test_closed_forms_read_as_a_paper_would_print_them(build):
    equations = "dI = (exp(x)*(1 - I) - gamma)*I dt; dx = theta*(log(b) - x) dt + xi dB"
    found = epirepro.analyse(
        build(equations, "I", "b: 0.3, gamma: 0.2, theta: 0.5, xi: 0.3", "I: 0.1, x: 0", "signed: x")
    )
    assert found["formulas"] == {"R0": "b/gamma", "lyapunov_exponent": "b*exp(xi^2/(4*theta)) - gamma"}


def test_periodic_r0_of_one_state_is_the_ratio_of_the_means(build):
    # The births are seasonal too, so S = 1 + 0.5*(cos(t) + sin(t))/2, and the mean of beta*S is 2*(1 + 0.8/8).
    equations = "S' = 1 + 0.5*cos(t) - S - b*S*I; I' = b*S*I - (1 + 0.3*sin(t))*I"
    assert epirepro.analyse(build(equations, "I", "", "S: 1, I: 1", "let: {b: 2*(1 + 0.8*cos(t))}"))["R0"] == approx(
        2.2
    )


def test_periodic_r0_with_school_terms_against_matrix_exponentials(build):
    terms = "let: {b: 0.2 + step(t - 10*floor(t/10) - 7)*2}"
    found = epirepro.analyse(build("E' = b*(1 - I)*I - 0.3*E; I' = 0.3*E - 0.5*I", "E, I", "", "E: 0, I: 0.1", terms))

    def multiplier(number):
        low, high = (np.array([[-0.3, b / number], [0.3, -0.5]]) for b in (0.2, 2.2))
        return np.abs(np.linalg.eigvals(expm(3 * high) @ expm(7 * low))).max()

    assert found["R0"] == approx(brentq(lambda number: multiplier(number) - 1, 0.5, 5), rel=1e-8)
    assert found["lyapunov_exponent"]["value"] == approx(math.log(multiplier(1)) / 10, rel=1e-8)


def test_only_a_state_that_totals_do_not_fix_is_called_not_unique(solve):
    assert solve(*TEXTBOOK["SIRS with a conserved total"][0]).disease_free_is_unique
    assert not solve(*TEXTBOOK["closed SIR"][0]).disease_free_is_unique


def test_seir_with_noise_on_transmission(build):
    equations = (
        "dS = (L - beta*S*I - mu*S) dt - s*S*I dB; dE = (beta*S*I - (mu + k)*E) dt + s*S*I dB; "
        "dI = (k*E - (mu + gamma)*I) dt"
    )
    found = epirepro.analyse(build(equations, "E, I", RATES + ", k: 0.08, s: 1e-4", "S: 10, E: 0, I: 1"))
    assert found["R0"] == approx(2)
    weak_noise = np.linalg.eigvals([[-0.1, 0.5], [0.08, -0.2]]).max()
    assert found["lyapunov_exponent"]["value"] == approx(weak_noise, rel=0.01)


@pytest.mark.parametrize(
    ("paper", "scenario", "formula"),
    [
        ("wang", "table_2", "R0"),
        ("wang", "low_contact", "R0"),
        ("chen", "example_1", "max(R_1, R_2)"),
        ("chen", "example_2", "max(R_1, R_2)"),
        ("han", "figure_1", "R0"),
        ("han", "figure_3", "R0"),
        ("lamei", "example_1", "spectral_radius(M0)"),
        ("ma", "example_4_2", "beta_s*(1 - rho_s)*epsilon_s*gamma_a/(gamma_a + xi_a + delta)/(gamma_i + xi_i + delta)"),
    ],
)
def test_derived_r0_equals_the_papers_formula(bundled, paper, scenario, formula):
    chosen = bundled[paper].scenario(scenario)
    assert reproduction_number(Equilibria(chosen)) == approx(chosen.number(formula), rel=1e-9)


def test_chen_single_strain_equilibrium(bundled):
    found = Equilibria(bundled["chen"].scenario("example_1"))

    def uninfected(i2):
        s = 15 / (0.15 * i2 + 1)
        return s, 0.4 * s / (0.7 * i2 + 0.2), 0.4 * s / 0.2

    i2 = brentq(lambda i2: 0.15 * uninfected(i2)[0] + 0.7 * uninfected(i2)[1] - 0.36, 1e-6, 1e3)
    s, v1, v2 = uninfected(i2)
    (boundary,) = found.boundary
    assert state(boundary) == approx([s, v1, v2, 0, i2])
    invasion = 0.15 * s + 0.5 * v2 - 1.5
    assert np.abs(boundary.eigenvalues - invasion).min() < 1e-9
    assert boundary.stability == ("unstable" if invasion > 0 else "stable")
    assert (found.endemic is not None) == (invasion > 0)


def test_ma_with_the_values_of_its_source(bundled):
    scenario = bundled["ma"].scenario("july_2020").with_values({"epsilon_s": 14.83, "R": 0})
    assert reproduction_number(Equilibria(scenario)) == approx(2.049, abs=5e-4)


@pytest.mark.parametrize("groups", [1, 3])
def test_lamei_with_other_numbers_of_groups(bundled, groups):
    paper = epirepro.override(bundled["lamei"], {"n": groups}, "example_2")
    one = 0.01 / 0.002 * 0.5 / 0.502 * (0.5 * 0.01 / 0.292 + 0.5 * 0.005 / (0.042 + 1 / 10.5))
    assert len(paper.scenario("example_2").initial) == 5 * groups
    assert reproduction_number(Equilibria(paper.scenario("example_2"))) == approx(groups * one)
