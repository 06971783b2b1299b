"""Each kind of claim: a true one is supported and a false one is contradicted."""

import textwrap

import pytest

from epirepro.claims.evidence import Evidence
from epirepro.claims.judge import judge_claims
from epirepro.paper.printed import Printed
from epirepro.workflow.checking import checked_paper

# S without disease has the law inverse gamma(1 + 2/0.09, 2/0.09), and the exponent is beta - 1.5 - sigma^2/2.
MODEL = """
model:
  infected: [I]
  equations:
    - dS = (Lambda - beta*S*I - S) dt + rho*S dB1
    - dI = (beta*S*I - gamma*I) dt + sigma*I dB2
parameters: {Lambda: 1, beta: 4, gamma: 1.5, rho: 0.3, sigma: 0.3}
initial: {S: 0.5, I: 0.4}
quantities: {R0: beta*Lambda/gamma, R0s: beta*Lambda/(gamma + sigma^2/2)}
scenarios:
  endemic: {t_end: 200, dt: 0.02}
  mild: {based_on: endemic, parameters: {beta: 0.5}}
  noisy: {based_on: endemic, dt: 0.005, t_end: 100, parameters: {beta: 2, sigma: 1.6}}
  critical: {based_on: endemic, parameters: {beta: 1.545}}
  heavy: {based_on: mild, parameters: {rho: 6}, dt: 0.002, t_end: 20}
  brief: {based_on: mild, t_end: 0.2, dt: 0.002, initial: {S: 5}}
  rising: {based_on: brief, parameters: {Lambda: 100}, initial: {S: 0.01, I: 0}}
  fallen: {based_on: heavy, parameters: {rho: 20}, dt: 0.0005, t_end: 4, initial: {S: 1e6, I: 0}}
claims:
"""

