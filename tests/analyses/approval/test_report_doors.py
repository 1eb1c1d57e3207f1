"""Reports in pages and over REST."""

import hashlib

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test.utils import CaptureQueriesContext

from accounts.access import visible
from accounts.services import create_project
from analyses.approval.drafting import update_report
from analyses.models import Report
from analyses.services import request_analysis
from analyses.services.load_histories import store_history
from analyses.services.moving import move_series
from specimens.models import Step
from specimens.services.attachments import attach
from tests.accounts.route_calls import CALLS
from tests.accounts.test_routes import clients_of, send
from tests.specimens.pictures import PNG

REST = "/api/v1/reports/"


@pytest.mark.one_database
def test_from_the_form_to_a_second_revision_in_pages(pages, series, photograph, run, edit, work):
    address = f"/reports/new/?project={series.project_id}"
    offered = pages.get(address).context
    assert (offered["ticked"], offered["pictures"]) == ([series.analyses.get().pk], [photograph])
    typed = {"title": "<b>Shafts</b>", "conclusion": "Line\r\n" * 2000, "photographs": photograph.pk}
    refused = pages.post(address, typed)
    assert list(refused.context["form"].errors) == ["analyses"]
    assert refused.context["ticked_pictures"] == [photograph.pk]
    page = pages.post(address, typed | {"analyses": offered["ticked"]}).url
    assert "Waiting for a worker" in pages.get(page).text
    work()
    assert "&lt;b&gt;Shafts" in pages.get("/").text
    assert "DRAFT" in pages.get(f"{page}pdf/")["Content-Disposition"]
    assert "changed after you opened it" in pages.post(f"{page}approve/", {"version": 1}, follow=True).text
    approved = pages.post(f"{page}approve/", {"version": 2}, follow=True)
    pdf = pages.get(f"{page}pdf/").content
    assert (checksum := hashlib.sha256(pdf).hexdigest()) in approved.text
    assert "Shafts&lt;" not in pages.get("/").text

    def check(content):
        return pages.post("/reports/check/", {"file": SimpleUploadedFile("a.pdf", content)}).text

    assert "This is the approved PDF" in check(pdf)
    assert "No report that you may see" in check(pdf + b"\n")
    assert page in pages.get("/search/", {"search": checksum.upper()}, follow=True).text

    edit(run, cycles=23000)
    for place in (page, "/", "/reports/", series.project.get_absolute_url()):
        assert "cycles changed from 21\u202f000 to 23\u202f000" in pages.get(place).text, place
    second = pages.post(f"{page}revise/").url
    work()
    assert "Reread the conclusion" in pages.get(second).text
    pages.post(f"{second}approve/", {"version": 2})
    assert "Superseded." in pages.get(page).text
    assert "A later revision has superseded it" in check(pdf)
    assert pages.get(f"{page}pdf/").content == pdf


@pytest.mark.one_database
def test_an_edit_never_undoes_another_unseen_nor_loses_what_was_typed(pages, write, manager, built):
    report = write()
    address = f"{report.get_absolute_url()}edit/"
    typed = pages.get(address).context["form"].initial | {"conclusion": "Mine"}
    assert pages.post(address, typed | {"offer": ""}).context["form"]["conclusion"].value() == "Mine"
    update_report(actor=manager, report=report, changes={"customer": "Theirs"})
    warned = pages.post(address, typed)
    assert "replaces its customer, conclusion with yours" in warned.text
    assert built(report).conclusion == "They last."
    pages.post(address, typed | {"read": warned.context["form"]["read"].value()})
    assert b"Mine" in bytes(built(report).file.pdf)


@pytest.mark.one_database
def test_the_form_names_a_series_whose_fit_failed(pages, series):
    address, words = f"/reports/new/?project={series.project_id}", "of their own to offer: “results”."
    assert words not in pages.get(address).text
    series.analyses.update(status="failed", error="Too few failures.")
    assert words in pages.get(address).text


@pytest.mark.one_database
def test_people_see_only_the_buttons_of_their_role(write, browser_of, viewer, editor, manager):
    page = write().get_absolute_url()
    actions = ("pdf", "edit", "discard", "approve")
    for user, most in ((viewer, 1), (editor, 3), (manager, 4)):
        text = browser_of(user).get(page).text
        assert tuple(one for one in actions if f"{page}{one}/" in text) == actions[:most]


