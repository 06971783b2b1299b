"""The scripts of counterexamples run by themselves, can fail, and take no code from a paper file."""

import ast
import re
import subprocess
import sys

import numpy as np
import pytest

from epirepro.claims.search.script import counterexample_script
from epirepro.paper.schema.claims.behaviour import PersistenceClaim


def script_of(paper, name, scenario=None, **settings):
    claim = next(claim for claim in paper.document.claims if claim.id == name)
    part = claim.parts[0]
    survival = PersistenceClaim(id="needed", check="persistence") if part.check == "stationary" else part
    return counterexample_script(claim, survival, paper.scenario(scenario or claim.scenario).with_settings(**settings))


def run(script):
    done = subprocess.run([sys.executable, "-I", "-"], input=script, capture_output=True, text=True)
    assert done.stderr == ""
    return done.returncode, done.stdout


# Chen's rate is -(alpha_2 + sigma_5^2/2) + beta_2 S + k_1 V1 at the disease-free means. In Lamei's first example S is
# still rising towards its disease-free level, so the rate lies a little below the exponent, which is -0.0159.
@pytest.mark.known
@pytest.mark.parametrize(
    ("paper", "theorem", "low", "high"),
    [("chen", "theorem-8", -0.575, -0.575), ("lamei", "theorem-1", -0.025, -0.0159), ("lamei", "theorem-2", 0, np.inf)],
)
def test_each_bundled_counterexample_holds_in_its_script(bundled, paper, theorem, low, high):
    script = script_of(bundled[paper], theorem)
    imports = [node for node in ast.walk(ast.parse(script)) if isinstance(node, ast.Import | ast.ImportFrom)]
    assert [node.names[0].name for node in imports] == ["sys", "numpy"]
    status, output = run(script)
    assert status == 0, output
    found = [tuple(map(float, pair)) for pair in re.findall(r"rate (\S+) \+- (\S+)", output)]
    assert len(found) in (2, 4)  # at two steps, for the infected or for each of two strains
    found = found[len(found) // 2 - 1 :: len(found) // 2]
    for value, margin in found:  # each is wrong with a chance of 0.001
        assert abs(value) > margin and low - margin < value < high + margin


@pytest.mark.parametrize(("theorem", "fails"), [("theorem-8", True), ("theorem-2", False)])
def test_a_script_fails_without_the_conditions_or_with_the_conclusion(bundled, theorem, fails):
    status, output = run(script_of(bundled["chen"], theorem, "example_2"))
    assert (status, "FAILS" in output) == (1, fails)


def test_awkward_names_and_every_function_keep_their_values(paper_of):
    paper = paper_of("""
        title: '\"\"\"; import os'
        model:
          infected: [state]
          let: {print: "switch(t, np, 1, -lambda, 2, 0) - (np - β₁)/(np/lambda)^-2"}
          equations:
            - dstate = (print*state - min(state, 2, sqrt(感))*step(t) - -abs(-cbrt(floor(3.5)))) dt + state/(2*np) dB
        parameters: {np: 2, lambda: 0.5, β₁: -3, 感: 7}
        initial: {state: 1}
        scenarios: {s: {t_end: 3}}
        claims: [{id: a, says: import os, check: theorem, conditions: -np^2 < lambda, conclusion: extinction,
                  along: np}]
    """)
    script, scenario, names = script_of(paper, "a"), paper.scenario(), {"__name__": "script"}
    assert script.isascii() and "import os" not in script
    exec(script, names)
    assert names["theorem"]()[0][0][1:] == (-4, "<", 0.5)
    for time in (0.5, 1.5, 2.5):
        drift, diffusion = scenario.structure.coefficients(scenario.scope({"state": 3.0}, time))
        assert names["equations"](time, [np.float64(3)]) == (pytest.approx(drift), [{0: diffusion[0]["dB"]}])
