from datetime import timedelta
from uuid import UUID

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from accounts import tokens
from accounts.forms import TokenForm
from accounts.records.pages import signed_in


@never_cache
def token_list(request: HttpRequest) -> HttpResponse:
    user, form, secret = signed_in(request), TokenForm(request.POST or None), None
    if form.is_valid():
        days = form.cleaned_data.pop("days")
        expires_at = timezone.now() + timedelta(days=days) if days else None
        _, secret = tokens.issue_token(user=user, expires_at=expires_at, **form.cleaned_data)
        form = TokenForm()
    return render(
        request, "accounts/tokens.html", {"form": form, "secret": secret, "tokens": user.tokens.all()}
    )


@require_POST
def revoke(request: HttpRequest, pk: UUID) -> HttpResponse:
    tokens.revoke_token(token=get_object_or_404(signed_in(request).tokens, pk=pk))
    return redirect("tokens")
