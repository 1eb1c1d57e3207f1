"""The base of every form that creates or edits a record."""

from collections.abc import Mapping
from typing import Any

from django import forms

from accounts.models import User


class RecordForm(forms.ModelForm):
    """Checks single fields. The service checks the record as a whole, and writes it."""

    reason = forms.CharField(label="Reason for the change", max_length=500, required=False)
    read_version = forms.IntegerField(widget=forms.HiddenInput, required=False)

    def __init__(
        self, data: Any, *, user: User, query: Mapping[str, Any] | None = None, **kwargs: Any
    ) -> None:
        super().__init__(data, label_suffix="", **kwargs)
        self.user = user
        self.query = query or {}
        self.adding = "instance" not in kwargs
        if self.adding:
            del self.fields["reason"], self.fields["read_version"]
        else:
            self.initial["read_version"] = self.instance.version
        for name, value in self.initial.items():
            if isinstance(value, float) and value.is_integer():
                self.initial[name] = int(value)
        for field in self.fields.values():
            if isinstance(field.widget, forms.Textarea):
                field.widget.attrs["rows"] = 3
            elif isinstance(field, forms.DateField):
                field.widget = forms.DateInput({"type": "date"}, format="%Y-%m-%d")

    def _post_clean(self) -> None:
        """Leaves the instance as it is stored, for the service to compare with."""

    def record_fields(self) -> dict[str, Any]:
        return {name: value for name, value in self.cleaned_data.items() if name in (self._meta.fields or ())}
