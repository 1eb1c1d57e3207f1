from typing import Any

from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LoginView
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from accounts import services
from accounts.forms import NewAccountForm
from accounts.records import Conflict


class SignIn(LoginView):
    template_name = "accounts/sign_in.html"
    redirect_authenticated_user = True

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**kwargs, needs_setup=services.setup_path() is not None)


@login_not_required
def setup(request: HttpRequest, key: str) -> HttpResponse:
    if not services.is_setup_path(request.path):
        raise Http404
    form = NewAccountForm(request.POST or None)
    if form.is_valid():
        try:
            user = services.create_first_administrator(
                username=form.cleaned_data["username"], password=form.cleaned_data["password1"]
            )
        except Conflict as error:
            form.add_error(None, str(error))
        else:
            login(request, user)
            return redirect("home")
    return render(request, "accounts/setup.html", {"form": form})
