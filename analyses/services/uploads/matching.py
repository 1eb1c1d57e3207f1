"""Which of a file's rows a series already has, which are new, and which have changed.

Rows are paired one to one, so a file with three equal run-outs adds one to a series that has two. Equal
results alone do not prove a row to be old, as replicates have them too. That takes a label, or equal
failures.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Callable, Hashable, Iterable
from dataclasses import dataclass, field

from analyses.services.uploads.stored_runs import Change, Run

Pairs = dict[Run, Run]

# Among more pairs of failures than this, even lives with four digits may be equal by chance.
_FEW_PAIRS = 10_000
# Equal failures that are less than this share of both the file's and the series' are taken for chance.
_BY_CHANCE = 0.2


@dataclass
class Difference:
    """`doubtful` rows equal stored runs, and may be those or replicates. Until the user says, they are `new`.

    `look_alikes` are new failures that equal stored ones. `overlaps` is whether the file repeats the series.
    """

    same: Pairs = field(default_factory=dict)
    changed: list[Change] = field(default_factory=list)
    new: list[Run] = field(default_factory=list)
    missing: list[Run] = field(default_factory=list)
    doubtful: list[Run] = field(default_factory=list)
    look_alikes: list[Run] = field(default_factory=list)
    overlaps: bool = False

    def counts(self) -> dict[str, int]:
        lists = {
            "already_stored": self.same,
            "new": self.new,
            "changed": self.changed,
            "missing": self.missing,
        }
        return {name: len(runs) for name, runs in lists.items()}

    def __str__(self) -> str:
        return f"{len(self.same):,} already stored, {len(self.new):,} new, {len(self.changed):,} changed"


def compare(given: list[Run], stored: list[Run], already_stored: bool | None) -> Difference:
    """`already_stored` is the user's answer on the doubtful rows."""
    by_label = _pair(given, stored, lambda run: run.label and (run.label, run.key))
    by_result = _pair(_without(given, by_label), _without(stored, by_label.values()), lambda run: run.key)
    found = Difference()
    pairs, doubtful = _sort_out(given, stored, by_label, by_result, found)
    if already_stored is None:
        found.doubtful = list(doubtful)
    elif already_stored:
        pairs |= doubtful
        found.overlaps = found.overlaps or bool(doubtful)
    live = [run for run in _without(stored, pairs.values()) if not run.archived]
    edited = _pair_by_label(_without(given, pairs), live, found.overlaps)
    if found.overlaps:
        unlabelled = [run for run in _without(given, {**pairs, **edited}) if not run.label]
        edited |= _pair_by_place(unlabelled, _without(live, edited.values()), given, stored, pairs)
        found.missing = _without(live, edited.values())
    for run in given:
        if (own := pairs.get(run) or edited.get(run)) is None:
            found.new.append(run)
        elif not own.archived and (change := Change.between(run, own)):
            found.changed.append(change)
        else:
            found.same[run] = own
    return found


def _without(runs: list[Run], taken: Iterable[Run]) -> list[Run]:
    taken = set(taken)
    return [run for run in runs if run not in taken]


def _pair(given: list[Run], stored: list[Run], key_of: Callable[[Run], Hashable]) -> Pairs:
    """Runs with one key, in their order, and those that are archived last.

    An empty key pairs with nothing.
    """
    waiting: dict[Hashable, deque[Run]] = defaultdict(deque)
    for run in sorted(stored, key=lambda run: run.archived):
        waiting[key_of(run)].append(run)
    return {run: queue.popleft() for run in given if (key := key_of(run)) and (queue := waiting.get(key))}


