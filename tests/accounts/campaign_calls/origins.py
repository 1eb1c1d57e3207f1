from specimens.models import Specimen
from tests.accounts.call import Call

CALLS = [
    Call("series-grip", "editor", "post", lambda ids: {"runs": ids["test-run"], "outcome": "runout"}),
    Call("specimen-origin", "editor", "post", lambda ids: {"failure_origin": "pore"}),
]


def records(world, actor, secret):
    Specimen.objects.filter(pk=world["specimen"].pk).update(failure_origin="grip")
    return {}
