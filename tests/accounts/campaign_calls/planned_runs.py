from analyses.services.planning.planned_runs import finish_run, plan_run
from tests.accounts.call import Call


def new(ids):
    return {"series": ids["series"], "load": 300}


def changed(ids):
    return {"load": 310, "read_version": 1}


def result(ids):
    return {"outcome": "failure", "cycles": 12345}


OF_SERIES = {"query": "series={series}"}
CALLS = [
    Call("planned-run-new", "editor", path=OF_SERIES),
    Call("planned-run-new", "editor", "post", new, path=OF_SERIES),
    Call("planned-run", "viewer"),
    Call("planned-run-history", "viewer"),
    Call("planned-run-edit", "editor"),
    Call("planned-run-edit", "editor", "post", changed),
    Call("planned-run-withdraw", "editor", "post"),
    Call("api:planned-run-list", "outsider"),
    Call("api:planned-run-list", "editor", "post", new),
    Call("api:planned-run-detail", "viewer"),
    Call("api:planned-run-history", "viewer"),
    *(Call("api:planned-run-detail", "editor", one, lambda ids: {"load": 310}) for one in ("put", "patch")),
    Call("api:planned-run-detail", "editor", "delete"),
    Call("api:planned-run-restore", "editor", "post", archived=True),
    *(
        call
        for door in ("", "api:")
        for call in (
            Call(f"{door}planned-run-start", "editor", "post"),
            Call(f"{door}planned-run-finish", "editor", "post", result),
            Call(f"{door}planned-run-reopen", "editor", "post", on="finished test"),
        )
    ),
]


def records(world, actor, secret):
    finished, planned = (
        plan_run(actor=actor, series=world["second series"], load=300, machine=secret) for _ in range(2)
    )
    finish_run(actor=actor, planned=finished, outcome="failure", cycles=23456)
    return {"planned-run": planned, "finished test": finished}
