"""STRIATION_FUZZ_EXAMPLES and STRIATION_FUZZ_SEED make a longer run, or another one."""

import json
import os
import subprocess
import sys

from tests.specimens.pictures import PNG
from tests.system.harness.clients import administrator
from tests.system.harness.sites import Solo

CHECKS = (
    "not_a_server_error,status_code_conformance,content_type_conformance,"
    "response_headers_conformance,response_schema_conformance"
)
LISTS = (
    "projects",
    "materials",
    "series",
    "specimens",
    "test-runs",
    "imports",
    "saved-mappings",
    "load-histories",
    "analyses",
    "plans",
    "planned-runs",
    "attachments",
    "reports",
)


def stock(api, campaign):
    """One record of each kind, by its route."""
    upload = api.finished(api.upload(campaign.path))
    project = {"project": upload["project"]}
    api.post("materials/", json={"name": "Steel"}, expect=201)
    mapping = {"name": "Commas", "fingerprint": "f", "mapping": {"decimal_marks": {"load": ","}}}
    api.post("saved-mappings/", json=project | mapping, expect=201)
    api.post("load-histories/", data=project, files={"file": ("a.csv", b"stress\n1\n5\n2\n7\n")}, expect=201)
    fitted = api.finished(f"analyses/{upload['summary']['series'][0]['analysis']}/")
    series = {"series": fitted["series"][0]}
    api.patch(f"series/{series['series']}/", json={"runout_limit": 2e6})
    goal = {"kind": "limit", "specimens": 30, "guess_strength": 220}
    api.post("plans/", json=series | goal, expect=201)
    api.post("planned-runs/", json=series | {"load": 230}, expect=201)
    api.post("attachments/", data=series, files={"file": ("a.png", PNG)}, expect=201)
    api.post("reports/", json={"title": "Shafts", "analyses": [fitted["id"]]}, expect=202)
    return {route: api.get(f"{route}/").json()["results"][0]["id"] for route in LISTS} | {
        "analyses": fitted["id"]
    }


def with_real_ids(schema, ids):
    """Made-up ids would all end at the first look-up, and what lies behind it would go untried."""
    for path, operations in schema["paths"].items():
        for method, operation in operations.items():
            for parameter in operation["parameters"]:
                if parameter["name"] == "id" and method != "delete":
                    parameter["schema"]["enum"] = [ids[path.split("/")[3]]]
    routes = {"project": "projects", "series": "series", "specimen": "specimens", "material": "materials"}
    for name, component in schema["components"]["schemas"].items():
        for field, rules in component.get("properties", {}).items():
            if "Request" in name and field in routes:
                rules.get("items", rules)["enum"] = [ids[routes[field]]]
    return schema


def test_generated_requests_get_answers_within_the_schema(tmp_path, campaign):
    with Solo(tmp_path, env={"STRIATION_API_REQUESTS_A_MINUTE": "1000000"}) as site:
        api = administrator(site).api()
        schema = with_real_ids(api.get("schema/?format=json").json(), stock(api, campaign))
        (tmp_path / "schema.json").write_text(json.dumps(schema))
        options = {
            "url": site.url,
            "header": f"Authorization: {api.headers['Authorization']}",
            "checks": CHECKS,
            "phases": os.environ.get("STRIATION_FUZZ_PHASES", "fuzzing"),
            "max-examples": os.environ.get("STRIATION_FUZZ_EXAMPLES", "2"),
            "seed": os.environ.get("STRIATION_FUZZ_SEED", "1"),
            "generation-database": "none",
            "suppress-health-check": "all",
        }
        command = [sys.executable, "-m", "schemathesis.cli", "run", "schema.json", "--no-shrink"]
        command += [f"--{name}={value}" for name, value in options.items()]
        done = subprocess.run(
            command,
            cwd=tmp_path,
            env={**site.env, "no_proxy": "127.0.0.1"},
            capture_output=True,
            text=True,
            timeout=1800,
        )
        print(done.stdout[-20_000:], done.stderr)
        assert done.returncode == 0
        assert f"Tested: {sum(map(len, schema['paths'].values()))}" in done.stdout
