"""A paper: its validated document, its scenarios, and excerpts of it for single jobs."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from epirepro.errors import InputError, Place, at, suggestion
from epirepro.expressions.definitions import Definition, Entry, define, entries, overridden
from epirepro.expressions.names import canonical
from epirepro.paper.equations import parse_equation, state_of
from epirepro.paper.extras import chance_of, jump_sections
from epirepro.paper.scenario import Scenario
from epirepro.paper.schema.document import FORMAT, Document, ScenarioSection
from epirepro.paper.schema.model import Model
from epirepro.paper.yaml_reader import Source


@dataclass
class _Resolved:
    """A scenario with all that it inherits."""

    settings: dict[str, Any]
    parameters: list[Entry]
    initial: list[Entry]
    #: The scenario whose calibration applies, if any.
    calibrated_by: str | None = None


def _size(value: Any) -> int:
    if isinstance(value, dict | list):
        return sum(map(_size, value.values() if isinstance(value, dict) else value))
    return 2 + len(str(value)) // 2


@dataclass
class Paper:
    name: str
    raw: dict[str, Any]
    document: Document
    source: Source
    folder: Path = Path()
    warnings: list[str] = field(default_factory=list)
    _scenarios: dict[str, Scenario] = field(default_factory=dict, repr=False)

    def __repr__(self) -> str:
        return f"<Paper {self.name}: scenarios {', '.join(self.document.scenarios)}>"

    @contextmanager
    def located(self) -> Iterator[None]:
        """Put the file's name and line before any error inside that knows its place."""
        try:
            yield
        except InputError as error:
            if error.place is None:
                raise
            error.args, error.place = (self.source.message_at(error.place, str(error)),), None
            raise

    def scenario_name(self, name: str | None) -> str:
        known = list(self.document.scenarios)
        if name is None and len(known) == 1:
            return known[0]
        if name is None:
            raise InputError(f"missing scenario; choose from {', '.join(known)}")
        if name not in known:
            raise InputError(f"unknown scenario '{name}'{suggestion(name, known)}")
        return name

    def scenario(self, name: str | None = None) -> Scenario:
        """The named scenario; the name may be left out when there is only one."""
        name = self.scenario_name(name)
        if name not in self._scenarios:
            self._scenarios[name] = self._build(name)
        return self._scenarios[name]

    def calibrated_by(self, name: str | None) -> str | None:
        return self._resolve(self.scenario_name(name)).calibrated_by

    def source_values(self, name: str) -> dict[str, Any]:
        """What the file gives outside its scenarios for the parameters that a scenario calibrates."""
        scenario = self.scenario(name)
        free = (
            {scenario.element(key)[0] for key in scenario.settings.calibrate.free}
            if scenario.settings.calibrate
            else ()
        )
        return {e.key: e.value for e in entries(self.document.parameters) if canonical(e.name.text) in free}

    def excerpt(self, scenarios: Iterable[str | None], sections: Mapping[str, Any] | None = None) -> dict[str, Any]:
        """A paper file that holds only these scenarios, each complete in itself, and the given other sections."""
        written, variants = {}, {}
        for name in map(self.scenario_name, scenarios):
            resolved = self._resolve(name)
            written[name] = {key: value for key, value in resolved.settings.items() if key != "description"}
            for key, lines in (("parameters", resolved.parameters), ("initial", resolved.initial)):
                written[name][key] = {entry.key: entry.value for entry in lines}
            if variant := resolved.settings.get("variant"):
                variants[variant] = self.raw["variants"][variant]
        parts = {"model": self.raw["model"], "variants": variants, "scenarios": written, **(sections or {})}
        if any("calibrate" in section for section in written.values()):
            parts["time_unit"] = self.document.time_unit  # it turns dates into the model's time
        return {"format": FORMAT, **{key: value for key, value in parts.items() if value}}

    def of_either_sign(self, name: str | None) -> list[str]:
        """The parameters that are positive in this scenario, and negative in another with the same equations."""
        own, found = self.scenario(name), set()
        values = dict(zip(own.parameters, own.values(own.parameters), strict=True))
        for other in map(self.scenario, self.document.scenarios):
            if other.model == own.model:
                pairs = zip(other.parameters, other.values(other.parameters), strict=True)
                found |= {own.spelling(element) for element, value in pairs if value < 0 < values.get(element, 0)}
        return sorted(found)

    def written_size(self, name: str) -> int:
        """About how many names and numbers a scenario has to read, before any sum is written out."""
        resolved = self._resolve(name)
        model, _ = self._model(name, resolved.settings.get("variant"))
        values = [entry.value for entry in (*resolved.parameters, *resolved.initial)]
        return sum(map(_size, [model.equations, model.let, self.document.quantities, values]))

    def _resolve(self, name: str, seen: tuple[str, ...] = ()) -> _Resolved:
        section = self.document.scenarios[name]
        if section.based_on is None:
            base = _Resolved(
                {}, entries(self.document.parameters, "parameters"), entries(self.document.initial, "initial")
            )
        else:
            with at("scenarios", name, "based_on"):
                if section.based_on in (*seen, name):
                    raise InputError("circular definition: " + " -> ".join([*seen, name, section.based_on]))
                base = self._resolve(self.scenario_name(section.based_on), (*seen, name))
        own = {key: value for key, value in self.raw["scenarios"][name].items() if value is not None}
        inherited = {key: value for key, value in base.settings.items() if key != "description"}
        if "t_end" in own:
            inherited.pop("burn_in", None)
        return _Resolved(
            inherited | {key: own[key] for key in own if key not in ("based_on", "parameters", "initial")},
            overridden(base.parameters, entries(section.parameters, "scenarios", name, "parameters")),
            overridden(base.initial, entries(section.initial, "scenarios", name, "initial")),
            name if section.calibrate else base.calibrated_by,
        )

    def _model(self, scenario: str, variant: str | None) -> tuple[Model, dict[str, Place]]:
        """The model that a scenario uses, and where each of its keys stands."""
        model = self.document.model
        places: dict[str, Place] = {key: ("model", key) for key in Model.model_fields}
        if variant is None:
            return model, places
        if variant not in self.document.variants:
            hint = suggestion(variant, self.document.variants)
            raise InputError(f"unknown variant '{variant}'{hint}", ("scenarios", scenario, "variant"))
        other = self.document.variants[variant]
        changed = {key: getattr(other, key) for key in other.model_fields_set}
        return model.model_copy(update=changed), places | {key: ("variants", variant, key) for key in changed}

    def _build(self, name: str) -> Scenario:
        resolved = self._resolve(name)
        settings = ScenarioSection.model_validate(resolved.settings)
        if settings.t_end is None and settings.calibrate:
            settings = settings.model_copy(update={"t_end": settings.calibrate.length(self.document.time_unit)})
        model, places = self._model(name, settings.variant)
        if not model.equations:
            raise InputError("missing key 'equations'", ("model",))
        table: dict[str, Definition] = {}
        for position, text in enumerate(model.equations):
            with at(*places["equations"], position):
                state = state_of(text).text
            table.setdefault(canonical(state), Definition(state, "state", (*places["equations"], position)))
        states = {key: definition.spelling for key, definition in table.items()}
        for entry in resolved.initial:
            if canonical(entry.name.text) not in states:
                raise InputError(f"'{entry.key}' is not a state{suggestion(entry.key, states.values())}", entry.place)
        define(table, "state", resolved.initial)
        define(table, "parameter", resolved.parameters)
        define(table, "let", entries(model.let, *places["let"]))
        define(table, "quantity", entries(self.document.quantities, "quantities"))
        equations, jumps = [], jump_sections(model)
        for position, text in enumerate(model.equations):
            with at(*places["equations"], position):
                equations.append((parse_equation(text, table, jumps), (*places["equations"], position)))
        return Scenario(name, model, settings, table, equations, places, chance_of(model, table, places))
