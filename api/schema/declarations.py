"""Each model's options and result, each preset's inputs and each kind of change, from their declarations."""

import copy
from collections.abc import Mapping, Sequence
from typing import Any, get_args, get_type_hints

from analyses.procedures.catalog import DEFAULT_MODEL, PROCEDURES
from analyses.procedures.procedure import Procedure
from api.views.changes import KINDS
from models_engine import Column, Option
from models_engine.presets import PRESETS

Schema = dict[str, Any]

_TEXT, _NUMBER, _COUNT, _FLAG = ({"type": name} for name in ("string", "number", "integer", "boolean"))


def add_declarations(result: Schema, **context: Any) -> Schema:
    schemas = result["components"]["schemas"]
    schemas |= _result_parts()
    for name, procedure in PROCEDURES.items():
        schemas[f"{_camel(name)}Options"] = _options(procedure.options)
        schemas[f"{_camel(name)}Result"] = _result(procedure)
    for whole in ("Analysis", "AnalysisSummary", "AnalysisOrderRequest"):
        variants = {}
        for name in PROCEDURES:
            variants[name] = {"options": _ref(f"{_camel(name)}Options")}
            if whole == "Analysis":
                variants[name]["result"] = {"allOf": [_ref(f"{_camel(name)}Result")], "nullable": True}
        _split(schemas, whole, "model", variants)
    schemas[f"{_camel(DEFAULT_MODEL)}AnalysisOrderRequest"]["allOf"][1].pop("required")
    shown = {
        kind: {"record": _ref("AnalysisSummary" if kind == "analysis" else _camel(kind))} for kind in KINDS
    }
    _split(schemas, "Change", "kind", shown)
    for name, preset in PRESETS.items():
        schemas[f"{_camel(name)}Inputs"] = _options(preset.inputs)
    schemas["PresetQuestionRequest"]["properties"]["inputs"] = {
        "description": "Those of the preset in the path. One that is left out takes its default.",
        "anyOf": [_ref(f"{_camel(name)}Inputs") for name in PRESETS],
    }
    return result


def _split(schemas: Schema, whole: str, by: str, variants: Mapping[str, Schema]) -> None:
    """Turn a component into one variant for each value of its property `by`."""
    schemas[f"{whole}Base"] = schemas[whole]
    mapping = {}
    for value, properties in variants.items():
        own = {
            "type": "object",
            "required": [by],
            "properties": {by: {**_TEXT, "enum": [value]}, **properties},
        }
        schemas[_camel(value) + whole] = {"allOf": [_ref(f"{whole}Base"), own]}
        mapping[value] = _ref(_camel(value) + whole)["$ref"]
    schemas[whole] = {
        "oneOf": [{"$ref": address} for address in mapping.values()],
        "discriminator": {"propertyName": by, "mapping": mapping},
    }


def _options(options: Sequence[Option]) -> Schema:
    properties = {option.name: _option(option) for option in options}
    return {"type": "object", "properties": properties, "additionalProperties": False}


def _option(option: Option) -> Schema:
    choices: list[str | None] | None = None
    if option.kind == "choice":
        choices = [*option.choices, None] if option.default is None else [*option.choices]
    schema = {
        "type": option.kind if option.kind in ("number", "integer", "boolean") else "string",
        "title": _with_unit(option.title, option.unit),
        "description": option.help or None,
        "default": option.default,
        "nullable": option.default is None or None,
        "minimum": option.minimum,
        "maximum": option.maximum,
        "enum": choices,
    }
    return {key: value for key, value in schema.items() if value is not None}


def _result(procedure: Procedure) -> Schema:
    def by_parameter(value: Schema) -> Schema:
        declared = {
            one.name: {**value, "title": _with_unit(one.title, one.unit)} for one in procedure.parameters
        }
        return {**_named(value), "properties": declared}

    ends = {**_list({**_NUMBER, "nullable": True}), "minItems": 2, "maxItems": 2}
    own = _whole(parameters=by_parameter(_NUMBER), intervals=by_parameter(ends))
    description = "A parameter that each finish or treatment has of its own is named `parameter:which`."
    return copy.deepcopy({"allOf": [_ref("Result"), own], "description": description})


def _result_parts() -> Schema:
    kinds = list(get_args(get_type_hints(Column)["kind"]))
    column = _whole(key=_TEXT, title=_TEXT, kind={**_TEXT, "enum": kinds}, unit=_TEXT)
    cell = {"anyOf": [{**_TEXT, "nullable": True}, _NUMBER]}
    values = _list({**_NUMBER, "nullable": True})
    parts = {
        "Table": _whole(key=_TEXT, title=_TEXT, note=_TEXT, columns=_list(column), rows=_list(_list(cell))),
        "Axis": _whole(title=_TEXT, scale=_TEXT, range={**values, "nullable": True}),
        "Chart": _whole(
            key=_TEXT,
            title=_TEXT,
            caption=_TEXT,
            x=_ref("Axis"),
            y=_ref("Axis"),
            square=_FLAG,
            layers=_list(_whole(name=_TEXT, x=_list(cell), y=_list(cell))),
        ),
        "Result": _whole(
            summary=_TEXT,
            recommended_model={**_TEXT, "nullable": True},
            method_note=_TEXT,
            load_quantity=_TEXT,
            load_unit=_TEXT,
            simulated=_FLAG,
            failures=_COUNT,
            runouts=_COUNT,
            excluded=_COUNT,
            log_likelihood={**_NUMBER, "nullable": True},
            statistics=_named(_NUMBER),
            warnings=_list(_TEXT),
            outliers=_list(_whole(run=_TEXT, specimen=_TEXT, reason=_TEXT)),
            covariates={
                "type": "object",
                "nullable": True,
                "description": "Null if nothing can be predicted.",
            },
            tables=_list(_ref("Table")),
            charts=_list(_ref("Chart")),
        ),
    }
    return copy.deepcopy(parts)


def _whole(**properties: Schema) -> Schema:
    return {"type": "object", "required": list(properties), "properties": properties}


def _list(item: Schema) -> Schema:
    return {"type": "array", "items": item}


def _named(value: Schema) -> Schema:
    return {"type": "object", "additionalProperties": value}


def _ref(name: str) -> Schema:
    return {"$ref": f"#/components/schemas/{name}"}


def _camel(name: str) -> str:
    return name.title().replace("_", "").replace("-", "")


def _with_unit(title: str, unit: str) -> str:
    return f"{title} ({'unit of the load' if unit == 'load' else unit})" if unit else title
