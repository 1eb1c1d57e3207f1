"""A series has a load for each of its runs, or for none. A mixture would be fitted as if it were alike."""

from django.core.exceptions import ValidationError
from django.db.models import Q, QuerySet

from specimens.models import PlannedRun, RunState, Series, TestRun

_LOADED = Q(load__isnull=False) | Q(blocks__isnull=False)
_LIFE_ALONE = Q(load=None, blocks__isnull=True, crack_readings__isnull=True, growth_rates__isnull=True)


def check_run(run: TestRun, series: QuerySet[Series]) -> None:
    """`series` is the run's own. It is asked afresh, since the one that the run holds may be from before."""
    has_a_load = run.load is not None or bool(run.blocks)
    if has_a_load or not (run.crack_readings or run.growth_rates):
        without_load = series.filter(without_load=True).exists()
        if without_load and has_a_load:
            message = "This series states no load. Leave this empty, or put the run in a series with loads."
            raise ValidationError({"blocks" if run.blocks else "load": message})
        if not (without_load or has_a_load):
            raise ValidationError({"load": "Enter the load."})


def check_planned(load: float | None, series: Series) -> None:
    """`series` is locked, and so is as it now stands."""
    if series.without_load and load is not None:
        raise ValidationError({"load": "This series states no load. Leave this empty."})
    if not series.without_load and load is None:
        raise ValidationError({"load": "Enter the load."})


def check_switch(series: Series) -> None:
    """For a series whose `without_load` has just been changed."""
    runs = TestRun.objects.filter(specimen__series=series, archived_at=None)
    if _at_odds(runs, series.without_load):
        message = (
            "This series has runs with a load. Lives at one load can be analysed as they are."
            if series.without_load
            else "This series has runs with no load. To give them loads, upload them with a column of loads, "
            "as a new series."
        )
        raise ValidationError({"without_load": message})
    tests = PlannedRun.objects.unfinished().filter(specimen__series=series)
    if tests.exclude(load__isnull=series.without_load).exists():
        kind = "a load" if series.without_load else "no load"
        message = f"This series has planned or running tests with {kind}. Withdraw them first."
        raise ValidationError({"without_load": message})


def check_restored(runs: QuerySet[TestRun], series: QuerySet[Series]) -> None:
    """The series may have been switched while these runs were archived."""
    without_load = series.filter(without_load=True).exists()
    if _at_odds(runs, without_load):
        raise ValidationError(
            "The series now states no load, so a run with a load cannot be restored."
            if without_load
            else "The series now has loads, so a run with no load cannot be restored."
        )


def check_restored_tests(tests: QuerySet[PlannedRun], series: QuerySet[Series]) -> None:
    without_load = series.filter(without_load=True).exists()
    if tests.exclude(state=RunState.FINISHED).exclude(load__isnull=without_load).exists():
        now, kind = ("states no load", "a load") if without_load else ("has loads", "no load")
        raise ValidationError(f"The series now {now}, so a planned test with {kind} cannot be restored.")


def _at_odds(runs: QuerySet[TestRun], without_load: bool) -> bool:
    return runs.filter(_LOADED if without_load else _LIFE_ALONE).exists()
