"""The sentence that says why a load was chosen."""

from models_engine.planning.goal import Goal
from models_engine.planning.sequential.choice import Choice
from models_engine.values import counted, spaced


def with_unit(load: float, unit: str) -> str:
    return f"{load:.10g} {unit}".strip()


def aim(goal: Goal, unit: str) -> str:
    share = f"{100 * goal.survival:.10g} % survival"
    if goal.kind == "limit":
        return f"the strength at the run-out limit for {share}"
    if goal.kind == "strength":
        return f"the strength at {spaced(goal.life or 0)} cycles for {share}"
    if goal.kind == "life":
        return f"the life at {'' if unit else 'a load of '}{with_unit(goal.load or 0, unit)} for {share}"
    return f"the whole S-N curve for {share}"


def reason(choice: Choice, goal: Goal, unit: str, pending: int) -> str:
    wanted, load = aim(goal, unit), with_unit(choice.load, unit) if unit else f"a load of {choice.load:.10g}"
    onward = f"on the way to {wanted}"
    sentence = {
        "first": f"with no result to go by yet, {load} is the place to start on {wanted}",
        "up": f"no specimen has failed in time yet, so go up to {load} to find a failure, {onward}",
        "down": f"no specimen has reached the run-out limit yet, so go down to {load} to find a run-out, "
        f"{onward}",
        "overlap": "no specimen has yet reached the run-out limit at a higher load than one that fell short "
        f"of it, and a test at {load} may give that overlap, which a fit needs for {wanted}",
        "knee": f"a test at {load} shows best where run-outs begin, which now matters most to {wanted}",
        "narrow": f"a test at {load} is expected to tell most about {wanted}",
    }[choice.step]
    if choice.held:
        sentence = f"within the loads that are allowed, test at {load} for {wanted}"
    elif choice.step == "narrow" and goal.kind == "limit" and choice.failure_chance is not None:
        sentence += f", with a chance of {_roughly(choice.failure_chance)} that the specimen fails"
    if pending:
        sentence = f"besides {counted(pending, 'unfinished test')}, {sentence}"
    return f"{sentence[0].upper()}{sentence[1:]}."


def held_back(choice: Choice) -> tuple[str, ...]:
    if not choice.held:
        return ()
    way, end = ("higher", "highest") if choice.held > 0 else ("lower", "lowest")
    return (f"A {way} load would tell more, but it is beyond the {end} that is allowed.",)


def _roughly(chance: float) -> str:
    percent = 5 * round(20 * chance)
    return {0: "under 5 %", 100: "over 95 %"}.get(percent, f"about {percent} %")
