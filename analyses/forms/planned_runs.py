"""The forms that plan, change and finish a test."""

import re
from contextlib import suppress
from datetime import datetime
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.templatetags.static import static
from django.utils import timezone
from django.utils.dateparse import parse_datetime
from django.utils.html import format_html
from django.utils.safestring import SafeString

from accounts.records.forms import RecordForm
from specimens.importing.cells.typed import cell_text, read_number
from specimens.models import Outcome, PlannedRun, Series, Specimen

_TIMES = ("started_at", "expected_end")
_KEYS = {"f": Outcome.FAILURE, "r": Outcome.RUNOUT}
_COUNT_AND_KEY = re.compile(r"(|.*[\d\s])([fr])", re.IGNORECASE)


class TypedNumber(forms.CharField):
    """A number as the grid reads it, such as 1.2e6 or 1 200 000."""

    def __init__(self, **given: Any) -> None:
        super().__init__(**given)
        self.widget.attrs["autocomplete"] = "off"

    def to_python(self, value: Any) -> Any:
        try:
            return read_number(super().to_python(self.prepare_value(value)) or "")
        except ValueError as error:
            raise ValidationError(str(error)) from error

    def prepare_value(self, value: Any) -> Any:
        return cell_text(value) if isinstance(value, float) else value


class TypedCount(TypedNumber):
    def validate(self, value: Any) -> None:
        super().validate(value)
        if value and not value.is_integer():  # Somebody is counting in millions.
            raise ValidationError("Enter whole cycles, such as 1200000 or 1.2e6.")


class MomentInput(forms.DateTimeInput):
    """In the lab's zone. static/planned.js turns it to the browser's, and sends it back with its offset."""

    input_type = "datetime-local"

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        with suppress(ValueError, OverflowError):
            moment = parse_datetime(value) if isinstance(value, str) else value
            if isinstance(moment, datetime):
                moment = timezone.localtime(moment) if moment.tzinfo else timezone.make_aware(moment)
                attrs = {**(attrs or {}), "data-moment": moment.isoformat(timespec="minutes")}
                value = f"{moment:%Y-%m-%dT%H:%M}"
        return super().get_context(name, value, attrs)

    def render(self, *args: Any, **kwargs: Any) -> SafeString:
        script = format_html('<script type="module" src="{}"></script>', static("planned.js"))
        return super().render(*args, **kwargs) + script


class PlannedRunForm(RecordForm):
    load = TypedNumber()
    expected_cycles = TypedCount(required=False)

    class Meta:
        model = PlannedRun
        fields = ["load", "machine", "expected_cycles", "operator", *_TIMES, "external_id"]
        widgets = dict.fromkeys(_TIMES, MomentInput)

    def __init__(self, data: Any, *, series: Series | None = None, **given: Any) -> None:
        super().__init__(data, **given)
        series = series or self.instance.specimen.series
        self.fields["load"].label = series.quantity.label
        if series.without_load:
            del self.fields["load"]
        if series.runout_limit:
            self.fields["expected_cycles"].help_text = "For the expected end. Left empty, the run-out limit."
        for name in _TIMES:
            self.fields[name].label = f"{self.fields[name].label} ({timezone.get_current_timezone_name()})"
        if not vars(series)["frequency"]:
            self.fields["expected_end"].help_text = "The series has no frequency to work it out from."
        if not self.adding and not self.instance.is_running:
            del self.fields["started_at"]

    def record_fields(self) -> dict[str, Any]:
        """A time is shown to the minute, and is not changed by coming back so."""
        fields = super().record_fields()
        for name in _TIMES:
            stored = getattr(self.instance, name)
            if stored and fields.get(name) == stored.replace(second=0, microsecond=0):
                del fields[name]
        return fields


class NewTestForm(PlannedRunForm):
    label = forms.CharField(
        label="Specimen",
        max_length=200,
        required=False,
        help_text="A new label, an untested specimen, or a run-out to test again.",
        widget=forms.TextInput({"list": "free-specimens", "autocomplete": "off"}),
    )
    load_quantity = forms.CharField(widget=forms.HiddenInput, required=False)
    field_order = ["label"]
    fold_title = "Times, operator and external id"

    def __init__(self, data: Any, **given: Any) -> None:
        super().__init__(data, **given)
        self.fields["machine"].widget.attrs["list"] = "machines"
        self.fields["started_at"].help_text = "If it was started before now."

    @property
    def folded(self) -> list[forms.BoundField]:
        return [self[name] for name in (*_TIMES, "operator", "external_id")]

    def record_fields(self) -> dict[str, Any]:
        return {"load": None, **self.cleaned_data}


class FinishForm(forms.Form):
    cycles = TypedCount(required=False, label_suffix="")
    failure_origin = forms.ChoiceField(
        choices=[("", "Not known"), *(Specimen._meta.get_field("failure_origin").choices or ())],
        required=False,
        label_suffix="",
    )
    date = forms.DateField(
        required=False,
        label_suffix="",
        help_text="Left empty, today.",
        widget=forms.DateInput({"type": "date"}),
    )

    def __init__(self, data: Any) -> None:
        """With no script to act on the key, it stands after the count."""
        self.outcome = data.get("outcome", "") if data else ""
        self._key = ""
        if data and (found := _COUNT_AND_KEY.fullmatch(data.get("cycles", "").strip()[:200])):
            data = data.copy()
            data["cycles"], self._key = found[1].strip(), _KEYS[found[2].lower()]
        super().__init__(data)
        self.fields["cycles"].widget.attrs |= {"data-count": True, "autofocus": self.is_bound}

    def clean(self) -> dict[str, Any]:
        named = {self.outcome, self._key} - {""}
        if len(named) != 1:
            raise ValidationError("Did it fail or run out? Press F or R after the count, or use a button.")
        return {**self.cleaned_data, "outcome": str(named.pop())}
