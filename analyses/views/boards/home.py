"""What needs attention, the latest results, and this week's changes."""

from datetime import timedelta

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone

from accounts.access import edits_anywhere, visible
from accounts.records.pages import signed_in
from analyses.examples.cards import GROUPS
from analyses.services.boards import curves
from analyses.services.boards.rows import other_results, series_needing_attention, series_rows
from analyses.views.boards.board import render_board, waiting
from specimens.models import LoadHistory, Series
from specimens.services.activity import activity

_MOST_ROWS = 6


def home(request: HttpRequest) -> HttpResponse:
    if request.GET:  # Its address once took the filters of the list of series.
        return redirect(f"{reverse('series-list')}?{request.GET.urlencode()}")
    user = signed_in(request)
    live = visible(user, Series).filter(archived_at=None, project__archived_at=None)
    newest = list(live.select_related("project", "material")[: 2 * _MOST_ROWS])
    if not newest and not visible(user, LoadHistory).exists():
        return render(request, "boards/welcome.html", {"groups": GROUPS})
    doubtful = series_needing_attention(user, _MOST_ROWS)
    rows = series_rows([*doubtful, *[one for one in newest if one not in doubtful][:_MOST_ROWS]])
    answered = [(row, curves.own_answer(row)) for row in rows]
    context = {
        "attention": answered[: len(doubtful)],
        "latest": answered[len(doubtful) :],
        "results": other_results(user, _MOST_ROWS, project__archived_at=None),
        "activity": activity(user, since=timezone.now() - timedelta(days=7), limit=2 * _MOST_ROWS),
        "may_plan": edits_anywhere(user),
        "waiting": waiting(rows),
    }
    return render_board(request, "boards/home.html", context)
