"""Imports follow the data and form no cycle, and the source knows no paper by name."""

import ast
import re
from graphlib import TopologicalSorter
from typing import get_args

import pytest
from imports import DYNAMIC, PACKAGE, SOURCES, imports_of

from epirepro.claims.judges import JUDGES
from epirepro.figures.compose import KINDS
from epirepro.paper.schema.claims import kinds
from epirepro.paper.schema.figures import AnyPanel

#: Each imports only those before it. The modules at the top of the package serve all, apart from the `FRONT`.
LAYERS = ["numerics", "text", "expressions", "paper", "model", "compiled", "ode", "analysis", "exchange", "simulation"]
LAYERS += ["exponents", "observed", "results", "claims", "figures", "report", "workflow"]
FRONT = ["api", "cli"]


def layers_imported_by(layer):
    modules = [name for name in SOURCES if name.split(".")[1:2] == [layer]]
    assert modules
    return {name.partition(".")[2].partition(".")[0] for module in modules for name in imports_of(module)}


def test_every_package_is_a_layer():
    assert {path.parent.name for path in PACKAGE.glob("*/__init__.py")} == set(LAYERS)


@pytest.mark.parametrize("layer", LAYERS)
def test_a_package_imports_only_those_before_it(layer):
    assert layers_imported_by(layer) & {*LAYERS[LAYERS.index(layer) + 1 :], *FRONT} == set()


def test_no_other_module_imports_by_a_computed_name():
    assert {name for name, text in SOURCES.items() if re.search("import_module|__import__", text)} == DYNAMIC.keys()


def test_there_is_no_cycle():
    order = TopologicalSorter({module: imports_of(module) for module in SOURCES}).static_order()
    assert set(order) == SOURCES.keys()


@pytest.mark.parametrize("module", sorted(SOURCES.keys() - {f"epirepro.{name}" for name in FRONT}))
def test_an_import_inside_a_function_gives_its_reason(module):
    lines = SOURCES[module].splitlines()
    for function in ast.walk(ast.parse(SOURCES[module])):
        if isinstance(function, ast.FunctionDef):
            late = [node.lineno for node in ast.walk(function) if isinstance(node, ast.Import | ast.ImportFrom)]
            assert not late or any("#" in lines[number - 1] for number in late), function.name


@pytest.mark.parametrize("layer", ["figures", "report"])
def test_figures_and_the_report_never_compute(layer):
    assert layers_imported_by(layer) & {"model", "ode", "analysis", "simulation", "exponents"} == set()


def test_the_source_knows_no_paper_by_name(bundled):
    names = re.compile(rf"(?<!np\.)\b({'|'.join(bundled)})\b", re.IGNORECASE)
    assert [module for module, text in SOURCES.items() if names.search(text)] == []


def test_every_kind_of_claim_and_of_panel_has_its_line_in_a_table():
    assert JUDGES.keys() == kinds().keys()
    panels = get_args(get_args(AnyPanel)[0])
    assert KINDS.keys() == {kind for panel in panels for kind in get_args(panel.model_fields["kind"].annotation)}
