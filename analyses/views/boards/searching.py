"""The search box of the top bar."""

from urllib.parse import urlencode

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from accounts.access import visible
from accounts.records.lists import RecordList
from accounts.records.pages import signed_in
from analyses.views.delivery.report_lists import REPORTS
from analyses.views.histories import HISTORIES
from analyses.views.results.analysis import ANALYSES
from specimens.views import lists

# A run is found by the same words as its specimen.
_SEARCHED = (
    lists.SERIES,
    lists.SPECIMENS,
    HISTORIES,
    lists.PROJECTS,
    lists.MATERIALS,
    ANALYSES,
    REPORTS,
    lists.IMPORTS,
)


def search(request: HttpRequest) -> HttpResponse:
    """Opens the first list that has a match. The others are its tabs."""
    query = {"search": request.GET.get("search", "")}

    def has_match(listing: RecordList) -> bool:
        filters = listing.filters(query, visible(signed_in(request), listing.model), request=request)
        return bool(filters.is_valid() and filters.qs.exists())

    found = next(filter(has_match, _SEARCHED), lists.SERIES)
    return redirect(f"{reverse(f'{found.model.route_name()}-list')}?{urlencode(query)}")
