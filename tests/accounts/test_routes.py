"""Every route, as anonymous, outsider, viewer and editor. A route that is missing here fails the test."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

import pytest
from django.apps import apps
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver
from django.utils import timezone
from rest_framework.test import APIClient

from accounts import people, tokens
from accounts.models import ApiToken, Invitation, User
from accounts.services import create_project
from analyses import imports, services
from analyses.histories import store_history
from specimens import saved_mappings
from specimens.models import Material, Series, TestRun
from specimens.services import create_record

SECRET = "Zq7secret"
RANKS = ["anonymous", "outsider", "viewer", "editor", "manager", "administrator"]
KINDS = ["project", "material", "series", "specimen", "test-run", "load-history"]
FILE = b"stress,cycles\n300,21000\n280,45000\n250,90000"


def routes(patterns=None, prefix="/", space=""):
    for entry in patterns or get_resolver().url_patterns:
        if isinstance(entry, URLResolver):
            inner = f"{entry.namespace}:" if entry.namespace else space
            yield from routes(entry.url_patterns, prefix + str(entry.pattern), inner)
        else:
            yield space + entry.name, prefix + str(entry.pattern), entry.callback


@dataclass
class Call:
    """`least` is the lowest rank that may do it. `on` names the record whose id goes into the address."""

    route: str
    least: str
    method: str = "get"
    data: Callable[[dict], object] = lambda ids: {}
    on: str = ""
    writes: bool = True
    archived: bool = False
    path: dict = field(default_factory=dict)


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
    *(Call(route, "anonymous") for route in OPEN),
    *(Call(route, "nobody") for route in WITH_A_KEY),
    *(Call(route, "outsider") for route in FOR_ANY_ACCOUNT),
    *(Call(route, "viewer") for route in FOR_VIEWERS),
    *(call for kind in (*KINDS, "saved-mapping") for call in record_calls(kind)),
    Call("sign-out", "outsider", "post", writes=False),
    Call("examples", "outsider", "post"),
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


@pytest.fixture
def world(manager, project, store, tidy):
    """One record of each kind in the project, all named with the secret."""
    type(project).objects.update(name=SECRET)
    material = create_record(actor=manager, model=Material, fields={"name": "Steel"})
    done = store(tidy.replace(b"A1,", f"{SECRET},".encode()), f"{SECRET}.csv", material=material)
    series = done.created_series.get()

    def prepared(content, **given):
        return imports.prepare_import(
            actor=manager, project=project, file_name=SECRET, content=content, **given
        )

    administrator = User.objects.create_superuser("administrator")
    people.invite(actor=administrator, name="Somebody")
    return {
        "project": project,
        "material": material,
        "series": series,
        "specimen": series.specimens.get(label=SECRET),
        "test-run": TestRun.objects.get(specimen__label=SECRET),
        "import": done,
        "analysis": series.analyses.get(),
        "draft": imports.save_draft(upload=prepared(tidy + b"\n", mapping={"units": {"load": "MPa"}})),
        "queued import": imports.confirm_import(actor=manager, upload=prepared(tidy + b"\n\n")),
        "queued analysis": services.request_analysis(actor=manager, series=[series]),
        "load-history": store_history(actor=manager, project=project, file_name=SECRET, content=b"1\n2"),
        "saved-mapping": saved_mappings.save_mapping(
            actor=manager,
            project=project,
            name=SECRET,
            fingerprint="a" * 64,
            mapping={"units": {"load": "ksi"}},
        ),
        "token": tokens.issue_token(user=manager, name=SECRET)[0],
        "account": User.objects.create_user("somebody"),
        "invitation": Invitation.objects.get(),
    }


def stored():
    """Enough of every table to show any write to it."""
    models = [
        model
        for app in ("accounts", "specimens", "analyses")
        for model in apps.get_app_config(app).get_models()
    ]
    shown = {"id", "version", "role", "is_active", "revoked_at", "name"}
    return [
        sorted(
            map(
                str,
                model._base_manager.values_list(
                    "pk", *(f.name for f in model._meta.fields if f.name in shown)
                ),
            )
        )
        for model in models
        if not model.__name__.startswith("Historical")
    ]


def clients_of(user):
    pages, api = Client(), APIClient()
    if user is not None:
        pages.force_login(user)
        api.credentials(HTTP_AUTHORIZATION=f"Bearer {tokens.issue_token(user=user, name='walk')[1]}")
    return pages, api


def send(call, world, clients):
    ids = {name: str(record.pk) for name, record in world.items()}
    name, is_rest = call.route.removeprefix("api:"), call.route.startswith("api:")
    subject = call.on or max((kind for kind in world if name.startswith(kind)), key=len, default="")
    values = {
        "pk": ids.get(subject),
        "key": "guess",
        "file_type": "json" if "report" in name else "csv",
        "name": "basquin" if name.startswith("model") else "murakami",
    }
    address = re.sub(r"<\w+:(\w+)>", lambda found: values[found[1]], ADDRESSES[call.route])
    address += "?" + call.path["query"].format(**ids) if call.path else ""
    data = call.data(ids)
    form = {"format": "multipart"} if is_rest and "file" in data else {}
    response = getattr(clients[is_rest], call.method)(address, data, **form)
    return response, response.getvalue().decode(errors="replace")


ADDRESSES = {name: address for name, address, _ in routes()}


def test_no_route_or_method_is_forgotten():
    assert {call.route for call in CALLS} == set(ADDRESSES)
    walked = {(call.route, call.method) for call in CALLS}
    served = {
        (name, method)
        for name, _, view in routes()
        for method in getattr(view, "actions", ())
        if method != "head"
    }
    assert served <= walked


@pytest.mark.parametrize("rank", RANKS)
def test_each_route_allows_exactly_the_ranks_that_it_should(
    world, viewer, editor, outsider, rank, monkeypatch
):
    monkeypatch.setattr("analyses.examples.loading.examples", list)
    monkeypatch.setattr("analyses.self_check.report.CASES", {})
    monkeypatch.setattr("analyses.jobs.readiness.live_workers", lambda host: {"analysis": 1})
    user = User.objects.filter(username=rank).first()
    clients, wrong = clients_of(user), []
    before = stored()
    for call in CALLS:
        allowed = call.least in RANKS[: RANKS.index(rank) + 1]
        if call.route == "token-revoke":
            allowed = rank == "manager"  # A token is its owner's alone.
        # Above the editor, this only proves that the refused requests were sound ones.
        if rank in RANKS[4:] and call.least != rank:
            continue
        with transaction.atomic():
            if call.archived:
                record = world[call.route.removeprefix("api:").removesuffix("-restore")]
                type(record).objects.filter(pk=record.pk).update(archived_at=timezone.now())
            response, body = send(call, world, clients_of(user) if call.route == "sign-out" else clients)
            changed = call.method != "get" and call.route != "sign-out" and stored() != before
            transaction.set_rollback(True)
        turned_away = response.status_code >= 400 or response.get("Location", "").startswith("/sign-in/?next")
        happened = changed if call.method != "get" and call.writes else not turned_away
        leaked = rank in RANKS[:2] and SECRET in body
        if happened != allowed or leaked or response.status_code >= 500 or (changed and not call.writes):
            wrong.append((call.route, call.method, response.status_code, "leak" * leaked))
    assert not wrong


def test_the_secret_would_be_seen(world, viewer):
    for kind in ("project", "series", "specimen", "import", "analysis", "load-history"):
        for route in (f"{kind}-list", f"api:{kind}-list"):
            assert SECRET in send(Call(route, "viewer"), world, clients_of(viewer))[1]


def test_another_projects_ids_in_a_filter_find_nothing(world, outsider):
    clients = clients_of(outsider)
    for route in (
        name
        for name in ADDRESSES
        if name.endswith(("-list", "-new", "-export", "upload")) and "<uuid" not in ADDRESSES[name]
    ):
        for name in ("project", "series", "specimen", "material", "load-history", "analysis"):
            key = str(world[name].pk)
            asked = dict.fromkeys([name.replace("-", "_")] if name != "analysis" else ["like", "curve"], key)
            response, body = send(
                Call(route, "outsider", data=lambda ids, asked=asked: asked), world, clients
            )
            assert response.status_code < 500
            assert SECRET not in body, (route, name)
            assert str(world["test-run"].pk) not in body, (route, name)


def test_another_projects_ids_in_a_body_are_refused(world, outsider, work):
    own = create_project(actor=outsider, fields={"name": "Mine"})
    imports.confirm_import(
        actor=outsider,
        upload=imports.prepare_import(actor=outsider, project=own, file_name="a", content=FILE),
    )
    work()
    mine = Series.objects.get(project=own)
    run = TestRun.objects.filter(project=own).first()
    theirs = {name: str(record.pk) for name, record in world.items()}
    _, api = clients_of(outsider)
    attempts = [
        ("post", "analyses/", {"series": [mine.pk, theirs["series"]], "model": "compare_series"}),
        ("post", "analyses/", {"series": [mine.pk], "runs": [theirs["test-run"]]}),
        ("post", "analyses/", {"runs": [theirs["test-run"]]}),
        ("post", "analyses/", {"series": [mine.pk], "model": "block_life", "curve": theirs["analysis"]}),
        (
            "post",
            "analyses/",
            {"series": [mine.pk], "model": "history_damage", "load_history": theirs["load-history"]},
        ),
        ("post", "imports/", upload(project=own.pk, target_series=theirs["series"], allow_duplicate=True)),
        (
            "post",
            "imports/",
            upload(project=own.pk, saved_mapping=theirs["saved-mapping"], allow_duplicate=True),
        ),
        (
            "post",
            "specimens/bulk/",
            [{"series": mine.pk, "label": "a"}, {"series": theirs["series"], "label": "b"}],
        ),
        ("patch", f"series/{mine.pk}/", {"project": theirs["project"]}),
        ("patch", f"specimens/{run.specimen_id}/", {"series": theirs["series"]}),
        ("patch", f"test-runs/{run.pk}/", {"specimen": theirs["specimen"]}),
        ("patch", f"materials/{theirs['material']}/", {"hardness": 100}),
    ]
    before = stored()
    for method, address, data in attempts:
        response = getattr(api, method)(
            f"/api/v1/{address}", data, format="multipart" if "file" in data else "json"
        )
        assert response.status_code in (400, 403), (address, data)
        assert SECRET not in response.text
    assert stored() == before


def test_a_read_only_token_changes_nothing(world, manager):
    clients = clients_of(manager)
    ApiToken.objects.update(read_only=True)
    before = stored()
    for call in (call for call in CALLS if call.route.startswith("api:") and call.method != "get"):
        assert (send(call, world, clients)[0].status_code == 403) == call.writes, call.route
    assert stored() == before
