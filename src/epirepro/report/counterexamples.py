"""The section on counterexamples to theorems, with the files that let an author check them."""

from collections.abc import Iterator

from epirepro.claims.ledger import Row
from epirepro.report.content import Block, Code, Heading, Link, Paragraph, Section, Text
from epirepro.report.model import assignments, changed_values
from epirepro.report.study import Study


def counterexamples_section(study: Study) -> Section:
    rows = [row for row in study.rows if row["kind"] == "theorem" and row["verdict"] == "contradicted"]
    return Section("counterexamples", "Counterexamples", [block for row in rows for block in _blocks(study, row)])


def _blocks(study: Study, row: Row) -> Iterator[Block]:
    yield Heading(row["where"] or row["id"])
    yield Paragraph(["“", study.prose(row["says"]), "” ", study.prose(row["note"])])
    if name := row["details"].get("example"):
        yield Paragraph(_example(study, name))
    if not (found := row["details"].get("counterexample")):
        return
    lead = "The files below hold a counterexample with " if name else "The parameters are "
    yield Paragraph([lead, assignments(study, found["parameters"]), "."])
    if script := found.get("script"):
        says = " needs only NumPy. It evaluates the conditions, and solves the equations by a plain method of its own."
        yield Paragraph(["The script ", _link(script), says])
        yield study.commands.script(script)
    if file := found.get("file"):
        yield Paragraph(["The paper file ", _link(file), " checks the conditions and the conclusion."])
        yield study.commands.counterexample(file)


def _example(study: Study, name: str) -> Text:
    base = study.document.scenarios[name].based_on
    if base is None:
        return ["The scenario ", Code(name), " has ", assignments(study, study.ensembles[name]["parameters"]), "."]
    changed = assignments(study, changed_values(study.ensembles[name], study.ensembles[base]))
    return ["The scenario ", Code(name), " is ", Code(base), " with ", changed or "another start", "."]


def _link(file: str) -> Link:
    return Link(file.rpartition("/")[2], file=file)
