from tests.accounts.call import Call

CALLS = [
    Call("analysis-hand-on", "viewer"),
    Call("api:analysis-curve", "viewer"),
    Call("api:analysis-curve-file", "viewer", path={"values": {"file": "design"}}),
]


def records(world, actor, secret):
    return {}
