"""Each part of SBML against an exact solution."""

import math
from pathlib import Path

import numpy as np
import pytest
from sbml_files import (
    compartment,
    event,
    function,
    imported,
    initial,
    parameter,
    reaction,
    rule,
    solved,
    species,
    write_sbml,
)

import epirepro

T = np.linspace(0, 10, 11)
#: X is the integral of k.
COUNTER = (parameter("k", 1), parameter("X", 0), rule("X", "k", "rate"))


@pytest.fixture
def paper(tmp_path):
    return lambda *elements: imported(write_sbml(tmp_path, *elements), tmp_path, 10)


@pytest.fixture
def solution(paper):
    return lambda *elements: solved(paper(*elements), T)


def close(values):
    return pytest.approx(values, rel=1e-6, abs=1e-7)


def test_a_state_holds_an_amount_and_a_formula_sees_a_concentration(solution):
    found = solution(
        compartment("V", 4),
        species("A", concentration=2, compartment="V"),
        species("B", amount=8, compartment="V", substance=True),
        reaction("a", "A ->", "A"),
        reaction("b", "B ->", "B"),
    )
    assert found("A") == close(8 * np.exp(-T / 4))
    assert found("B") == close(8 * np.exp(-T))


def test_a_rate_rule_on_a_concentration_in_a_growing_compartment(solution):
    found = solution(
        compartment("V", 2), rule("V", "1", "rate"), species("A", 6, compartment="V"), rule("A", "0.5", "rate")
    )
    assert found("A") == close((3 + T / 2) * (2 + T))


def test_boundary_species_stoichiometry_and_local_parameters(solution):
    found = solution(
        species("source", 3, boundary=True),
        species("A", 0),
        parameter("k", 100),
        reaction("inflow", "source -> A A", "k*source", k=0.5),
        reaction("outflow", "A A -> A", "k*A", k=0.25),
    )
    assert found("A") == close(12 * (1 - np.exp(-T / 4)))


def test_an_initial_assignment_keeps_the_value_at_the_start(solution):
    found = solution(
        *COUNTER, parameter("Y", 5), rule("Y", "1", "rate"), parameter("Z"), rule("Z", "Y + time"), initial("k", "2*Z")
    )
    assert found("X") == close(10 * T)


def test_a_function_hides_the_names_of_the_model(solution):
    functions = function("f", "lambda(k, X, k - X)"), function("g", "lambda(X, k, f(X, k)^2)")
    assert solution(*functions, *COUNTER, rule("k", "g(5, 2)"))("X") == close(9 * T)


def test_ids_that_clash_or_are_reserved_stay_apart(paper):
    keys = ["I_1", "I1", "I1_", "t", "dt", "model", "_k", "pi", "lambda", "exp", "dB1", "null", "a1x10", "csv"]
    decays = [(species(key, 1), reaction(f"r{k}", f"{key} ->", f"{k}*zz^1")) for k, key in enumerate(keys)]
    # The ids are put in afterwards, since libSBML's own parser reserves some.
    elements = [(kind, text.replace("zz", key)) for key, pair in zip(keys, decays, strict=True) for kind, text in pair]
    read = paper(*elements)
    names = read.scenario().structure.names
    assert names == ["I_1", "I1_v2", "I1_", "t_", "dt_", "model_", "x_k", *keys[7:12], "a1_x10", "csv"]
    assert [solved(read, [0, 0.1])(name)[-1] for name in names] == close(np.exp(-0.1 * np.arange(len(keys))))


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("piecewise(1, x < 2.5, 2, x <= 2.5, 3)", 2),
        ("piecewise(1, x > 2, 2, x > 1, 3)", 1),
        ("piecewise(1, x == 2, 2, x != 2)", 2),
        ("piecewise(1, x > 3 || x < 1, 2, xor(x > 1, x > 2), 3, x > 1 && !(x > 3), 4)", 3),
        ("piecewise(1, x, 2)", 1),
        ("piecewise(1/(x - 2.5), x > 2.5, ln(2 - x), x < 2, 7)", 7),
        ("ceil(x) + floor(-x)/10", 2.7),
        ("log10(x) + log(2, x) + root(3, x)", math.log10(2.5) + math.log2(2.5) + 2.5 ** (1 / 3)),
        ("quotient(-x, 2) + rem(-x, 2)/10", -1.05),
        (
            "tan(x) + sinh(x) + sech(x) + arcsinh(x)",
            math.tan(2.5) + math.sinh(2.5) + 1 / math.cosh(2.5) + math.asinh(2.5),
        ),
        ("-x^2 - (1 - x)/(-2/x) + 2^-x", -6.25 - 1.875 + 2**-2.5),
        ("min(x, 1, 2) + pi*exponentiale", 1 + math.pi * math.e),
    ],
)
def test_formulas(solution, formula, expected):
    assert solution(*COUNTER, parameter("x", 2.5), rule("k", formula))("X") == close(expected * T)


@pytest.mark.parametrize(
    ("formula", "rules"),
    [
        ("piecewise(X/none, off == 1, 1)", {}),
        ("piecewise(ln(late), time > 20, 1)", {"late": "time - 20"}),
        ("piecewise(late^0.5 + exp(-100*late), time > 20, 1)", {"late": "time - 20"}),
        ("piecewise(2*twice, off == 1, 1)", {"rate": "X/none", "twice": "2*rate"}),
        ("piecewise(rate, off == 1, 1)", {"rate": "1/none"}),
        ("piecewise(1, off == 0, 2, sqrt(late) > 1, 3)", {"late": "time - 20"}),
        ("piecewise(piecewise(1/none, X > 1, ln(none)), off == 1, 1)", {}),
    ],
)
def test_a_piece_that_is_not_chosen_cannot_spoil_the_value(solution, formula, rules):
    defined = [part for key, text in rules.items() for part in (parameter(key), rule(key, text))]
    given = parameter("none", 0), parameter("off", 0), parameter("X", 0)
    assert solution(*given, *defined, rule("X", formula, "rate"))("X") == close(T)


