"""The content of the index and of a paper's page, which is its supplement too."""

from collections.abc import Sequence
from urllib.parse import quote

from epirepro import __version__
from epirepro.report.calibration import calibration_section
from epirepro.report.content import Block, Claims, Heading, Items, Link, Page, Paragraph, Section, Table, Text, joined
from epirepro.report.digits import counted
from epirepro.report.figures import figures_section, threshold_section
from epirepro.report.findings import findings, other_contradictions
from epirepro.report.methods import methods_section
from epirepro.report.model import assignments, model_section, parameters_section, scenarios_section
from epirepro.report.study import Study
from epirepro.report.verdicts import LEVEL, claim_of, meanings, scoreboard, tally
from epirepro.results import layout


def index_page(studies: Sequence[Study]) -> Page:
    rows = [row for study in studies for row in study.rows]
    lead = (
        f"{counted(len(rows), 'claim')} of {counted(len(studies), 'paper')} on stochastic epidemic models, "
        f"checked against what the equations give. {tally(rows)}"
    )
    files: list[Text] = [
        [Link(study.short_title, paper=study.name), ": ", joined(downloads(study))] for study in studies
    ]
    files.append(["All claims: ", Link("table (CSV)", file=layout.CLAIMS)])
    origin = f"Written by epirepro {__version__}. Every computed number comes from the stored results."
    sections = [
        Section("scoreboard", "Scoreboard", [scoreboard(studies), *_missing(studies)]),
        Section("findings", "Main findings", findings(studies, name_papers=len(studies) > 1)),
        meanings(),
        Section("files", "Papers and files", [Items(files), Paragraph(origin, small=True)]),
    ]
    return Page("Replication report", "Replication report", [Paragraph(lead if rows else tally(rows))], sections)


def downloads(study: Study) -> list[Link]:
    return [
        Link("supplement (PDF)", file=study.path(layout.SUPPLEMENT)),
        Link("claims table (LaTeX)", file=study.path(layout.CLAIMS_LATEX)),
    ]


def paper_page(study: Study) -> Page:
    summary: list[Block] = [Paragraph(tally(study.rows)), *_missing([study])]
    summary += [*findings([study], name_papers=False), *other_contradictions(study)] if study.rows else []
    sections = [
        Section("findings", "Summary", summary),
        model_section(study),
        parameters_section(study),
        _claims(study),
        _counterexamples(study),
        scenarios_section(study),
        figures_section(study),
        threshold_section(study),
        calibration_section(study),
        *readings(study),
        methods_section(study),
        *([meanings()] if study.rows else []),
    ]
    return Page(study.title, study.short_title, citation(study), [section for section in sections if section.blocks])


def citation(study: Study) -> list[Block]:
    cited = study.document.citation
    authors = " ".join(filter(None, [", ".join(cited.authors), cited.year and f"({cited.year})"]))
    parts: list[Text] = [part for part in (authors, cited.journal) if part]
    if doi := cited.doi.removeprefix("https://doi.org/").removeprefix("doi:").strip():
        parts.append(Link(f"doi:{doi}", url=f"https://doi.org/{quote(doi)}"))
    return [Paragraph(joined(parts, ". "))] if parts else []


def readings(study: Study) -> list[Section]:
    """Where the paper file says more than the paper, or something else."""
    assumed = [[item.what, item.why] for item in study.document.assumed]
    errata = [[item.where, item.printed, item.reading] for item in study.document.errata]
    return [
        Section("assumed", "Assumed values", [Table(["Assumed", "Why"], assumed, (0, 1))] if assumed else []),
        Section("errata", "Errata", [Table(["Where", "Printed", "Read as"], errata, (0, 1, 2))] if errata else []),
    ]


def _missing(studies: Sequence[Study]) -> list[Paragraph]:
    return [
        Paragraph(["The observed series '", name, "' of ", link, " was missing, so nothing was checked against it."])
        for study in studies
        for link in [Link(study.short_title, paper=study.name, anchor="data")]
        for name in study.missing_series
    ]


def _claims(study: Study) -> Section:
    lead = Paragraph(f"Each claim as printed, beside what is computed. Brackets hold a {LEVEL} interval.")
    claims = [claim_of(study, row) for row in study.rows]
    return Section("claims", "Claims", [lead, Claims(claims)] if claims else [])


def _counterexamples(study: Study) -> Section:
    blocks: list[Block] = []
    for row in study.rows:
        if found := row["details"].get("counterexample"):
            file = Link(found["file"].rpartition("/")[2], file=found["file"])
            blocks += [
                Heading(row["where"] or row["id"]),
                Paragraph([f"“{row['says']}” " if row["says"] else "", row["note"]]),
                Paragraph(["The parameters are ", assignments(study, found["parameters"]), "."]),
                Paragraph(["The paper file ", file, " holds them, and checks the conditions and the conclusion."]),
                study.commands.counterexample(found["file"]),
            ]
    return Section("counterexamples", "Counterexamples", blocks)
