import jsonschema
import pytest

from analyses.procedures.catalog import PROCEDURES

pytestmark = pytest.mark.one_database


def as_json_schema(part):
    """OpenAPI 3.0 says `nullable` where JSON Schema has a type."""
    if isinstance(part, list):
        return [as_json_schema(one) for one in part]
    if not isinstance(part, dict):
        return part
    inner = {key: as_json_schema(value) for key, value in part.items()}
    return {"anyOf": [inner, {"type": "null"}]} if part.get("nullable") else inner


@pytest.fixture
def validator(api):
    components = as_json_schema(api.get("/api/v1/schema/?format=json").json()["components"])
    return lambda name: jsonschema.Draft7Validator(
        {"$ref": f"#/components/schemas/{name}", "components": components}
    )


def test_options_are_typed_for_each_model(validator):
    order = validator("AnalysisOrderRequest")
    for name, procedure in PROCEDURES.items():
        order.validate({"model": name, "options": {one.name: one.default for one in procedure.options}})
        assert not order.is_valid({"model": name, "options": {"misspelt": 1}})
    assert order.is_valid({"options": {"survival": 0.9}})
    assert not order.is_valid({"options": {"survival": 90}})


def test_a_result_is_typed(api, series, validator):
    analysis = api.get(f"/api/v1/analyses/{series.analyses.get().pk}/").json()
    typed = validator("Analysis")
    typed.validate(analysis)
    analysis["result"]["parameters"]["slope"] = "steep"
    assert not typed.is_valid(analysis)
