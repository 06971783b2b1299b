"""What theorems and their conditions may say, each against a formula."""

import math

import pytest
from pytest import approx

import epirepro

SIR = """
model:
  infected: [I]
  equations:
    - dS = (A - beta*S*I - mu*S) dt + s1*S dB1
    - dI = (beta*S*I - (mu + gamma)*I) dt + s2*I dB2
parameters: {A: 1, beta: 0.5, mu: 0.2, gamma: 0.3, s1: 0.1, s2: 0.2}
initial: {S: 1, I: 1}
scenarios: {only: {t_end: 100}}
quantities:
  R0: beta*A/mu/(mu + gamma)
  Rs: beta*A/mu/(mu + gamma + s2^2/2)
claims:
"""
DELAYED = """
model: {infected: [I], equations: ["dI/dt = r*I*(1 - I(t - tau))"]}
parameters: {r: 0.5, tau: 1}
initial: {I: 0.5}
scenarios: {only: {t_end: 100}}
claims:
"""
SWITCHING = """
model:
  infected: [I]
  regimes: {r: {generator: Q}}
  equations: ["dI = (beta[r]*(1 - I) - gamma[r])*I dt"]
parameters: {Q: [[-1, 1], [2, -2]], beta: [0.9, 0.1], gamma: [0.3, 0.4]}
initial: {I: 0.5}
scenarios: {only: {t_end: 100}}
claims:
"""
JUMPING = """
model:
  infected: [I]
  jumps: {N: {rate: 2, compensated: false, mark: u, law: discrete, arguments: [-0.5, 0.2], probabilities: CHANCES}}
  equations: [dI = (0.9*(1 - I) - 0.1)*I dt + u*I dN]
initial: {I: 0.5}
scenarios: {only: {t_end: 100}}
claims:
"""
#: S turns negative only from starts at which the recovered, 1 - S - I, are.
SIRS = """
model:
  infected: [I]
  equations:
    - dS/dt = 0.1*(1 - S - I) - 0.6*S*I
    - dI/dt = 0.6*S*I - 0.2*I
initial: {S: 0.9, I: 0.05}
scenarios: {only: {t_end: 100}}
claims:
"""
TWO_GROUPS = """
model:
  indices: {k: 2}
  infected: [I]
  equations: ["dI[k] = (beta[k]*(1 - I[k]) - 0.3)*I[k] dt + 0.1*I[k]*(1 - I[k]) dB[k]"]
parameters: {beta: [0.9, 0.1]}
initial: {I: 0.5}
scenarios: {only: {t_end: 100}}
claims:
"""


@pytest.fixture
def judged(paper_of):
    def judge(model, claim):
        return next(epirepro.judge(paper_of(f"{model}  - {{id: one, {claim}}}\n")).itertuples())

    return judge


@pytest.mark.parametrize(
    ("model", "quantity", "value"),
    [
        (SIR, "root(model.R0 - 1, beta)", 0.1),
        (SIR, "root(model.exponent, s2)", 2.0),
        (SIR, "model.disease_free_mean(S)", 5.0),
        (SIR, "model.disease_free_mean(S^2)", 2 * 5 / (2 * 0.2 - 0.01)),
        (SIR, "model.disease_free_mean(1/S)", 0.2 + 0.01 / 2),
        (DELAYED, "root(model.eigenvalue.endemic[1], tau)", math.pi),
        (SWITCHING, "model.R0[1]", 3.0),
        (SWITCHING, "model.R0[2]", 0.25),
        (JUMPING.replace("CHANCES", "[0.25, 0.75]"), "mean(u, u^2)", 0.25 * 0.25 + 0.75 * 0.04),
    ],
)
def test_a_quantity_for_conditions_has_its_known_value(judged, model, quantity, value):
    assert judged(model, f'quantity: "{quantity}", printed: "1"').computed == approx(value, rel=1e-7)


def test_a_quantity_that_never_passes_zero_has_no_root(judged):
    found = judged(SIR, 'quantity: "root(model.R0, beta)", printed: "1"')
    assert (found.verdict, found.reason) == ("inconclusive", "undefined") and "does not pass through 0" in found.note


def test_discrete_marks_give_their_exponent(judged):
    found = judged(JUMPING.replace("CHANCES", "[0.25, 0.75]"), "check: inequality, holds: model.exponent > 0")
    assert found.computed == approx(0.8 + 2 * (0.25 * math.log(0.5) + 0.75 * math.log(1.2)))