def test_a_piecewise_with_no_case_that_holds_is_no_number(solution):
    found = solution(*COUNTER, parameter("y"), rule("y", "piecewise(1, time < 3, 2, time > 5)"))
    np.testing.assert_array_equal(found("y")[[2, 4, 6]], [1, np.nan, 2])


@pytest.mark.parametrize(
    ("events", "integral"),
    [
        ([event("e", "time > 4", k="3")], 4 + 6 * 3),
        ([event("e", "2*time - 1 >= 7", k="time")], 4 + 6 * 4),
        ([event("e", "time == 4", k="3")], 4 + 6 * 3),
        ([event("late", "time > 6", k="k + 1"), event("early", "2 < time && time < 3", k="k/2")], 2 + 4 / 2 + 4 * 1.5),
        ([event("e", "(time > 2 && time < 3) || time > 6", k="2*k")], 2 + 4 * 2 + 4 * 4),
        ([event("e", "time >= 0", k="3")], 10),
        ([event("e", "time >= 0", was_true=False, k="3")], 30),
        ([event("e", "time > 0", k="3")], 30),
        ([event("e", "time > 4", delay="2", k="time")], 6 + 4 * 4),
        ([event("e", "time > 4", delay="2", reads_early=False, k="time")], 6 + 4 * 6),
        ([event("e", "time > 4 && time < 5", delay="2", persistent=False, k="3")], 10),
        ([event("a", "time > 4", priority="1", k="3"), event("b", "time > 4", priority="2", k="5")], 4 + 6 * 3),
        ([event("a", "time > 4", k="3"), event("b", "time >= 4", k="5")], 4 + 6 * 3),
        ([parameter("j", 7), event("swap", "time > 4", j="k", k="j"), event("back", "time > 5", k="j")], 4 + 7 + 5),
        ([parameter("on", 0), event("e", "on == 1 && time > 4", k="3")], 10),
        ([parameter("on", 0), event("e", "on == 1 && X > 4", X="3")], 10),
    ],
)
def test_events_at_a_time(solution, events, integral):
    assert solution(*COUNTER, *events)("X")[-1] == close(integral)


def test_a_delayed_concentration_fills_the_compartment_as_it_is_then(solution):
    source = species("B", 0, compartment="V", boundary=True)
    found = solution(*COUNTER, compartment("V", 1), rule("V", "1 + time"), source, event("e", "time > 2", "3", B="2"))
    assert found("B")[-1] == close(2 * 6)


def test_the_day_and_the_flag_of_an_event_stay_parameters(paper):
    read = paper(*COUNTER, parameter("on", 0), parameter("day", 4), event("e", "on == 1 && time > day", k="3"))
    assert solved(epirepro.override(read, {"on": 1, "day": 8}), T)("X")[-1] == close(8 + 2 * 3)


def test_a_state_that_goes_below_zero_is_signed(paper):
    read = paper(*COUNTER, rule("k", "-1"), parameter("Y", 20), rule("Y", "-1", "rate"))
    assert read.scenario().model.signed == ["X"]


@pytest.mark.parametrize(
    ("flows", "infected"),
    [
        (["S -> E: S*I/(S + E + I + R)", "E -> I: E", "I -> R: I", "R -> S: R"], ["E", "I"]),
        (["-> S: S*(1 - S/9)", "S -> I: S*I", "I -> R: I", "R -> E: R"], ["I"]),
        (["S -> I: S*R/(S + I)", "E -> R: E*I/(S + I)", "I ->: I", "R ->: R"], ["I", "R"]),
        (["S -> E: S", "E -> I: E", "I -> R: I"], []),
        (["S -> I: S*I", "E -> I: E", "I -> R: I", "S -> E: S"], []),
    ],
)
def test_the_guess_of_the_infected(paper, flows, infected):
    reactions = [reaction(f"r{k}", *flow.split(":")) for k, flow in enumerate(flows)]
    assert paper(*(species(key, 1) for key in "SEIR"), *reactions).scenario().model.infected == infected


def test_shedding_is_no_new_infection(paper):
    flows = ["S -> I: 0.01*S*W", "I -> I W: 5*I", "I ->: 2*I", "W ->: W"]
    reactions = [reaction(f"r{k}", *flow.split(":")) for k, flow in enumerate(flows)]
    read = paper(species("S", 100), species("I", 1), species("W", 0), *reactions)
    assert epirepro.analyse(read)["R0"] == pytest.approx(0.01 * 100 * 5 / 2)


@pytest.mark.parametrize(
    ("name", "at_100"), [("via_rule", (0.70148, 0.47834, 998.820)), ("flag", (59.131, 1.5512, 939.318))]
)
def test_an_epidemic_with_a_piece_that_is_undefined_where_not_chosen(tmp_path, name, at_100):
    found = solved(imported(Path(__file__).parent / f"{name}.xml", tmp_path, 100), [0, 100])
    assert [found(state)[1] for state in "SIR"] == pytest.approx(at_100, rel=5e-5)
