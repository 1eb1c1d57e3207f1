"""Form fields for a run's load blocks and crack readings, which are typed as text."""

from typing import Any

from django import forms

from specimens import run_details


class BlocksField(forms.CharField):
    def __init__(self) -> None:
        help_text = (
            f"For a block test, in place of the load: such as {run_details.BLOCKS_EXAMPLE}, "
            "where the last lasts to the end."
        )
        super().__init__(label="Load blocks", required=False, help_text=help_text)

    def prepare_value(self, value: Any) -> str:
        return value if isinstance(value, str) else run_details.blocks_text(value)

    def to_python(self, value: Any) -> Any:
        text = super().to_python(value)
        try:
            return run_details.parse_blocks(text) if text else None
        except ValueError as error:
            raise forms.ValidationError(str(error)) from error


class ReadingsField(forms.CharField):
    """It gives text. The form joins that with the measure."""

    def __init__(self) -> None:
        super().__init__(
            required=False,
            widget=forms.Textarea,
            help_text="The cycles and the length in mm, one reading on each line.",
        )

    def prepare_value(self, value: Any) -> str:
        return value if isinstance(value, str) else run_details.readings_text(value)
