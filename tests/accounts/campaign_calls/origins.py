CALLS = []


def records(world, actor, secret):
    return {}
