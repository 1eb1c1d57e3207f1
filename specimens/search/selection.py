"""The rows that somebody picked in a search: those ticked, or else all that match."""

from dataclasses import dataclass
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import QueryDict

from accounts.access import visible
from accounts.models import User
from specimens.models import Specimen, TestRun
from specimens.search.specimens_and_runs import SpecimenFilter, TestRunFilter, TestsFilter

SEARCHES: dict[str, type[TestsFilter]] = {"specimen": SpecimenFilter, "test-run": TestRunFilter}


@dataclass(frozen=True)
class Selection:
    """Of picked specimens, `runs` holds the runs that match the search. `specimens` is None for runs."""

    runs: QuerySet[TestRun]
    specimens: QuerySet[Specimen] | None = None


def select(user: User, kind: str, query: QueryDict) -> Selection:
    filters = SEARCHES[kind]
    search = filters(query, visible(user, filters._meta.model))
    if not search.is_valid():
        fields = search.form.fields
        raise ValidationError(
            [f"{fields[name].label}: {errors[0]}" for name, errors in search.errors.items()]
        )
    found: QuerySet[Any] = search.qs
    if ticked := query.getlist("tick"):
        try:
            keys = {UUID(key) for key in ticked}
        except ValueError:
            raise ValidationError("The ticked rows could not be read. Tick them again.") from None
        found = found.filter(pk__in=keys)
        if found.count() != len(keys):
            raise ValidationError("Some of the ticked rows no longer match the search. Tick them again.")
    if not isinstance(search, SpecimenFilter):
        return Selection(found)
    return Selection(search.found_runs().filter(specimen__in=keys) if ticked else search.found_runs(), found)
