"""The command line. Each command imports what it needs, so that `--help` and `check` answer at once."""

import argparse
import atexit
import gc
import io
import os
import sys
import textwrap
import warnings
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from epirepro.bundled import examples
from epirepro.errors import InputError, describe_os_error
from epirepro.version import __version__

if TYPE_CHECKING:
    from epirepro.paper.paper import Paper

_FILE = "a paper file, an SBML file, or the name of a bundled paper"


def main(arguments: Sequence[str] | None = None) -> int:
    options = _parser().parse_args(arguments)
    options.owns_process = arguments is None
    if options.owns_process:
        gc.set_threshold(100_000)  # the default would spend a tenth of a short command on walking live objects
        atexit.register(gc.freeze)
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the matrices are small, and further threads only spin
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # Greek names, on a console that has no Greek
    with warnings.catch_warnings():
        warnings.showwarning = _show_warning
        try:
            return int(options.command(options) or 0)
        except InputError as error:
            status, message = 2, f"error: {error}"
        except BrokenPipeError:
            return 1
        except OSError as error:
            status, message = 2, f"error: {describe_os_error(error)}"
        except KeyboardInterrupt:
            status, message = 130, "interrupted"
    print(message, file=sys.stderr)
    return status


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    print(message if "warning:" in str(message) else f"warning: {message}", file=sys.stderr)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="epirepro", description="Rebuild the figures and check the claims of papers on stochastic epidemic models."
    )
    parser.add_argument("--version", action="version", version=f"epirepro {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(function: Any) -> argparse.ArgumentParser:
        added = commands.add_parser(function.__name__.strip("_"), help=function.__doc__, description=function.__doc__)
        added.set_defaults(command=function)
        return added

    run = command(_run)
    run.add_argument("files", nargs="*", metavar="FILE", help=f"{_FILE} (default: all bundled papers)")
    run.add_argument(
        "--out", type=Path, default=Path(), metavar="DIR", help="where results/ and figures/ go (default: here)"
    )
    run.add_argument("--cores", type=int, metavar="N", help="(default: all)")
    run.add_argument("--strict", action="store_true", help="fail if an observed series is missing")
    run.add_argument("--verbose", action="store_true", help="show Snakemake's output")
    run.add_argument("--profile", metavar="PROFILE", help="a Snakemake profile, by name or folder, as for a cluster")
    new = command(_new)
    new.add_argument("name", metavar="NAME", help="NAME.yaml is written")
    new.add_argument("--from", dest="example", metavar="EXAMPLE", help=f"start from one of: {', '.join(examples())}")
    check, analyse, simulate = command(_check), command(_analyse), command(_simulate)
    judge = command(_judge)
    judge.add_argument("--claim", action="append", metavar="ID", help="only this claim; repeatable (default: all)")
    for one in (run, judge):
        one.add_argument("--thorough", action="store_true", help="spend more on claims, searches and calibrations")
    for one in (check, analyse, simulate, judge):
        one.add_argument("file", metavar="FILE", help=_FILE)
    for one in (analyse, simulate):
        _add_scenario_options(one)
    for one in (run, analyse, simulate, judge):
        one.add_argument("--seed", type=int, metavar="S", help="(default: 1)")
    for one in (run, simulate):
        one.add_argument("--paths", type=int, metavar="N", help="in each ensemble (default: 1024)")
    for one in (analyse, judge):
        one.add_argument("--json", action="store_true", help="print JSON")
    simulate.add_argument("--threads", type=int, metavar="T", help="(default: all processors)")
    simulate.add_argument("--out", type=Path, metavar="X.nc", help="(default: SCENARIO.nc)")
    importing, export = command(_import), command(_export)
    importing.add_argument("model", type=Path, metavar="MODEL.xml", help="an SBML file")
    importing.add_argument("--out", type=Path, metavar="FILE.yaml", help="(default: MODEL.yaml, here)")
    importing.add_argument("--t-end", type=float, metavar="T", help="(default: from the SED-ML file beside the model)")
    importing.add_argument(
        "--noise",
        choices=["proportional", "infected", "demographic"],
        help="add proportional noise to each state, or to each infected state, or demographic noise to each reaction",
    )
    importing.add_argument("--sigma", type=float, metavar="S", help="the level of proportional noise (default: 0.1)")
    export.add_argument("file", metavar="FILE", help=_FILE)
    export.add_argument("--out", type=Path, required=True, metavar="MODEL.xml", help="MODEL.sedml is written too")
    _add_scenario_options(export)
    command(_schema)
    return parser


def _add_scenario_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--scenario", metavar="NAME", help="may be left out if the file has one")
    parser.add_argument(
        "--set", action="append", default=[], metavar="NAME=VALUE", help="override a parameter or initial value"
    )


def _given(options: argparse.Namespace, *names: str) -> dict[str, Any]:
    return {name: getattr(options, name) for name in names if getattr(options, name) is not None}


def _paper(options: argparse.Namespace) -> "Paper":
    from epirepro.api import load, override
    from epirepro.paper.yaml_reader import Source, read_yaml

    paper, values = load(options.file), {}
    try:
        name = paper.scenario_name(options.scenario)
    except InputError as error:
        raise InputError(paper.source.message_at(("scenarios",), f"--scenario: {error}")) from None
    for setting in options.set:
        key, equals, value = setting.partition("=")
        if not equals:
            raise InputError(f"--set takes NAME=VALUE, not '{setting}'")
        if key.strip() in values:
            raise InputError(f"--set gives '{key.strip()}' twice")
        is_list = value.lstrip().startswith("[") and value.rstrip().endswith("]") and "," in value
        values[key.strip()] = read_yaml(Source("--set", value)) if is_list else value
    return override(paper, values, name) if values else paper


def _run(options: argparse.Namespace) -> int:
    """Run the whole workflow: results, verdicts, figures and the report."""
    from epirepro.workflow.driver import run_workflow

    settings = _given(options, "seed", "paths", "thorough", "strict")
    return run_workflow(options.files, options.out, options.cores, settings, options.verbose, profile=options.profile)


def _new(options: argparse.Namespace) -> None:
    """Write a commented paper file that runs."""
    from epirepro.paper.template import write_template
    from epirepro.results.layout import check_paper_name

    path = Path(options.name if options.name.lower().endswith((".yaml", ".yml")) else f"{options.name}.yaml")
    check_paper_name(path)
    print(write_template(path, options.example))


def _check(options: argparse.Namespace) -> None:
    """Validate a paper file, and show the model and its data as they were understood."""
    from epirepro.api import load
    from epirepro.paper.description import describe

    paper = load(options.file)
    if paper.document.series:
        from epirepro.observed.description import described_series

        print(describe(paper, partial(described_series, paper)))
    else:
        print(describe(paper))


def _analyse(options: argparse.Namespace) -> None:
    """Derive R0, the equilibria and the Lyapunov exponent of a scenario."""
    paper = _paper(options)
    from epirepro.api import analyse
    from epirepro.files import to_json
    from epirepro.results.analysis_text import analysis_text

    analysis = analyse(paper, options.scenario, **_given(options, "seed"))
    print(to_json(analysis).rstrip() if options.json else analysis_text(analysis))


def _judge(options: argparse.Namespace) -> None:
    """Judge the claims of a paper file, and write nothing."""
    from epirepro.api import judged, load
    from epirepro.files import to_json
    from epirepro.progress import processors
    from epirepro.settings import SEED

    paper, seed = load(options.file), SEED if options.seed is None else options.seed
    reached: dict[str, dict[str, Any]] = {}

    def take(row: dict[str, Any]) -> None:
        reached[row["id"]] = row
        if not options.json:
            _print_verdict(row)

    def print_json() -> None:
        if options.json:
            print(to_json([reached[claim.id] for claim in paper.document.claims if claim.id in reached]), end="")

    try:
        judged(paper, options.claim, seed, options.thorough, processors() if options.owns_process else 1, take)
    except KeyboardInterrupt:
        print_json()
        raise
    print_json()
    if not (reached or options.json):
        print("The file has no claims.")


def _print_verdict(row: dict[str, Any]) -> None:
    ground = row["reason"] or row["basis"]
    remarks = ", ".join(filter(None, [ground, row["severity"], "ours" if row["origin"] == "ours" else ""]))
    heading = f"{row['id']}: {row['verdict']}" + (f" ({remarks})" if remarks else "")
    print(f"{heading}\n{textwrap.fill(row['note'], 110, initial_indent='    ', subsequent_indent='    ')}", flush=True)


def _simulate(options: argparse.Namespace) -> None:
    """Simulate one ensemble and write it as netCDF."""
    paper = _paper(options)
    out = options.out or Path(f"{paper.scenario_name(options.scenario)}.nc")
    if out.is_dir() or (out.exists() and out.suffix.lower() in (".yaml", ".yml", ".csv", ".tsv")):
        raise InputError(f"--out: {out} is a folder or an input file; name a netCDF file, such as run.nc")
    from epirepro.api import simulate
    from epirepro.results.store import write_dataset

    dataset = simulate(paper, options.scenario, **_given(options, "paths", "seed", "threads"))
    write_dataset(dataset, out)
    run = f"{dataset.sizes['path']:,} paths to t = {dataset.attrs['t_end']:g}, step {dataset.attrs['step']:g}"
    print(f"{out}: {run}; {dataset.attrs['scheme_description']}")


def _import(options: argparse.Namespace) -> None:
    """Write a paper file from an SBML model."""
    from epirepro.exchange.importing import import_sbml
    from epirepro.paper.template import write_new
    from epirepro.results.layout import check_paper_name

    text, paper = import_sbml(options.model, options.t_end, options.noise, options.sigma)
    out = options.out or Path(f"{options.model.stem}.yaml")
    if out.suffix.lower() not in (".yaml", ".yml"):
        raise InputError(f"--out: {out} must end in .yaml")
    check_paper_name(out)
    message = write_new(out, text.encode())
    for warning in paper.warnings:
        _show_warning(warning)
    print(message)


def _export(options: argparse.Namespace) -> None:
    """Write a scenario's model as SBML, with a SED-ML file that runs it."""
    paper = _paper(options)
    from epirepro.exchange.exporting import export_sbml

    print(export_sbml(paper, options.scenario, options.out))


def _schema(_: argparse.Namespace) -> None:
    """Print the JSON Schema of a paper file, for editors."""
    from epirepro.paper.schema.export import json_schema

    print(json_schema(), end="")
