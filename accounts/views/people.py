"""The administrator's page, and one's own password."""

from typing import Any
from uuid import UUID

from django.conf import settings
from django.contrib import messages
from django.contrib.auth.views import PasswordChangeView
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from accounts import people
from accounts.access import require_administrator
from accounts.forms import PASSWORD_RULE, InvitationForm, LabForm
from accounts.models import Invitation, Lab, User
from accounts.records.pages import signed_in

_CHANGES = {
    "deactivate": {"active": False},
    "activate": {"active": True},
    "promote": {"administrator": True},
    "demote": {"administrator": False},
}


def _administrator(request: HttpRequest) -> User:
    require_administrator(signed_in(request))
    return signed_in(request)


def _page(request: HttpRequest, key: str = "", **context: Any) -> HttpResponse:
    path = reverse("invitation", args=[key]) if key else ""
    lab = Lab.current()
    shown = {
        "form": InvitationForm(),
        "lab_form": LabForm(initial={"name": lab.name, "address": lab.address}, auto_id="lab-%s"),
        "has_logo": bool(lab.logo),
        "accounts": User.objects.order_by("-is_active", "username"),
        "invitations": people.open_invitations().select_related("project"),
        "link": path
        and (settings.PUBLIC_URL + path if settings.PUBLIC_URL else request.build_absolute_uri(path)),
    }
    return render(request, "accounts/people.html", shown | context)


@never_cache
def people_page(request: HttpRequest) -> HttpResponse:
    actor, form = _administrator(request), InvitationForm(request.POST or None)
    if form.is_valid():
        return _page(
            request, people.invite(actor=actor, **form.cleaned_data), link_for=form.cleaned_data["name"]
        )
    return _page(request, form=form)


@never_cache
@require_POST
def change_account(request: HttpRequest, pk: UUID) -> HttpResponse:
    actor, user = _administrator(request), get_object_or_404(User, pk=pk)
    action = request.POST.get("action", "")
    if action == "reset":
        return _page(request, people.reset_password(actor=actor, user=user), link_for=user)
    try:
        people.change_account(actor=actor, user=user, **_CHANGES.get(action, {}))
    except ValidationError as error:
        messages.error(request, " ".join(error.messages))
    return redirect("people")


@require_POST
def withdraw(request: HttpRequest, pk: UUID) -> HttpResponse:
    people.withdraw_invitation(actor=_administrator(request), invitation=get_object_or_404(Invitation, pk=pk))
    return redirect("people")


@require_POST
def save_lab(request: HttpRequest) -> HttpResponse:
    actor, form = _administrator(request), LabForm(request.POST, auto_id="lab-%s")
    if not form.is_valid():
        return _page(request, lab_form=form)
    people.describe_lab(actor=actor, **form.cleaned_data)
    messages.success(request, "Saved. Reports now carry this name.")
    return redirect("people")


class ChangePassword(PasswordChangeView):
    template_name = "accounts/password.html"
    success_url = "/"

    def get_form(self, form_class: Any = None) -> Any:
        form = super().get_form(form_class)
        form.label_suffix, form.fields["new_password1"].help_text, form.fields["new_password2"].help_text = (
            "",
            PASSWORD_RULE,
            "",
        )
        return form

    def form_valid(self, form: Any) -> HttpResponse:
        messages.success(self.request, "Your password is changed.")
        return super().form_valid(form)
