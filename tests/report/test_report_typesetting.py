"""Typeset mathematics must mean what was parsed, and numbers and commands must be usable as shown."""

import shlex

import pytest

from epirepro.expressions.parser import parse
from epirepro.paper.equations import parse_equation
from epirepro.report.commands import Commands
from epirepro.report.digits import number, with_error
from epirepro.report.latex import escape
from epirepro.report.mathematics import Typesetter
from epirepro.report.prose import Prose
from epirepro.report.study import study_of

FORMS = {"msub": "{}_{{{}}}", "munder": "{}_{{{}}}", "msup": "{}^{{{}}}", "msubsup": "{}_{{{}}}^{{{}}}"}
FORMS |= {"mfrac": "{{{}}}/{{{}}}", "msqrt": "√{{{}}}"}
TYPESETTER = Typesetter({"R0s": "R̂_0^s", "I_C": "I^C"}, ["k", "j"])


def linear(node):
    parts = [linear(child) for child in node.children]
    if node.tag == "mover":
        return f"{node.text} {parts[0]}"
    if node.tag == "fenced":
        return parts[0].join(node.text)
    return FORMS[node.tag].format(*parts) if node.tag in FORMS else node.text + "".join(parts)


@pytest.mark.parametrize(
    ("expression", "shown"),
    [
        ("beta*S/(mu + gamma)/N", "{βS}/{(μ+γ)N}"),
        ("a - (b - c)", "a−(b−c)"),
        ("a*(-b)", "a(−b)"),
        ("2*3*(1/4)", "2⋅3⋅{1}/{4}"),
        ("sigma_2^2", "σ_{2}^{2}"),
        ("(a*b)^2 + (a/b)^2", "(ab)^{2}+({a}/{b})^{2}"),
        ("I_C[k]^2", "(I_{k}^{C})^{2}"),
        ("R0s", "hat R_{0}^{s}"),
        ("1e-8^2", "(1×10^{−8})^{2}"),
        ("sum(j, b[k,j+1])*S", "(∑_{j}b_{k,j+1})S"),
        ("min(k, d[k])*x + min(a, b)", "(min_{k}d_{k})x+min(a,b)"),
        ("cbrt(a*b)", "(ab)^{1/3}"),
        ("2*rate*x", "2⋅rate⋅x"),
        ("abs(x) + sqrt(x)", "|x|+√{x}"),
        ("model.endemic.I_C[1]", "endemic\xa0I_{1}^{C}"),
    ],
)
def test_an_expression_keeps_its_meaning(expression, shown):
    assert linear(TYPESETTER.expression(parse(expression))) == shown


@pytest.mark.parametrize(
    ("label", "shown"),
    [
        ("R_0'", "R_{0}^{′}"),
        ("R_0^*", "R_{0}^{∗}"),
        ("R0*", "R_{0}^{∗}"),
        (r"\mathcal{R}_0", "ℛ_{0}"),
        (r"$\tilde{R}_{0}^{s}$", "tilde R_{0}^{s}"),
        (r"\widehat{\mathcal R}_0", "hat ℛ_{0}"),
        (r"\bar\beta_{1,2}", "bar β_{1,2}"),
        ("Ñ", "tilde N"),
        ("Infected (% of all)", "Infected (% of all)"),
        (r"\frac{a}{b} 感染", r"\frac{a}{b} 感染"),
    ],
)
def test_a_label_is_set_or_kept_as_typed(label, shown):
    assert linear(Typesetter({"X": label}).name("X")) == shown


def marked(text):
    if isinstance(text, str):
        return text
    return "".join(map(marked, text)) if isinstance(text, list) else f"«{linear(text)}»"


@pytest.mark.parametrize(
    ("sentence", "shown"),
    [
        ("If R0* > 0 and beta1 <= 2, it holds", "If «R_{0}^{∗}» > 0 and «β_{1}» ≤ 2, it holds"),
        ("left_7 = 3; mu/(a + mu).", "«left_{7}» = 3; «μ/(a+μ).»"),
        ("Elasticities: beta_1 1, mu -2", "Elasticities: «β_{1}» 1, «μ» -2"),
        ("min(k, S[k]/mu) is (mu)", "«min_{k}S_{k}/μ» is («μ»)"),
        ("at least, but least > 0", "at least, but «least» > 0"),
        ("A rate of a paper's A and S", "A rate of a paper's «A» and «S»"),
        ("Panels (e) and (b, e), e.g. S-shaped, in table_2 (3.5)", None),
        ("List it under model.new_infections, or model.signed.", None),
        ("mu-1 at https://x.org/S and ((mu + ", "mu-1 at https://x.org/S and ((«μ» + "),
    ],
)
def test_names_in_a_sentence_become_mathematics_and_words_do_not(sentence, shown):
    names = ["beta_1", "mu", "a", "A", "S", "e", "b", "left_7", "least"]
    assert marked(Prose(Typesetter({}, ["k"], slashes=True), names, ["k"])(sentence)) == (shown or sentence)


@pytest.mark.parametrize(
    ("authors", "shown"),
    [
        (["World Health Organization"], "World Health Organization"),
        (["Ministry of Health, India"], "Ministry of Health, India"),
        (["P. van den Driessche", "Watmough, J."], "van den Driessche and Watmough"),
        (["A. Gray et al."], "Gray et al."),
        (["A. Gray", "et al."], "Gray et al."),
        (["Gray AJ", "D. Greenhalgh", "L. Hu"], "Gray et al."),
    ],
)
def test_a_short_citation_keeps_the_whole_name(authors, shown):
    raw = {"citation": {"authors": authors, "year": "2020"}, "model": {}}
    assert study_of("p", raw, {"argument": "p", "bundled": False, "settings": {}}).short_title == f"{shown} (2020)"


def test_an_equation_may_break_between_its_terms():
    equation = parse_equation("dS = (a - b*S) dt - c*S dB1 + dB2", {"S", "a", "b", "c"})
    assert [linear(piece) for piece in TYPESETTER.equation(equation)] == ["dS=", "[a", "−bS]dt", "−cSdB_{1}", "+dB_{2}"]


def test_numbers_read_back_as_numbers():
    shown = [number(value, 3) for value in (-0.0, -0.01714, 2.65e-8, 20079.6, 1.156e8)]
    assert shown == ["0", "-0.0171", "2.65e-8", "20100", "1.16e8"]
    assert with_error(0.0406286, 0.002) == "0.0406 ± 0.0066"


def test_latex_is_ascii_whatever_the_text():
    assert escape("Gödel--Σ 中") == r"G\"{o}del-{}-\ensuremath{\Sigma} {[}U+4E2D{]}"
    assert escape("a_b\n\n5% ^") == r"a\_\allowbreak{}b 5\% \textasciicircum{}"


def test_commands_for_a_bundled_paper_carry_the_settings():
    checkout, anywhere = Commands("a b", True, {"seed": 2, "thorough": True}).rebuild("figures/a b/fig01.png")
    assert shlex.split(checkout.text)[3:] == ["figures/a b/fig01.png", "--config", "seed=2", "thorough=true"]
    assert shlex.split(anywhere.text) == ["epirepro", "run", "a b", "--seed", "2", "--thorough"]
