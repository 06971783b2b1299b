"""The steps that one paper needs, each with the least of the paper file that decides its result."""

from collections.abc import Iterable, Iterator
from typing import Any

from epirepro.figures.sections import figure_sections, joint_pairs, needs_formulas, needs_paths
from epirepro.paper.paper import Paper
from epirepro.paper.references import THRESHOLD_FIGURE
from epirepro.paper.schema.claims.base import DESCRIPTIVE_KEYS
from epirepro.paper.schema.types import as_list
from epirepro.results import layout
from epirepro.settings import Settings
from epirepro.workflow.observed_plan import observed_specs
from epirepro.workflow.spec import Spec

#: The sections that bear on a verdict, besides the model, the scenarios and the claims.
_JUDGED = ("quantities", "domains", "assumed")


class PaperPlan:
    def __init__(self, paper: Paper, settings: Settings, only: set[str] | None = None, analyses: bool = True) -> None:
        """The plan may be for `only` the claims with these ids, and for ensembles without their `analyses`."""
        self._paper, self._settings, self._analyses = paper, settings, analyses
        claims = [claim for claim in paper.raw.get("claims") or [] if only is None or claim["id"] in only]
        self._raw = paper.raw | {"claims": claims}
        #: The claims without their wording, so that rewording one computes nothing again.
        self._claims = [
            {key: value for key, value in claim.items() if key not in DESCRIPTIVE_KEYS}
            for claim in self._raw.get("claims") or []
        ]
        self._theorems = [claim for claim in self._claims if claim.get("check") == "theorem"]
        self._others = [claim for claim in self._claims if claim not in self._theorems]
        self._figures = figure_sections(paper)

    def specs(self) -> list[Spec]:
        judged = [self._evidence(self._others, None, layout.EVIDENCE), *self._search(), *self._threshold_map()]
        return [
            *observed_specs(self._paper, self._settings),
            *self._simulate(),
            *judged,
            *self._ledger(),
            *self._drawing(),
        ]

    def judging_specs(self) -> list[Spec]:
        """The steps that the outcomes need, with the evidence in parts that can be gathered side by side.

        A scenario's claims share their work, and the printed numbers are explained together.
        """
        parts: dict[str | None, list[dict[str, Any]]] = {}
        for claim in self._others:
            goes_with_numbers = "series" in claim or claim.get("check", "number") == "number"
            parts.setdefault(
                None if goes_with_numbers else self._paper.scenario_name(claim.get("scenario")), []
            ).append(claim)
        steps = [self._evidence(part, str(k), layout.EVIDENCE + ".{name}") for k, part in enumerate(parts.values())]
        steps += self._search()
        for step in reversed(list(observed_specs(self._paper, self._settings))):
            if any(step.outputs[0] in later.inputs.values() for later in steps):
                steps.insert(0, step)
        return steps

    def _spec(self, stage: str, name: str | None, output: str, **fields: Any) -> Spec:
        return Spec(stage, self._paper.name, name or stage, outputs=[self._path(output, name)], **fields)

    def _path(self, pattern: str, name: str | None = None, **parts: str) -> str:
        return pattern.format(paper=self._paper.name, name=name, **parts)

    def _options(self, *names: str, **more: Any) -> dict[str, Any]:
        return self._settings.model_dump(include=set(names)) | more

    def _excerpt(self, scenarios: Iterable[str | None], *sections: str, **more: Any) -> dict[str, Any]:
        return self._paper.excerpt(scenarios, {key: self._raw.get(key) for key in sections} | more)

    def _fits(self, scenarios: Iterable[str | None]) -> dict[str, str]:
        owners = {self._paper.scenario_name(name): self._paper.calibrated_by(name) for name in scenarios}
        return {f"fit/{name}": self._path(layout.FIT, owner) for name, owner in owners.items() if owner}

    def _simulate(self) -> Iterator[Spec]:
        for name in self._paper.document.scenarios:
            inputs, pairs = self._fits([name]), joint_pairs(self._paper, name)
            shards = list(self._shards(name, inputs, self._excerpt([name])))
            yield from shards
            options = self._options("seed", "paths", "thorough", **({"pairs": pairs} if pairs else {}))
            yield self._spec(
                "simulate",
                name,
                layout.ENSEMBLE,
                inputs=inputs | {f"shard/{number}": shard.outputs[0] for number, shard in enumerate(shards)},
                document=self._excerpt([name], "time_unit", "state_unit"),
                options=options if self._analyses else options | {"analyse": False},
            )

    def _shards(self, scenario: str, inputs: dict[str, str], document: dict[str, Any]) -> Iterator[Spec]:
        count = self._settings.shards
        for shard in range(count if count > 1 else 0):
            options = self._options("seed", "paths", shard=shard, shards=count)
            name = f"{scenario}.{shard}"
            yield self._spec(
                "simulate_shard", name, layout.ENSEMBLE_SHARD, inputs=inputs, document=document, options=options
            )

    def _evidence(self, claims: list[dict[str, Any]], name: str | None, output: str) -> Spec:
        scenarios = [claim.get("scenario") for claim in claims if "series" not in claim]
        series = {f"series/{c['series']}": self._path(layout.SERIES, c["series"]) for c in claims if "series" in c}
        return self._spec(
            "evidence",
            name,
            output,
            inputs=self._fits(scenarios) | series,
            document=self._excerpt(scenarios, *_JUDGED, claims=claims),
            options=self._options("seed", "thorough"),
        )

    def _search(self) -> Iterator[Spec]:
        for claim in self._theorems:
            document = self._excerpt([claim.get("scenario")], *_JUDGED, claims=[claim])
            extras = [self._path(file, claim["id"]) for file in (layout.COUNTEREXAMPLE, layout.COUNTEREXAMPLE_SCRIPT)]
            options = self._options("seed", "thorough", extras=extras)
            options["either_sign"] = self._paper.of_either_sign(claim.get("scenario"))
            inputs = self._fits([claim.get("scenario")])
            yield self._spec("search", claim["id"], layout.THEOREM, inputs=inputs, document=document, options=options)

    def _threshold_map(self) -> Iterator[Spec]:
        if section := self._paper.document.threshold_map:
            shown = [claim for claim in self._theorems if not section.theorems or claim["id"] in section.theorems]
            document = self._excerpt([section.scenario], *_JUDGED, "threshold_map", claims=shown)
            yield self._spec(
                "threshold_map",
                None,
                layout.THRESHOLD_MAP,
                document=document,
                options=self._options("seed", "thorough"),
            )

    def _drawing(self) -> Iterator[Spec]:
        panels = {name: as_list(figure["panels"]) for name, figure in self._figures.items()}
        every = [panel for parts in panels.values() for panel in parts]
        simulated = [self._paper.scenario_name(p.get("scenario")) for p in every if needs_paths(p)]
        inputs = {f"ensemble/{name}": self._path(layout.ENSEMBLE, name) for name in simulated} | self._fits(simulated)
        with_formulas = {name: parts for name, parts in panels.items() if any(map(needs_formulas, parts))}
        if with_formulas:
            scenarios = [panel.get("scenario") for parts in with_formulas.values() for panel in parts]
            figures = {name: {"panels": parts} for name, parts in with_formulas.items()}
            drawn = {name for panel in every for name in as_list(panel.get("claims") or [])}
            claims = [claim for claim in self._claims if claim["id"] in drawn]
            yield self._spec(
                "formulas",
                None,
                layout.FORMULAS,
                document=self._excerpt(scenarios, "quantities", "labels", figures=figures, claims=claims),
            )
            inputs["formulas"] = self._path(layout.FORMULAS)
        names = list(panels)
        if self._paper.document.threshold_map:
            inputs["threshold_map"] = self._path(layout.THRESHOLD_MAP)
            names.append(THRESHOLD_FIGURE)
        sections = ("labels", "time_unit", "state_unit", "series", "threshold_map")
        yield Spec(
            "figures",
            self._paper.name,
            "figures",
            inputs,
            [self._path(layout.FIGURE, name, extension=kind) for name in names for kind in layout.FIGURE_FORMATS],
            self._excerpt([panel.get("scenario") for panel in every], *sections, figures=self._figures),
        )

    def _ledger(self) -> Iterator[Spec]:
        inputs = {f"theorem/{claim['id']}": self._path(layout.THEOREM, claim["id"]) for claim in self._theorems}
        inputs["evidence"] = self._path(layout.EVIDENCE)
        options = {"only_scenario": next(iter(self._paper.document.scenarios))}
        yield self._spec(
            "ledger", None, layout.PAPER_CLAIMS, inputs=inputs, document=self._excerpt([], "claims"), options=options
        )