CASES = [
    ("endemic", "check: inequality, holds: 1 < R0s < R0", "supported"),
    ("endemic", "check: inequality, holds: [R0 > 1, R0 < R0s]", "contradicted"),
    ("endemic", "check: inequality, holds: 0.1 + 0.2 <= 0.3", "supported"),
    ("endemic", "check: inequality, holds: 0.1 + 0.2 > 0.3", "contradicted"),
    ("noisy", "check: inequality, holds: model.exponent < 0", "supported"),
    ("mild", "check: inequality, holds: model.exponent > 0", "contradicted"),
    ("endemic", "check: formula, holds: [R0 = model.R0, gamma/beta = model.endemic.S]", "supported"),
    ("endemic", "check: formula, holds: R0s = model.R0", "contradicted"),
    ("endemic", "check: formula, holds: R0s = model.R0, zero: sigma", "supported"),
    ("endemic", "check: formula, holds: beta/gamma = model.R0", "contradicted"),  # right only because Lambda = 1
    ("mild", "check: formula, holds: gamma/beta = model.endemic.S", "inconclusive"),
    ("endemic", "check: effect, quantity: R0s, rises_with: beta, falls_with: [sigma, gamma]", "supported"),
    ("endemic", "check: effect, quantity: model.endemic.S, rises_with: beta", "contradicted"),
    ("endemic", "check: effect, quantity: R0, falls_with: sigma", "contradicted"),
    ("endemic", "check: ranking, quantity: R0s, leading: beta, over: [gamma, sigma]", "supported"),
    ("noisy", "check: ranking, quantity: R0s, leading: gamma, over: sigma", "contradicted"),
    ("endemic", "check: converges, to: endemic", "supported"),
    ("endemic", "check: converges, to: disease_free", "contradicted"),
    ("mild", "check: converges, to: disease_free", "supported"),
    ("mild", "check: converges, to: endemic", "contradicted"),
    ("mild", "check: extinction, rate_at_most: -1", "supported"),
    ("mild", "check: extinction, rate_at_most: -1.1", "contradicted"),
    ("endemic", "check: extinction", "contradicted"),
    ("critical", "check: extinction", "inconclusive"),
    ("endemic", "check: persistence", "supported"),
    ("noisy", "check: persistence", "contradicted"),
    ("mild", "check: persistence, of: S", "supported"),
    ("critical", "check: persistence", "inconclusive"),
    ("noisy", "check: noise_extinction", "supported"),
    ("mild", "check: noise_extinction", "contradicted"),
    ("endemic", "check: noise_extinction", "contradicted"),
    ("mild", "check: time_mean, of: S, equals: Lambda", "supported"),
    ("mild", "check: time_mean, of: S, equals: 1.1", "contradicted"),
    ("mild", "check: time_mean, of: I, equals: 0", "supported"),
    ("endemic", "check: time_mean, of: I, equals: 0", "contradicted"),
    ("endemic", "check: time_mean, of: S, equals: 1/R0s", "supported"),
    ("endemic", "check: time_mean, of: I, between: [0.3, 0.5]", "supported"),
    ("endemic", "check: time_mean, of: I, between: [0.5, 0.9]", "contradicted"),
    # These are true, although the means of the plotted paths lie far from it.
    ("heavy", "check: time_mean, of: S, equals: Lambda", "supported"),
    ("brief", "check: time_mean, of: S, equals: Lambda", "supported"),
    ("rising", "check: time_mean, of: S, equals: Lambda", "supported"),
    ("fallen", "check: time_mean, of: S, equals: Lambda", "supported"),
    ("heavy", "check: time_mean, of: S^2, equals: 40", "contradicted"),  # it is infinite
    ("mild", "check: time_mean, of: I, equals: 0.3", "contradicted"),
    ("endemic", "check: stationary", "supported"),
    ("mild", "check: stationary", "contradicted"),
    ("mild", "check: stationary, of: S", "supported"),
    ("brief", "check: stationary, of: S", "supported"),
    ("mild", "check: law, of: S, law: inverse_gamma, arguments: [1 + 2/rho^2, 2/rho^2]", "supported"),
    ("mild", "check: law, of: 1/S, law: gamma, arguments: [1 + 2/rho^2, rho^2/2]", "supported"),
    ("mild", "check: law, of: S, law: inverse_gamma, arguments: [2/rho^2, 2/rho^2]", "contradicted"),
    ("mild", "check: law, of: S, law: normal, arguments: [1, 0.5]", "contradicted"),
    ("endemic", "check: invariant, region: [S > 0, I > 0]", "supported"),
    ("endemic", "check: invariant, region: S + I <= Lambda, system: ode", "supported"),
    ("endemic", "check: invariant, region: S + I <= Lambda", "contradicted"),
    ("mild", "check: invariant, region: S < 0.9, system: ode", "contradicted"),
    ("endemic", "check: invariant, region: S > 0.9", "inconclusive"),
]


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    path = tmp_path_factory.mktemp("claims") / "paper.yaml"
    path.write_text(
        MODEL + "".join(f"  - {{id: c{k}, scenario: {s}, {body}}}\n" for k, (s, body, _) in enumerate(CASES))
    )
    return judge_claims(checked_paper(path), Evidence(1))


@pytest.mark.parametrize("case", range(len(CASES)), ids=[f"{s}: {body}" for s, body, _ in CASES])
def test_verdict(outcomes, case):
    assert outcomes[f"c{case}"].verdict == CASES[case][2], outcomes[f"c{case}"].note


@pytest.fixture
def judge(paper_of):
    return lambda text: judge_claims(paper_of(textwrap.dedent(text)), Evidence(1))


def test_two_basins_are_no_unique_stationary_law_and_no_global_limit(judge):
    found = judge("""
        model:
          infected: [I]
          equations: [dI = (6*I^2*(1 - I) - I) dt + 0.02*I dB]
        initial: {I: 0.9}
        scenarios: {s: {t_end: 60, dt: 0.02}}
        claims:
          - {id: law, check: stationary}
          - {id: limit, check: converges, to: disease_free}
          - {id: dies, check: extinction}
    """)
    assert [found[name].verdict for name in ("law", "limit")] == ["contradicted"] * 2
    assert found["dies"].verdict == "supported"  # by Feller's test, however long it takes
    assert "quasi-stationary" in found["dies"].note


def test_a_strain_that_loses_does_not_persist(judge):
    found = judge("""
        model:
          infected: [A, B]
          equations:
            - dA = (3*(1 - A - B)*A - A) dt + 0.1*A dB1
            - dB = (2*(1 - A - B)*B - B) dt + 0.1*B dB2
        initial: {A: 0.1, B: 0.1}
        scenarios: {s: {t_end: 200, dt: 0.05}}
        claims: [{id: one, check: persistence, of: A}, {id: both, check: persistence, of: [A, B]}]
    """)
    assert (found["one"].verdict, found["both"].verdict) == ("supported", "contradicted")


