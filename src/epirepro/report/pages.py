"""The content of the index and of a paper's page, which is its supplement too."""

from collections.abc import Sequence
from urllib.parse import quote

from epirepro.claims.ledger import scored
from epirepro.paper.schema.document import Assumption
from epirepro.report.calibration import calibration_section
from epirepro.report.content import Block, Claims, Items, Link, Overview, Page, Paragraph, Section, Table, Text, joined
from epirepro.report.counterexamples import counterexamples_section
from epirepro.report.digits import counted, number
from epirepro.report.figures import figures_section, opening_figure, threshold_section
from epirepro.report.findings import findings
from epirepro.report.methods import methods_section
from epirepro.report.model import model_section, parameters_section, scenarios_section
from epirepro.report.statements import conclusions, coverage_section
from epirepro.report.study import Study
from epirepro.report.verdicts import LEVEL, claim_of, meanings, scoreboard, tally
from epirepro.results import layout
from epirepro.version import __version__

#: How many findings are listed for a paper, on the index and on its own page.
_ON_INDEX, _ON_PAGE = 4, 20


def index_page(studies: Sequence[Study]) -> Page:
    count = sum(len(scored(study.rows)) for study in studies)
    lead = (
        f"{counted(count, 'claim')} of {counted(len(studies), 'paper')} on stochastic epidemic models, "
        f"checked against what the equations give. {tally(studies)}"
    )
    files: list[Text] = [
        [Link(study.short_title, paper=study.name), ": ", joined(downloads(study))] for study in studies
    ]
    files.append(["All claims: ", Link("table (CSV)", file=layout.CLAIMS)])
    origin = f"Written by epirepro {__version__}. Every computed number comes from the stored results."
    sections = [
        Section("findings", "Do the main conclusions stand?", [_overview(study) for study in studies]),
        Section("scoreboard", "Scoreboard", [scoreboard(studies), *_missing(studies)]),
        meanings(),
        Section("files", "Papers and files", [Items(files), Paragraph(origin, small=True)]),
    ]
    return Page("Replication report", "Replication report", [Paragraph(lead if count else tally(studies))], sections)


def _overview(study: Study) -> Overview:
    link, summary = Link(study.short_title, paper=study.name), conclusions(study) or [Paragraph(tally([study]))]
    return Overview(link, study.document.title, summary, findings(study, _ON_INDEX), opening_figure(study))


def downloads(study: Study) -> list[Link]:
    return [
        Link("supplement (PDF)", file=study.path(layout.SUPPLEMENT)),
        Link("claims table (LaTeX)", file=study.path(layout.CLAIMS_LATEX)),
    ]


def paper_page(study: Study) -> Page:
    opening = opening_figure(study)
    summary: list[Block] = [*conclusions(study), *findings(study, _ON_PAGE), Paragraph(tally([study]))]
    summary += [*_missing([study]), *([opening] if opening else [])]
    sections = [
        Section("findings", "Summary", summary),
        counterexamples_section(study),
        threshold_section(study, opening),
        coverage_section(study),
        model_section(study),
        parameters_section(study),
        *_claims(study),
        scenarios_section(study),
        figures_section(study, opening),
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
    assumed = [[_assumed(study, item), study.prose(item.why)] for item in study.document.assumed]
    errata = [list(map(study.prose, (item.where, item.printed, item.reading))) for item in study.document.errata]
    return [
        Section("assumed", "Assumed values", [Table(["Assumed", "Why"], assumed, (0, 1))] if assumed else []),
        Section("errata", "Errata", [Table(["Where", "Printed", "Read as"], errata, (0, 1, 2))] if errata else []),
    ]


def _assumed(study: Study, item: Assumption) -> Text:
    ranges = [f" ({name} from {number(low)} to {number(high)})" for name, (low, high) in item.ranges.items()]
    return study.prose(item.what + "".join(ranges))


def _missing(studies: Sequence[Study]) -> list[Paragraph]:
    return [
        Paragraph(["The observed series '", name, "' of ", link, " was missing, so nothing was checked against it."])
        for study in studies
        for link in [Link(study.short_title, paper=study.name, anchor="data")]
        for name in study.missing_series
    ]


def _claims(study: Study) -> list[Section]:
    own, added = ([claim_of(study, row) for row in study.rows if row["origin"] == side] for side in ("paper", "ours"))
    lead = Paragraph(f"Each claim as printed, beside what is computed. Brackets hold a {LEVEL} interval.")
    apart = Paragraph("The paper does not make these claims, and they do not count on its scoreboard.")
    return [
        Section("claims", "Claims", [lead, Claims(own)] if own else []),
        Section("added", "What the audit adds", [apart, Claims(added, filtered=False)] if added else []),
    ]
