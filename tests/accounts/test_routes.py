"""Every route, as anonymous, outsider, viewer and editor. One that `CALLS` lacks fails the test."""

import re

import pytest
from django.apps import apps
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver
from django.utils import timezone
from rest_framework.test import APIClient

from accounts import people, tokens
from accounts.models import ApiToken, Invitation, User
from accounts.services import create_project
from analyses import services
from analyses.services.load_histories import store_history
from analyses.services.uploads import imports, saved_mappings
from specimens.models import Material, Series, TestRun
from specimens.services import create_record
from tests.accounts import campaign_calls
from tests.accounts.route_calls import CALLS, FILE, Call, upload

SECRET = "Zq7secret"
RANKS = ["anonymous", "outsider", "viewer", "editor", "manager", "administrator"]


def routes(patterns=None, prefix="/", space=""):
    for entry in get_resolver().url_patterns if patterns is None else patterns:
        if isinstance(entry, URLResolver):
            inner = f"{entry.namespace}:" if entry.namespace else space
            yield from routes(entry.url_patterns, prefix + str(entry.pattern), inner)
        else:
            yield space + entry.name, prefix + str(entry.pattern), entry.callback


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
    made = {
        "project": project,
        "other project": create_project(actor=manager, fields={"name": SECRET}),
        "material": material,
        "series": series,
        "second series": store(FILE.replace(b"000", b"700"), "second.csv").created_series.get(),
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
    for part in campaign_calls.PARTS:
        made |= part.records(made, manager, SECRET)
    return made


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
        **call.path.get("values", {}),
    }
    address = re.sub(r"<\w+:(\w+)>", lambda found: values[found[1]], ADDRESSES[call.route])
    address += "?" + call.path["query"].format(**ids) if "query" in call.path else ""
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


# An outsider is refused nearly everything and an editor little, so between them they send every query.
@pytest.mark.parametrize(
    "rank",
    [
        pytest.param(one, marks=pytest.mark.one_database) if one in ("anonymous", "viewer") else one
        for one in RANKS
    ],
)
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
        ("post", f"series/{mine.pk}/move/", {"project": theirs["project"]}),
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
