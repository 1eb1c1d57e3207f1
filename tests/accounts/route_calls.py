"""A sound request for every route, with the lowest rank that may make it."""

from django.core.files.uploadedfile import SimpleUploadedFile

from tests.accounts import campaign_calls
from tests.accounts.call import Call

KINDS = ["project", "material", "series", "specimen", "test-run", "load-history"]
FILE = b"stress,cycles\n300,21000\n280,45000\n250,90000"


def upload(**fields):
    return {"file": SimpleUploadedFile("new.csv", FILE), **fields}


def signal(ids):
    return {"project": ids["project"], "file": SimpleUploadedFile("new.csv", b"1\n-2\n3")}


def new_fields(kind, ids):
    return {
        "project": {"name": "New"},
        "material": {"name": "New"},
        "series": {"project": ids["project"], "name": "New", "load_quantity": "stress_amplitude"},
        "specimen": {"series": ids["series"], "label": "New"},
        "test-run": {"specimen": ids["specimen"], "load": 300, "cycles": 12345, "outcome": "failure"},
        "load-history": {"name": "New"},
        "saved-mapping": {
            "project": ids["project"],
            "name": "New",
            "mapping": {"sheet": "A"},
            "fingerprint": "b" * 64,
        },
    }[kind]


def record_calls(kind):
    # Materials are the whole lab's, and anyone may start a project.
    reader = "outsider" if kind == "material" else "viewer"
    changer = "manager" if kind == "project" else "editor"
    creator = "outsider" if kind == "project" else "editor"

    def fields(ids):
        return new_fields(kind, ids)

    yield Call(f"api:{kind}-list", "outsider")
    yield from (Call(f"api:{kind}-{part}", reader) for part in ("detail", "history"))
    yield from (Call(f"api:{kind}-detail", changer, method, fields) for method in ("put", "patch", "delete"))
    yield Call(f"api:{kind}-restore", changer, "post", archived=True)
    if kind != "load-history":
        yield Call(f"api:{kind}-list", creator, "post", fields)
    if kind == "saved-mapping":
        return
    yield from (Call(f"{kind}-list", "outsider"), Call(kind, reader), Call(f"{kind}-history", reader))
    yield Call(f"{kind}-edit", changer)
    yield Call(f"{kind}-edit", changer, "post", lambda ids: {**fields(ids), "read_version": 1, "reason": "x"})
    yield Call(f"{kind}-archive", changer, "post", lambda ids: {"reason": "x"})
    if kind != "load-history":
        yield Call(f"{kind}-new", creator, "post", fields)
        yield Call(f"api:{kind}-bulk", creator, "post", lambda ids: [fields(ids)])


def grid(ids):
    cells = {"label": "New", "load": "300", "cycles": "12345", "outcome": "f"}
    return {
        **dict.fromkeys(("read", "ra", "date", "operator", "exclusion_reason"), ""),
        **cells,
        "load_quantity": "stress_amplitude",
    }


def submission(ids):
    return {"project": ids["project"], "external_id": "s", "name": "New", "specimens": []}


def draft(**fields):
    return lambda ids: {"version": 1, **fields, "saved": ids["saved-mapping"]}