def test_from_the_order_to_a_second_revision_over_rest(api, series, run, edit, work, monkeypatch):
    order = {"project": series.project_id, "title": "Shafts", "external_id": "R-1"}
    made = api.post(REST, order)
    address = made["Location"]
    assert (made.status_code, made.json()["state"], api.get(f"{address}pdf/").status_code) == (
        202,
        "building",
        409,
    )
    assert (api.post(REST, order).json()["id"], api.post(REST, order).status_code) == (made.json()["id"], 200)
    assert api.post(REST, order | {"title": "Other"}).status_code == 409
    work()
    read = api.get(address).json()
    assert api.patch(address, read).status_code == 200
    monkeypatch.setattr("api.waiting.time.sleep", lambda seconds: work())
    waiting = {"Prefer": "wait=5"}
    changed = api.patch(address, {"conclusion": "They last."}, headers=waiting)
    assert (changed.status_code, changed.json()["state"]) == (200, "draft")
    tag = api.get(f"{address}pdf/")["ETag"]
    assert tag == changed["ETag"]
    assert api.post(f"{address}approve/").status_code == 400
    assert api.post(f"{address}approve/", {"version": read["version"]}).status_code == 409
    assert api.post(f"{address}approve/", headers={"If-Match": f'"{read["version"]}"'}).status_code == 412
    approved = api.post(f"{address}approve/", headers={"If-Match": tag}).json()
    assert approved["sha256"] == hashlib.sha256(api.get(f"{address}pdf/").content).hexdigest()
    assert (api.patch(address, {"title": "Other"}).status_code, api.delete(address).status_code) == (409, 409)

    edit(run, operator="K")
    (listed,) = api.get(REST, {"sha256": approved["sha256"], "approved": True}).json()["results"]
    assert (approved["data_changed"], listed["data_changed"], len(listed["changes"])) == (False, True, 1)
    second = api.post(f"{address}revise/", headers=waiting)
    assert (second.status_code, second.json()["supersedes"]) == (201, approved["id"])
    api.post(f"{second['Location']}approve/", {"version": second.json()["version"]})
    assert api.get(address).json()["superseded_by"] == second.json()["id"]


@pytest.mark.parametrize("drawing_on", ["moved series", "compared series", "load history", "photograph"])
def test_it_is_hidden_from_whoever_lacks_one_of_its_projects(
    drawing_on, write, series, store, tidy, manager, editor
):
    other, given = create_project(actor=manager, fields={"name": "Other"}), {}
    moving = series
    if drawing_on == "compared series":
        moving = store(tidy.replace(b"21000", b"22000"), "second.csv").created_series.get()
        given = {
            "analyses": [request_analysis(actor=manager, series=[series, moving], model="compare_series")]
        }
    elif drawing_on == "load history":
        history = store_history(actor=manager, project=other, file_name="a.csv", content=b"0\n3\n-3\n0")
        count = request_analysis(actor=manager, load_history=history, model="rainflow")
        type(count).objects.filter(pk=count.pk).update(project=series.project)
        given = {"analyses": [count]}
    elif drawing_on == "photograph":
        given = {"photographs": [attach(actor=manager, to=other, file_name="a.png", content=PNG)]}
    report = write(title="Zq7secret", **given)
    if "series" in drawing_on:
        assert visible(editor, Report).exists()
        move_series(actor=manager, series=moving, project=other)
    assert (report.state, visible(editor, Report).exists()) == ("draft", False)
    if drawing_on == "compared series":
        clients = pages, rest = clients_of(editor)
        world = dict.fromkeys(("report", "queued report", "approved report", "analysis"), report)
        own = (call for call in CALLS if call.route.removeprefix("api:").startswith("report"))
        doors = [call for call in own if not call.route.endswith(("-list", "-new", "-check"))]
        assert {send(call, world, clients)[0].status_code for call in doors} == {404}
        shown = [pages.get(one) for one in ("/", "/reports/", report.project.get_absolute_url())]
        shown += [rest.get(REST), pages.post("/reports/check/", {"sha256": report.sha256})]
        assert not [one for one in shown if one.status_code != 200 or "Zq7secret" in one.text]
    other.memberships.create(user=editor, role="viewer")
    assert visible(editor, Report).get() == report


@pytest.mark.one_database
def test_query_counts_do_not_grow_with_reports(write, approve, pages, api, series, photograph, run, edit):
    def counts(operator):
        found = []
        for address in ("/", "/reports/", series.project.get_absolute_url(), REST):
            edit(run, operator=operator + address[:9])
            Step.objects.all().delete()  # What the feed asks depends on the kinds of its latest entries.
            with CaptureQueriesContext(connection) as queries:
                assert "operator" in (api if address == REST else pages).get(address).text
            found.append(len(queries))
        return found

    approve(write(photographs=[photograph]))
    counts("warming up")
    few = counts("K")
    approve(write(photographs=[photograph]))
    write(photographs=[photograph])
    assert counts("L") == few
