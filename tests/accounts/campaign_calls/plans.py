from analyses.services.planning.outlook import work_out
from analyses.services.planning.plans import create_plan
from specimens.models import Series
from specimens.services import create_record
from tests.accounts.call import Call

PLAN = {"kind": "strength", "life": 1e6, "specimens": 12, "guess_strength": 300, "guess_life": 1e6}
TYPED = {**PLAN, "survival": 90, "confidence": 95, "machines": 1, "runout_limit": 1e7}
NEW_SERIES = {**TYPED, "load_quantity": "stress_amplitude", "name": "New"}


def first_load(ids):
    series = Series.objects.get(pk=ids["series with a plan"])
    return {"loads": work_out(plan=series.plan, series=series).tests[0].load}


CALLS = [
    Call("plan-new", "outsider"),
    Call("plan-new", "outsider", "post", lambda ids: NEW_SERIES, writes=False),
    Call("plan-new", "viewer", path={"query": "project={project}"}),
    Call("plan-new", "viewer", path={"query": "series={series}"}),
    Call("plan-new", "editor", "post", lambda ids: {**NEW_SERIES, "do": "save", "project": ids["project"]}),
    Call(
        "plan-new", "editor", "post", lambda ids: {**TYPED, "do": "save"}, path={"query": "series={series}"}
    ),
    *(Call(route, "viewer") for route in ("plan", "plan-history")),
    Call("plan-edit", "editor"),
    Call(
        "plan-edit", "editor", "post", lambda ids: {**TYPED, "specimens": 9, "do": "save", "read_version": 1}
    ),
    Call("plan-tests", "editor", "post", first_load),
    Call("plan-drop", "editor", "post"),
    Call("api:plan-list", "outsider"),
    Call("api:plan-list", "editor", "post", lambda ids: {**PLAN, "series": ids["series to plan"]}),
    Call("api:plan-calculate", "outsider", "post", lambda ids: {**PLAN, "runout_limit": 1e7}, writes=False),
    *(Call(f"api:plan-{part}", "viewer") for part in ("detail", "history", "outlook")),
    *(
        Call(
            "api:plan-detail",
            "editor",
            method,
            lambda ids: {**PLAN, "specimens": 9, "series": ids["series with a plan"]},
        )
        for method in ("put", "patch", "delete")
    ),
    Call("api:plan-restore", "editor", "post", archived=True),
]


def records(world, actor, secret):
    fields = {"project": world["project"], "name": secret, "runout_limit": 1e7}
    bare, planned = (create_record(actor=actor, model=Series, fields=fields) for _ in range(2))
    plan = create_plan(actor=actor, series=planned, fields={**PLAN, "external_id": secret})
    return {"series to plan": bare, "series with a plan": planned, "plan": plan}
