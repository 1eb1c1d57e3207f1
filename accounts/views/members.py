from uuid import UUID

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from accounts.access import has_role
from accounts.members import set_role
from accounts.models import Project, Role, User
from accounts.records.pages import find, signed_in


def members_page(request: HttpRequest, pk: UUID) -> HttpResponse:
    project, user = find(request, Project, pk), signed_in(request)
    if request.method == "POST":
        role = None if "remove" in request.POST else request.POST.get("role", "")
        try:
            set_role(actor=user, project=project, username=request.POST.get("username", ""), role=role)
        except ValidationError as error:
            messages.error(request, " ".join(error.messages))
        return redirect("project-members", pk) if has_role(user, pk, Role.VIEWER) else redirect("home")
    context = {
        "project": project,
        "members": project.memberships.select_related("user").order_by("user__username"),
        "others": User.objects.filter(is_active=True)
        .exclude(memberships__project=project)
        .order_by("username"),
        "roles": Role.choices,
        "may_manage": has_role(user, pk, Role.MANAGER),
    }
    return render(request, "accounts/members.html", context)
