from typing import Any

from django import forms

from accounts.forms import PlainForm
from accounts.records.forms import RecordForm
from specimens.importing.limits import MAX_BYTES
from specimens.models import Attachment
from specimens.services.attachments import MEGABYTES, MOST_AT_ONCE, PICTURE_LIMITS


class FileInput(forms.FileInput):
    """For several files. Django gives a field its style by this name."""

    allow_multiple_selected = True


class _FilesField(forms.FileField):
    def clean(self, data: Any, initial: Any = None) -> list[Any]:
        clean_one = super().clean
        return [clean_one(one, initial) for one in data or [None]]


class AttachForm(PlainForm):
    file = _FilesField(
        label="Photographs or other files",
        allow_empty_file=True,  # The service refuses it by name.
        widget=FileInput({"data-max-bytes": MAX_BYTES, "data-max-files": MOST_AT_ONCE}),
        error_messages={"required": "Choose one file or more."},
        help_text=f"Up to {MOST_AT_ONCE} files and {MEGABYTES} MB at a time. {PICTURE_LIMITS} "
        "Any other file is kept for download.",
    )
    caption = forms.CharField(
        max_length=Attachment._meta.get_field("caption").max_length,
        required=False,
        help_text="It goes to each of these files, and can be changed later.",
    )


class AttachmentForm(RecordForm):
    class Meta:
        model = Attachment
        fields = ["caption", "external_id"]
