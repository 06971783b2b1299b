"""Small SBML files for tests, and the solution of an imported model."""

import libsbml
import numpy as np

from epirepro.exchange.importing import import_sbml
from epirepro.model.build import model_of, parameter_vector
from epirepro.ode.solver import solve_ode
from epirepro.workflow.checking import checked_paper


def mathml(formula):
    text = libsbml.writeMathMLToString(libsbml.parseL3Formula(formula))
    return " ".join(text.partition("?>")[2].split())


def species(key, amount=None, concentration=None, compartment="cell", boundary=False, substance=False):
    value = f'initialAmount="{amount}"' if concentration is None else f'initialConcentration="{concentration}"'
    flags = f'boundaryCondition="{int(boundary)}" hasOnlySubstanceUnits="{int(substance)}" constant="false"'
    return "Species", f'<species id="{key}" compartment="{compartment}" {value} {flags}/>'


def parameter(key, value=None):
    stated = "" if value is None else f'value="{value}"'
    return "Parameters", f'<parameter id="{key}" {stated} constant="false"/>'


def compartment(key, size):
    return "Compartments", f'<compartment id="{key}" size="{size}" constant="false"/>'


def function(key, formula):
    return "FunctionDefinitions", f'<functionDefinition id="{key}">{mathml(formula)}</functionDefinition>'


def rule(key, formula, kind="assignment"):
    variable = f'variable="{key}"' if key else ""
    return "Rules", f"<{kind}Rule {variable}>{mathml(formula)}</{kind}Rule>"


def initial(key, formula):
    return "InitialAssignments", f'<initialAssignment symbol="{key}">{mathml(formula)}</initialAssignment>'


def reaction(key, scheme, rate, reversible=False, **local):
    """The scheme is written as in `S I -> I I`."""
    lists = ""
    for tag, side in zip(("listOfReactants", "listOfProducts"), scheme.split("->"), strict=True):
        parts = "".join(f'<speciesReference species="{s}" stoichiometry="1" constant="true"/>' for s in side.split())
        lists += f"<{tag}>{parts}</{tag}>"
    own = "".join(f'<localParameter id="{name}" value="{value}"/>' for name, value in local.items())
    law = f"<kineticLaw>{mathml(rate)}<listOfLocalParameters>{own}</listOfLocalParameters></kineticLaw>" if rate else ""
    return "Reactions", f'<reaction id="{key}" reversible="{int(reversible)}">{lists}{law}</reaction>'


def event(key, trigger, delay=None, priority=None, was_true=True, persistent=True, reads_early=True, **values):
    text = f'<trigger initialValue="{int(was_true)}" persistent="{int(persistent)}">{mathml(trigger)}</trigger>'
    text += "".join(f"<{tag}>{mathml(f)}</{tag}>" for tag, f in (("delay", delay), ("priority", priority)) if f)
    parts = "".join(f'<eventAssignment variable="{k}">{mathml(v)}</eventAssignment>' for k, v in values.items())
    text += f"<listOfEventAssignments>{parts}</listOfEventAssignments>"
    return "Events", f'<event id="{key}" useValuesFromTriggerTime="{int(reads_early)}">{text}</event>'


def write_sbml(folder, *elements):
    """A Level 3 model with one element a line, and a compartment `cell` of size 1."""
    lists = {}
    for kind, text in [compartment("cell", 1), *elements]:
        lists.setdefault(kind, []).append(text)
    rows = [row for kind, texts in lists.items() for row in (f"<listOf{kind}>", *texts, f"</listOf{kind}>")]
    head = '<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2">'
    path = folder / "model.xml"
    path.write_text("\n".join(['<?xml version="1.0" encoding="UTF-8"?>', head, "<model>", *rows, "</model></sbml>"]))
    return path


def imported(path, folder, t_end=None, **options):
    """The paper as it is read back from the file that an import writes."""
    out = folder / "imported.yaml"
    out.write_text(import_sbml(path, t_end, **options)[0], encoding="utf-8")
    return checked_paper(out)


def solved(paper, times, name=None):
    """A function from an expression to its values along the ODE's solution."""
    scenario, times = paper.scenario(name), np.asarray(times, float)
    path = solve_ode(model_of(scenario), parameter_vector(scenario), scenario.initial, times)
    scope = scenario.scope(dict(zip(scenario.structure.names, path.T, strict=True)), times)
    return lambda expression: np.broadcast_to(scenario.evaluate(expression, scope), times.shape)
