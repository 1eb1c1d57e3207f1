from typing import Any

from django.conf import settings
from django.contrib.auth import login
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LoginView
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache

from accounts import people, services
from accounts.forms import NewAccountForm, NewPasswordForm
from accounts.records import Conflict


class SignIn(LoginView):
    template_name = "accounts/sign_in.html"
    redirect_authenticated_user = True

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**kwargs, needs_setup=services.setup_path() is not None)


def locked_out(request: HttpRequest, *details: Any) -> HttpResponse:
    seconds = int(settings.AXES_COOLOFF_TIME.total_seconds())
    response = render(request, "accounts/locked_out.html", {"minutes": seconds // 60}, status=429)
    response["Retry-After"] = seconds
    return response


@login_not_required
@never_cache
def accept_invitation(request: HttpRequest, key: str) -> HttpResponse:
    invitation = people.find_invitation(key)
    if invitation is None:
        return render(request, "accounts/dead_link.html", status=404)
    data = request.POST or None
    form = NewPasswordForm(invitation.user, data) if invitation.user else NewAccountForm(data)
    if form.is_valid():
        given = form.cleaned_data
        try:
            user = people.accept_invitation(
                key=key,
                username=given.get("username", ""),
                password=given.get("password1") or given["new_password1"],
            )
        except Conflict as error:
            form.add_error(None, str(error))
        else:
            login(request, user, settings.AUTHENTICATION_BACKENDS[-1])
            return redirect("home")
    return render(request, "accounts/invitation.html", {"form": form, "invitation": invitation})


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
            login(request, user, settings.AUTHENTICATION_BACKENDS[-1])
            return redirect("home")
    return render(request, "accounts/setup.html", {"form": form})
