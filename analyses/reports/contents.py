"""What a report says about an analysis, whatever the type of file."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import datetime
from functools import cached_property
from typing import Any, cast

from django.utils import timezone
from django.utils.text import capfirst

from accounts.models import Lab
from analyses.models import Analysis
from analyses.procedures.catalog import PROCEDURES
from analyses.procedures.procedure import Procedure, title_of
from analyses.results.checksum import checksum
from analyses.results.formatting import count, percent
from analyses.results.input_types import SeriesCopy
from analyses.results.inputs import Inputs
from analyses.results.tables import unit_text
from analyses.services.corrections import correction_notices
from analyses.services.requesting import is_outdated
from specimens.fields import CONDITIONS, Field
from specimens.importing.text import listed
from specimens.models import Material
from specimens.models.material import PROPERTIES
from specimens.quantities import QUANTITIES

Facts = list[tuple[str, Any]]

NOT_RECORDED = "not recorded"
SIMULATED = "Simulated data: computed, not measured. Do not size a part from it."


class Contents:
    def __init__(self, analysis: Analysis) -> None:
        self.analysis = analysis
        self.result = analysis.read_result()
        self.inputs = analysis.read_inputs()
        self.curve_inputs = Inputs.from_json(self.inputs.curve["inputs"]) if self.inputs.curve else None
        self.method = PROCEDURES[self.result["recommended_model"] or analysis.model]
        self.lab = Lab.current()
        self.checksum = checksum(analysis.inputs)
        self.outdated = is_outdated(analysis)

    def title(self) -> str:
        """A comparison's report is about the curve that it recommends, so it is named after that."""
        if not self.result["recommended_model"]:
            return self.analysis.title
        return title_of(self.method, [one["name"] for one in self.inputs.series], self.inputs)

    @cached_property
    def archived(self) -> list[str]:
        """What has been taken out of use. Archiving a whole series does not outdate its analyses."""
        analysis = self.analysis
        if analysis.archived_at:
            return ["this analysis"]
        sources = analysis.sources.filter(series__archived_at__isnull=False).order_by("pk")
        used = {"load history": analysis.load_history, "curve": analysis.curve}
        return [
            *(f"the series “{name}”" for name in sources.values_list("series__name", flat=True)),
            *(f"the {noun} “{one}”" for noun, one in used.items() if one and one.archived_at),
        ]

    def notices(self) -> list[str]:
        """What must be read before any number."""
        verb = "have" if len(self.archived) > 1 else "has"
        notices = {
            SIMULATED: self.inputs.simulated,
            "Outdated: the data has changed since this analysis was made. This report shows the data "
            "as it was then. Run the analysis again before you rely on it.": self.outdated,
            f"Archived: {listed(self.archived)} {verb} been taken out of use.": self.archived,
        }
        return [text for text, applies in notices.items() if applies] + correction_notices(self.analysis)

    def all_inputs(self) -> list[Inputs]:
        """Its own, and those of the curve that it worked from."""
        return [self.inputs, *([] if self.curve_inputs is None else [self.curve_inputs])]

    def identity(self) -> Facts:
        analysis, user = self.analysis, self.analysis.created_by
        who = user and (f"{name} ({user.username})" if (name := user.get_full_name()) else user.username)
        return _known(
            ("Report id", str(analysis.pk)),
            ("External id", analysis.external_id),
            ("Project", analysis.project.name),
            ("Run by", who or "Striation itself, at no user's request"),
            ("Worked out", analysis.finished_at and _moment(analysis.finished_at)),
            ("Software", f"Striation {analysis.software_version}"),
        )

    def traceability(self) -> Facts:
        return [
            ("SHA-256 of the inputs", self.checksum),
            ("Random seed", str(self.analysis.seed)),
            ("File made", _moment(timezone.now())),
        ]

    def counts(self) -> str:
        failures, runouts, excluded = self.result["failures"], self.result["runouts"], self.result["excluded"]
        if not failures + runouts + excluded:
            return ""
        return (
            f"{count(failures, 'failure')}, {count(runouts, 'run-out')}, {count(excluded, 'excluded run')}."
        )

    def settings(self, in_percent: bool = False) -> Facts:
        # A curve that is given is not fitted again, so the choice of its model has no effect.
        options = {**self.analysis.options, **({"curve_model": None} if self.inputs.curve else {})}
        options |= dict.fromkeys(self.analysis.procedure.idle_options(self.result, options))
        return _options(self.analysis.procedure, options, self.inputs, in_percent)

    def subjects(self, in_percent: bool = False) -> Iterator[tuple[str, Facts]]:
        """The materials, load history and curve that the analysis worked from."""
        series = [one for inputs in self.all_inputs() for one in inputs.series]
        for title, facts in materials_of(series):
            yield title, facts or [("Properties", NOT_RECORDED)]
        yield from self.sources(in_percent)

    def sources(self, in_percent: bool = False) -> Iterator[tuple[str, Facts]]:
        """The load history and the curve alone."""
        if history := self.inputs.history:
            yield (
                f"Load history: {history['name']}",
                [
                    ("Id", history["id"]),
                    ("Kind of load", history["load_kind"]),
                    ("Points", history["points"]),
                    ("SHA-256 of the stored signal", history["sha256"]),
                    *_known(("Data", "simulated" if history["simulated"] else None)),
                    *(("Warning on import", warning) for warning in history["warnings"]),
                ],
            )
        if (curve := self.inputs.curve) and self.curve_inputs is not None:
            procedure = PROCEDURES[curve["model"]]
            yield (
                f"S-N curve: {curve['title']}",
                _known(
                    ("Its report id", curve["id"]),
                    *_options(procedure, curve["options"], self.curve_inputs, in_percent),
                    ("Reference", procedure.reference),
                ),
            )

    def conditions(self) -> Iterator[tuple[str, Facts]]:
        """What holds for all of the series once, and then what is each one's own."""
        for noun, inputs in zip(("Series", "Series of the curve"), self.all_inputs(), strict=False):
            names, (shared, own) = [one["name"] for one in inputs.series], conditions_of(inputs.series)
            if len(names) > 1:
                yield f"{noun}: common to all {len(names)}", [("Series", "; ".join(names)), *shared]
            yield from ((f"{noun}: {name}", facts) for name, facts in zip(names, own, strict=True) if facts)