def _sort_out(
    given: list[Run], stored: list[Run], by_label: Pairs, by_result: Pairs, found: Difference
) -> tuple[Pairs, Pairs]:
    """The pairs that are sure, and those in doubt. The rows of the others are replicates."""
    telling = [own for own in (*by_label.values(), *by_result.values()) if own.is_telling]
    sizes = [sum(run.is_telling for run in runs) for runs in (given, stored)]
    starts_alike = len(given) >= len(stored) > 2 and all(
        a.key == b.key for a, b in zip(given, stored, strict=False)
    )
    is_exact = sizes[0] * sizes[1] < _FEW_PAIRS and any(map(_is_exact, telling))
    by_share = len(telling) > 1 and 2 * len(telling) >= min(sizes)
    found.overlaps = starts_alike or is_exact or by_share or any(run.is_telling for run in by_label)
    if not found.overlaps:
        # Labels that start again at 1 belong to other specimens, even where a run-out happens to agree.
        labels = {run.label for run in _without(stored, by_label.values()) if run.failed}
        clash = any(run.label in labels for run in _without(given, by_label))
        unlabelled = {run: own for run, own in by_result.items() if not run.label}
        may_be_old = (
            len(telling) >= _BY_CHANCE * min(sizes)
            if telling
            else not sizes[1] and len(by_result) == len(stored)
        )
        found.look_alikes = [] if may_be_old and unlabelled else [run for run in by_result if run.is_telling]
        return ({} if clash else by_label), (by_label if clash else {}) | (unlabelled if may_be_old else {})
    # A run-out is an old one if the file repeats the failures that it was stored with.
    repeated, all_of = (
        Counter(own.source for own in telling),
        Counter(r.source for r in stored if r.is_telling),
    )
    repeats_all = starts_alike or len(telling) >= 0.9 * sizes[1]
    is_relabelled = any(run.label and run.is_telling for run in by_result)
    sure, doubtful = dict(by_label), Pairs()
    for run, own in by_result.items():
        if run.label and not is_relabelled and not starts_alike:
            continue
        is_old = own.is_telling or repeats_all or 0 < all_of[own.source] <= 2 * repeated[own.source]
        (sure if is_old else doubtful)[run] = own
    return sure, doubtful


def _is_exact(run: Run) -> bool:
    digits = f"{run.fields['cycles'] or 0:.10g}".partition("e")[0].replace(".", "").strip("0")
    return bool(run.fields["crack_readings"]) or len(digits) >= 4


def _pair_by_label(given: list[Run], stored: list[Run], overlaps: bool) -> Pairs:
    """A run-out's label at another load is a retest, unless the file repeats the series and lacks
    that run.
    """
    pairs = _pair(given, stored, lambda run: run.label and (run.label, f"{run.fields['load'] or 0:.10g}"))
    rest = [run for run in _without(stored, pairs.values()) if overlaps or run.failed]
    return pairs | _pair(_without(given, pairs), rest, lambda run: run.label)


def _pair_by_place(
    given: list[Run], stored: list[Run], all_given: list[Run], all_stored: list[Run], pairs: Pairs
) -> Pairs:
    """Rows with no label that were most likely edited: they keep their life, their place, or their load."""
    found = _pair(given, stored, lambda run: run.is_telling and run.fields["cycles"])
    place_of = {run: place for runs in (all_given, all_stored) for place, run in enumerate(runs)}
    free = set(_without(stored, found.values()))
    for run in _without(given, found):
        place = place_of[run]
        before, after = (
            pairs.get(all_given[at]) or found.get(all_given[at]) if 0 <= at < len(all_given) else None
            for at in (place - 1, place + 1)
        )
        spots = [place_of[before] + 1 if before else -1 if place else 0, place_of[after] - 1 if after else -1]
        for own in (all_stored[spot] for spot in spots if 0 <= spot < len(all_stored)):
            if own in free and (spots[0] == spots[1] or run.shares(own, "load") or run.shares(own, "cycles")):
                found[run] = own
                free.remove(own)
                break
    if len(free) <= _BY_CHANCE * len(all_stored):  # The file may have been sorted since.
        found |= _pair(
            _without(given, found), [run for run in stored if run in free], lambda run: run.fields["load"]
        )
    return found
