from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST

from accounts.records.pages import signed_in
from analyses.examples.loading import load_examples
from specimens.views.lists import SERIES


def home(request: HttpRequest) -> HttpResponse:
    return render(request, "home.html", {"table": SERIES.table(request)})


@require_POST
def examples(request: HttpRequest) -> HttpResponse:
    return redirect(load_examples(actor=signed_in(request)))