def test_brackets(judge):
    found = judge("""
        model: {equations: [dX = (1 - X) dt + X dB, dY = (X - Y) dt]}
        variants:
          turning: {equations: [dX = (1 - X) dt + X dB, dY = ((X - 2)^2 - Y) dt]}
          flat: {equations: [dX = (1 - X) dt + X dB, dY = -Y dt]}
        initial: {X: 1, Y: 1}
        scenarios: {a: {t_end: 1}, b: {t_end: 1, variant: turning}, c: {t_end: 1, variant: flat}}
        claims:
          - &a {id: a, scenario: a, check: brackets, fields: {C: [drift, dB]}, span: [dB, C]}
          - {<<: *a, id: b, scenario: b}
          - {<<: *a, id: c, scenario: c}
    """)
    assert [found[name].verdict for name in "abc"] == ["supported", "contradicted", "contradicted"]


def test_the_scenarios_step_and_scheme_do_not_decide_a_verdict(judge):
    # Euler's step of 1.2 overshoots this bound.
    found = judge("""
        model: {equations: [dX = (1 - X) dt]}
        initial: {X: 0}
        scenarios: {s: {t_end: 12, dt: 1.2, scheme: euler}}
        claims: [{id: a, check: invariant, region: X <= 1}]
    """)["a"]
    assert (found.verdict, found.basis) == ("supported", "numerical")


def test_a_verdict_that_flips_inside_an_assumed_range_is_inconclusive(judge):
    found = judge("""
        model: {infected: [I], equations: [dI = (beta*(1 - I) - gamma)*I dt + 0.1*I dB]}
        parameters: {beta: 0.5, gamma: 0.4}
        initial: {I: 0.1}
        scenarios: {s: {t_end: 10}}
        assumed: [{what: gamma, why: not given, ranges: {gamma: [0.1, 0.6]}}]
        claims: [{id: a, check: persistence}, {id: b, check: invariant, region: I > 0}]
    """)
    assert (found["a"].verdict, found["b"].verdict) == ("inconclusive", "supported")
    assert "turns on the assumed gamma" in found["a"].note


@pytest.mark.parametrize(
    ("printed", "value", "expected"),
    [
        ("2.1279", 2.127865, True),
        ("0.7308", 0.730864, True),
        ("0.7950", 0.794617, False),
        ("0.795", 0.794617, True),
        ("-0.03", -0.017143, False),
        ("-0.01", -0.017143, True),
        ("0.01", -0.017143, False),
        ("0.6", 0.15 + 0.3 + 0.15, True),
        ("0.5", 0.6 - 1e-16, False),
        ("2.65×10^-8", 2.6549e-8, True),
        ("1200", 1234, False),
        ("1.2e3", 1234, True),
    ],
)
def test_a_number_agrees_if_it_rounds_or_truncates_to_the_printed_digits(printed, value, expected):
    assert Printed.parse(printed).matches(value) is expected


def test_a_wrong_number_and_a_wrong_conclusion_are_reported_apart(judge):
    found = judge(
        MODEL
        + """
  - {id: right, scenario: endemic, quantity: R0, printed: 2.67, conclusion: "> 1"}
  - {id: wrong, scenario: endemic, quantity: R0, printed: 2.70, conclusion: "> 1"}
  - {id: fatal, scenario: mild, quantity: R0, printed: 3.33, conclusion: "> 1"}
"""
    )
    assert [(found[name].verdict, found[name].conclusion) for name in ("right", "wrong", "fatal")] == [
        ("reproduced", "holds"),
        ("differs", "holds"),
        ("differs", "fails"),
    ]


@pytest.mark.parametrize(
    ("printed", "slip", "parameter", "value"),
    [
        (f"{0.347 + 12.6**2 + 0.0815**0.5:.7f}", "rounding", "a", 0.347),
        (f"{0.3472 + 12.6**2 + 0.815**0.5:.7f}", "a factor of ten", "c", 0.815),
        (f"{0.3472 + 16.2**2 + 0.0815**0.5:.7f}", "two digits swapped", "b", 16.2),
        (f"{0.3472 + 12.6**2 + 0.0315**0.5:.7f}", "one changed digit", "c", 0.0315),
    ],
)
def test_diagnosis_names_the_slip(judge, printed, slip, parameter, value):
    found = judge(f"""
        model: {{equations: [dX/dt = -a*b*c*X]}}
        parameters: {{a: 0.3472, b: 12.6, c: 0.0815}}
        initial: {{X: 1}}
        scenarios: {{s: {{t_end: 1}}}}
        claims: [{{id: x, quantity: a + b^2 + sqrt(c), printed: "{printed}"}}]
    """)["x"]
    best = found.details["diagnosis"][0]
    assert (best["slip"], best["parameter"], best["value"]) == (slip, parameter, pytest.approx(value))
    assert "inference" in found.note