def materials_of(series: Sequence[SeriesCopy]) -> Iterator[tuple[str, Facts]]:
    materials = {str(material): material for one in series if (material := one.get("material"))}
    for material in materials.values():
        facts = [(_title(Material, name), material.get(name)) for name in ("composition", *PROPERTIES)]
        yield f"Material: {material['name']}", _known(*facts)


def conditions_of(series: Sequence[SeriesCopy]) -> tuple[Facts, list[Facts]]:
    """Those that several series all share, and the rest of each one's."""
    described = [_conditions(one) for one in series]
    shared = (
        [fact for fact in described[0] if all(fact in one for one in described)] if len(series) > 1 else []
    )
    return shared, [[fact for fact in one if fact not in shared] for one in described]


def _conditions(series: SeriesCopy) -> Facts:
    essential = ("loading_type", "stress_ratio", "temperature")

    def stated(field: Field) -> Any:
        value = cast(dict[str, Any], series).get(field.name)
        if value is None or value == "":
            return NOT_RECORDED if field.name in essential else None
        return field.shown(value)

    return _known(
        ("Material", (series.get("material") or {}).get("name", NOT_RECORDED)),
        ("Load", "not stated")
        if series.get("without_load")
        else ("Load recorded as", QUANTITIES[series["load_quantity"]].label),
        *((one.label, stated(one)) for one in CONDITIONS),
        ("Source", series.get("source")),
        ("Data", "simulated" if series.get("simulated") else None),
    )


def _options(procedure: Procedure, values: Mapping[str, Any], inputs: Inputs, in_percent: bool) -> Facts:
    names = {one.get("id"): one["name"] for one in inputs.series}
    facts = []
    for option in procedure.options:
        value, unit = values.get(option.name), unit_text(option.unit, inputs.quantity)
        if option.kind == "table" and value:
            value = value.replace("\t", " | ")  # A PDF drops tabs, which would run two numbers into one.
        if in_percent and option.percent and value is not None:
            value = percent(value)
        words: Mapping[Any, Any] = names if option.kind == "series" else option.choices
        facts.append((option.title + (f" ({unit})" if unit else ""), words.get(value, value)))
    return _known(*facts)


def _known(*facts: tuple[str, Any]) -> Facts:
    return [(title, value) for title, value in facts if value not in (None, "")]


def _title(model: Any, field: str) -> str:
    return str(capfirst(model._meta.get_field(field).verbose_name))


def _moment(moment: datetime) -> str:
    return f"{timezone.localtime(moment):%Y-%m-%d %H:%M %Z}"
