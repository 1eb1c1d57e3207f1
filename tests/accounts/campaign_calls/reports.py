import io
from unittest.mock import patch
from zipfile import ZipFile

from analyses.approval.approving import approve_report
from analyses.approval.drafting import create_report
from analyses.jobs.runner import run_job
from tests.accounts.call import Call


def _new(ids):
    return {"title": "New", "analyses": [ids["analysis"]]}


def _as_read(ids):
    return {"version": 2}  # Once queued, and once built.


CALLS = [
    *(Call(route, "outsider") for route in ("report-list", "report-check", "report-new", "api:report-list")),
    Call("report-check", "outsider", "post", lambda ids: {"sha256": "a" * 64}, writes=False),
    *(
        Call("report-new", "editor", path={"query": f"{kind}={{{kind}}}"}, method="post", data=_new)
        for kind in ("project", "series", "analysis")
    ),
    Call("report-new", "editor", data=lambda ids: {"project": ids["project"]}),
    Call("api:report-list", "editor", "post", _new),
    *(Call(route, "viewer") for route in ("report", "report-pdf", "api:report-detail", "api:report-pdf")),
    Call("report-progress", "viewer", on="queued report"),
    Call("report-edit", "editor"),
    Call("report-edit", "editor", "post", _new, writes=False),  # It does not say what it started from.
    *(Call("api:report-detail", "editor", method, _new) for method in ("patch", "delete")),
    Call("report-discard", "editor", "post"),
    *(
        call
        for door in ("", "api:")
        for call in (
            Call(f"{door}report-cancel", "editor", "post", on="queued report"),
            Call(f"{door}report-rebuild", "editor", "post"),
            Call(f"{door}report-approve", "manager", "post", _as_read),
            Call(f"{door}report-revise", "editor", "post", on="approved report"),
        )
    ),
]


def _blank_bundle(report, progress):
    with ZipFile(file := io.BytesIO(), "w") as bundle:
        bundle.writestr("main.typ", "")
    return file.getvalue()


def records(world, actor, secret):
    draft, approved, queued = (
        create_report(actor=actor, title=secret, analyses=[world["analysis"]])[0] for _ in range(3)
    )
    with patch.multiple("analyses.reports.customer", gather=_blank_bundle, typeset=lambda *_: b"%PDF"):
        for report in (draft, approved):
            run_job("report", report.pk)
        approve_report(actor=actor, report=approved, expected_version=2)
    return {"report": draft, "approved report": approved, "queued report": queued}