def test_a_disagreement_with_the_derived_r0_names_the_convention_behind_it(judge):
    found = judge("""
        model: {infected: [I], equations: [dS/dt = -beta*S*I, dI/dt = beta*S*I - I]}
        parameters: {beta: 0.002}
        initial: {S: 990, I: 10}
        scenarios: {s: {t_end: 1}}
        claims: [{id: a, quantity: model.R0, printed: "2.000"}]
    """)["a"]
    assert found.verdict == "differs"
    assert "the disease-free state, which is not unique" in found.note


def test_a_quasi_stationary_level_is_not_contradicted_by_the_end(paper_of):
    paper = paper_of("""
        model: {infected: [I], equations: [dI = (0.3 - I/1000)*I dt + sqrt(I/2) dB]}
        initial: {I: 300}
        scenarios: {only: {t_end: 100}}
        claims: [{id: level, check: time_mean, of: I, equals: 299}]
    """)
    outcome = judge_claims(paper, Evidence(1))["level"]
    assert outcome.verdict == "inconclusive"
    assert "quasi-stationary" in outcome.note


@pytest.mark.parametrize(("beta", "dies_out"), [(2, False), (0.3, True)])
def test_an_excess_over_a_high_level_dies_out_only_with_the_infection(paper_of, beta, dies_out):
    """The stationary law of I covers all positive numbers, so I passes any level again and again."""
    paper = paper_of(f"""
        model:
          infected: [I]
          equations: [dS = (1 - beta*S*I - 0.5*S) dt, dI = (beta*S*I - I) dt + 0.8*I dB]
        parameters: {{beta: {beta}}}
        initial: {{S: 1, I: 0.5}}
        scenarios: {{only: {{t_end: 50}}}}
        claims: [{{id: dies, check: extinction, of: "max(I - 2.5, 0)"}}]
    """)
    outcome = judge_claims(paper, Evidence(1, is_cursory=True))["dies"]
    assert (outcome.verdict == "supported") == dies_out


@pytest.mark.parametrize(
    ("model", "start", "claim", "verdict"),
    [
        # Two stable equilibria that are only 0.2 % apart.
        (
            "infected: [X], equations: [dX/dt = -X*(X - 1)*(X - 1.001)*(X - 1.002)]",
            0.5,
            "converges, to: endemic",
            "contradicted",
        ),
        # X(20) is -1 again, after a trough of e^-50 that the solver does not resolve in a signed state.
        ("signed: [X], equations: [dX/dt = (t - 10)*X]", -1, "mean_at, of: X, at: 20, equals: -1", "inconclusive"),
        (
            "signed: [X], equations: [dX/dt = (t - 10)*X]",
            -1,
            "inequality, holds: model.final.X > -1.001",
            "inconclusive",
        ),
        # Paths would need a billion steps: they have no say without noise, and with it the claim stays open.
        ("equations: [dX/dt = 1e7*(1 - X^2)]", 0, "mean_at, of: X, at: 20, equals: 1", "supported"),
        ("equations: [dX = 1e7*(1 - X^2) dt + X dB]", 1, "mean_at, of: X, at: 20, at_most: 2", "inconclusive"),
        (
            "equations: [dX/dt = -X + 0*Y, dY/dt = 1 - Y]",
            "1, Y: 1",
            "mean_at, of: X, at: 1, equals: exp(-1)",
            "supported",
        ),
    ],
)
def test_a_claim_at_the_limits_of_the_solvers(paper_of, model, start, claim, verdict):
    paper = paper_of(f"""
        model: {{{model}}}
        initial: {{X: {start}}}
        scenarios: {{only: {{t_end: 20}}}}
        claims: [{{id: it, check: {claim}}}]
    """)
    assert judge_claims(paper, Evidence(1))["it"].verdict == verdict