OPEN = ("healthz", "sign-in")
WITH_A_KEY = ("setup", "invitation", "api:no-such-route")
FOR_ANY_ACCOUNT = (
    *(
        "home",
        "readyz",
        "tokens",
        "password",
        "upload",
        "import-template",
        "import-list",
        "analysis-list",
        "self-check",
    ),
    *("preset-list", "preset-detail", "load-history-upload", "specimen-export", "test-run-export"),
    *("api:import-list", "api:analysis-list", "api:model-list", "api:model-detail", "api:preset-list"),
    *("api:preset-detail", "api:schema", "api:docs", "api:change-list"),
)
FOR_VIEWERS = (
    *("project-members", "series-export", "import", "import-original", "import-progress", "analysis"),
    *("analysis-progress", "analysis-report", "analysis-calculate", "load-history-original"),
    *(
        "api:project-members",
        "api:series-export",
        "api:import-detail",
        "api:import-original",
        "api:analysis-detail",
    ),
    *("api:analysis-inputs", "api:analysis-report", "api:load-history-original"),
)
CALLS = [
    *campaign_calls.CALLS,
    *(Call(route, "anonymous") for route in OPEN),
    *(Call(route, "nobody") for route in WITH_A_KEY),
    *(Call(route, "outsider") for route in FOR_ANY_ACCOUNT),
    *(Call(route, "viewer") for route in FOR_VIEWERS),
    *(call for kind in (*KINDS, "saved-mapping") for call in record_calls(kind)),
    Call("sign-out", "outsider", "post", writes=False),
    Call("examples", "outsider", "post"),
    *(Call(route, "outsider") for route in ("examples", "search")),
    *(Call(route, "viewer") for route in ("series-point", "analysis-point")),
    *(Call(route, "viewer") for route in ("series-next-test", "api:series-next-test")),
    Call("series-compare", "viewer", data=lambda ids: {"series": ids["series"]}),
    Call(
        "series-compare",
        "editor",
        "post",
        lambda ids: {"model": "compare_series"},
        path={"query": "series={series}&series={second series}"},
    ),
    Call("token-revoke", "manager", "post", on="token"),
    Call("people", "administrator"),
    Call("people", "administrator", "post", lambda ids: {"name": "New", "role": "viewer"}),
    Call("account-change", "administrator", "post", lambda ids: {"action": "deactivate"}, on="account"),
    Call("invitation-withdraw", "administrator", "post", on="invitation"),
    Call("lab", "administrator", "post", lambda ids: {"name": "New"}),
    Call("project-members", "manager", "post", lambda ids: {"username": "outsider", "role": "editor"}),
    Call("api:project-members", "manager", "put", lambda ids: {"username": "outsider", "role": "editor"}),
    Call("series-grid", "editor"),
    Call("series-grid", "editor", "post", grid),
    Call("series-move", "manager"),
    *(
        Call(route, "manager", "post", lambda ids: {"project": ids["other project"]})
        for route in ("series-move", "api:series-move")
    ),
    Call("api:series-submit", "editor", "post", submission),
    Call("test-run-exclude", "editor", "post", lambda ids: {"reason": "x"}),
    Call("upload", "editor", "post", lambda ids: upload(project=ids["project"])),
    Call("upload", "editor", "post", lambda ids: upload(target_series=ids["series"])),
    Call("api:import-list", "editor", "post", lambda ids: upload(project=ids["project"])),
    Call("import", "viewer", on="draft"),
    *(
        Call(f"import-{step}", "editor", "post", draft(), on="draft")
        for step in ("confirm", "discard", "use-mapping", "cancel")
    ),
    Call("import-mapping", "editor", "post", draft(reset=""), on="draft"),
    Call("import-update-stored", "editor", "post", draft(), on="draft"),
    Call("import-save-mapping", "editor", "post", draft(name="New"), on="draft"),
    *(Call(route, "editor", "post") for route in ("import-undo", "api:import-undo", "analysis-again")),
    Call("api:import-cancel", "editor", "post", on="queued import"),
    *(
        Call(route, "editor", "post", on="queued analysis")
        for route in ("analysis-cancel", "api:analysis-cancel")
    ),
    Call("analysis-new", "viewer", data=lambda ids: {"series": ids["series"]}),
    Call("analysis-new", "editor", "post", path={"query": "series={series}&model=basquin"}),
    Call("api:analysis-list", "editor", "post", lambda ids: {"series": [ids["series"]]}),
    *(
        Call("api:analysis-predict", "viewer", method, lambda ids: {"load": 300}, writes=False)
        for method in ("get", "post")
    ),
    Call("api:preset-evaluate", "outsider", "post", lambda ids: {"inputs": {}}, writes=False),
    *(
        Call(f"{kind}-analyse", "outsider", data=lambda ids: {"series": ids["series"]})
        for kind in ("specimen", "test-run")
    ),
    Call("load-history-upload", "editor", "post", signal),
    Call("api:load-history-list", "editor", "post", signal),
]