@pytest.mark.parametrize(
    ("model", "claim", "verdict"),
    [
        (SIR, "check: effect, quantity: model.exponent, rises_with: beta, falls_with: s2", "supported"),
        (SIR, "check: effect, quantity: model.exponent, falls_with: s1", "contradicted"),
        (SIR, "check: effect, quantity: model.exponent, rises_with: s1", "contradicted"),
        (TWO_GROUPS, "check: persistence", "supported"),
        (TWO_GROUPS, "check: persistence, of: I", "contradicted"),
        (TWO_GROUPS, "check: extinction, of: I", "contradicted"),
        (TWO_GROUPS, 'check: extinction, of: "I[2]"', "supported"),
        (SIR, "check: global_solution", "supported"),
        (SIRS, "check: global_solution", "supported"),
        (SIR.replace("- (mu + gamma)*I)", "+ I^2)"), "check: global_solution", "contradicted"),
        (SIR.replace("s1*S dB1", "s1 dB1"), "check: global_solution", "contradicted"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*model.signed")
def test_a_claim_at_one_point(judged, model, claim, verdict):
    assert judged(model, claim).verdict == verdict


@pytest.mark.parametrize(
    ("theorem", "sentence"),
    [
        ("conditions: Rs < 1, conclusion: extinction", "exact for all parameters"),
        ("conditions: Rs > 1, conclusion: stationary", "exact for all parameters"),
        ("conditions: R0 > 1, conclusion: persistence, system: ode", "exact for all parameters"),
        ("conditions: R0 < 1, conclusion: extinction", "conservative by a factor of 1.04."),
        ("conditions: Rs > 3, conclusion: persistence", "conservative by a factor of 3."),
    ],
)
def test_the_note_of_a_true_theorem_says_how_sharp_it_is(judged, theorem, sentence):
    found = judged(SIR, f"check: theorem, along: beta, {theorem}")
    assert found.verdict == "supported" and sentence in found.note


def test_a_theorem_is_not_acquitted_by_the_sign_of_its_exponent(judged):
    conclusion = "[persistence, {check: time_mean, of: I, at_least: mu*(R0 - 1)/beta}]"
    found = judged(SIR, f"check: theorem, conditions: Rs > 1, along: beta, conclusion: {conclusion}")
    assert found.verdict == "contradicted" and "It is not so that the time mean of I" in found.note
    assert (
        found.printed == "If Rs > 1, then the infection persists and the time mean of I is at least mu*(R0 - 1)/beta."
    )


def test_convergence_of_the_ode_and_persistence_with_noise_are_not_taken_for_each_other(judged, paper_of):
    theorem = "check: theorem, conditions: R0 > 1, along: beta, conclusion"
    assert judged(SIR, f"{theorem}: [{{check: converges, to: endemic}}, persistence]").verdict == "contradicted"
    claims = f"""
  - {{id: ode, {theorem}: {{check: converges, to: endemic}}}}
  - {{id: meets, same_as: ode, check: inequality, holds: R0 > 1}}
  - {{id: persists, same_as: ode, check: persistence}}
"""
    found = epirepro.judge(paper_of(SIR.replace("s2: 0.2", "s2: 3") + claims))
    assert found.verdict.tolist() == ["supported", "supported", "contradicted"]


def test_a_conclusion_that_holds_does_not_clear_the_next(judged):
    conclusion = "[{check: time_mean, of: I, at_least: 0}, persistence]"
    found = judged(SIR, f"check: theorem, conditions: R0 > 1, along: beta, conclusion: {conclusion}")
    assert found.verdict == "contradicted" and "It is not so that the infection persists" in found.note


def test_a_parameter_may_be_called_root(judged):
    assert judged(SIR.replace("gamma", "root"), 'quantity: "2*root", printed: "0.6"').verdict == "reproduced"


@pytest.mark.parametrize(
    ("model", "claim", "message"),
    [
        (SIR, "check: theorem, conclusion: stationery", "cannot conclude 'stationery'.*stationary"),
        (SIR, "check: theorem, conclusion: {check: stationary, scenario: only}", "takes no 'scenario'"),
        (SIR, "check: theorem, conditions: Rs > 1, conclusion: stationary", "missing key 'along'"),
        (SIR, "check: theorem, conclusion: stationary, of: I", "put them inside it"),
        (SIR, "check: theorem, conclusion: {check: time_mean, of: J, at_most: 1}", "unknown name 'J'"),
        (SIR, 'quantity: "root(Rs - 1, Rs)", printed: "1"', "Rs"),
        (SWITCHING, 'quantity: "model.R0[3]", printed: "1"', "index"),
        (JUMPING.replace("CHANCES", "[0.5, 0.6]"), "check: extinction", "add up to 1"),
        (JUMPING.replace("CHANCES", "[1]"), "check: extinction", "one for each value"),
        (SIR.replace("t_end: 100", "t_end: A"), "check: extinction", "must be a number.*the name 'A'"),
    ],
)
def test_a_slip_is_refused_by_name(judged, model, claim, message):
    with pytest.raises(epirepro.InputError, match=message):
        judged(model, claim)
