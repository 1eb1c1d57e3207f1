"""Nothing that a release offered to programs goes missing. Each release's record is in `tests/fixtures`."""

import json
import subprocess
import sys
from pkgutil import resolve_name

import pytest

from tests.fixtures import public_interface as today

# Wording may change, and a limit may be eased. These say what a client can send and must be able to read.
_BINDING = ("type", "format", "$ref", "in", "name", "operationId", "propertyName", "default")
_FREE = ("description", "title", "summary", "example", "minimum", "maximum", "maxLength", "info")


@pytest.fixture(params=today.RECORDS, ids=lambda path: path.stem)
def record(request):
    return request.param


@pytest.fixture
def released(record):
    return json.loads(record.read_text())


def test_the_first_release_has_its_record():
    assert "interface-1.0.0.json" in [one.name for one in today.RECORDS]


def test_every_name_of_the_engine_takes_its_released_arguments(released):
    for address, arguments in released["engine"].items():
        found = resolve_name(address)
        if arguments is not None:
            now = today.arguments_of(found)
            lost = [one for one in arguments if one not in now and f"{one}=" not in now]
            newly_required = [one for one in now if not one.endswith("=") and one not in arguments]
            assert (lost, newly_required) == ([], []), address


def test_every_flag_route_task_and_command_remains(released):
    for command, flags in released["flags"].items():
        assert set(flags) <= set(today.flags(command)), command
    assert set(released["routes"]) <= set(today.routes())
    assert set(released["tasks"]) <= set(today.tasks())
    assert set(released["management_commands"]) <= set(today.management_commands())


def test_every_model_keeps_its_path_table_and_columns(released):
    now = today.tables()
    for address, then in released["tables"].items():
        if now[address]["module"] != then["module"]:
            former_path = f"{then['module']}:{address.partition(':')[2]}"
            assert resolve_name(former_path)._meta.db_table == then["table"]
        assert now[address]["table"] == then["table"]
        assert set(then["columns"]) <= set(now[address]["columns"]), address


def missing(then, now, path=""):
    """What the released part of a schema has, and today's part lacks or has changed."""
    if isinstance(then, dict) and isinstance(now, dict):
        for key, inner in then.items():
            is_keyword = not path.endswith("/properties")
            if is_keyword and key in _FREE:
                continue
            if key not in now or (is_keyword and key in _BINDING and now[key] != inner):
                yield f"{path}/{key}"
            elif isinstance(inner, dict | list):
                yield from missing(inner, now[key], f"{path}/{key}")
    elif isinstance(then, list) and isinstance(now, list):
        for place, inner in enumerate(then):
            if all(next(missing(inner, other), None) is not None for other in now):
                yield f"{path}/{place}"
    elif then != now:
        yield path


def test_the_openapi_schema_keeps_all_that_it_had(record):
    then = json.loads(record.with_name(record.name.replace("interface", "openapi")).read_text())
    now = today.schema()
    assert list(missing(then, now)) == []
    for name, request in then["components"]["schemas"].items():
        if name.endswith("Request"):
            assert set(now["components"]["schemas"][name].get("required", ())) <= set(
                request.get("required", ())
            )


@pytest.mark.parametrize(
    ("now", "lost"),
    [
        ({"properties": {"title": {"type": "string", "enum": ["b", "a"]}, "more": {}}}, []),
        ({"properties": {}}, ["/properties/title"]),
        ({"properties": {"title": {"type": "number", "enum": ["a"]}}}, ["/properties/title/type"]),
        ({"properties": {"title": {"type": "string", "enum": ["b"]}}}, ["/properties/title/enum/0"]),
    ],
)
def test_the_comparison_of_schemas_notices_a_loss(now, lost):
    then = {"properties": {"title": {"type": "string", "enum": ["a"], "description": "Words."}}}
    assert list(missing(then, now)) == lost


def test_python_m_config_is_still_the_command():
    printed = subprocess.check_output([sys.executable, "-m", "config", "--version"], text=True)
    assert printed.startswith("striation 1.")
