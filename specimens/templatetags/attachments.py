from typing import Any

from django import template
from django.core.paginator import Paginator

from specimens.forms.attachments import AttachForm
from specimens.importing.limits import MAX_BYTES
from specimens.services.attachments import MEGABYTES, PICTURE_LIMITS, Owner, may_attach, shown_with

register = template.Library()
_PAGE_SIZE = 48


@register.simple_tag(takes_context=True)
def files_of(context: Any, owner: Owner) -> dict[str, Any]:
    request = context["request"]
    archived = shown_with(owner, archived=True)
    archived_count = archived.count()
    show_archived = bool(archived_count) and request.GET.get("files") == "archived"
    pages = Paginator(archived if show_archived else shown_with(owner), _PAGE_SIZE)
    return {
        "page": pages.get_page(request.GET.get("files_page")),
        "archived_count": archived_count,
        "show_archived": show_archived,
        "form": AttachForm(auto_id="attach-%s") if may_attach(request.user, owner) else None,
    }


@register.simple_tag
def upload_limits() -> dict[str, Any]:
    return {"bytes": MAX_BYTES, "megabytes": MEGABYTES, "pictures": PICTURE_LIMITS}
