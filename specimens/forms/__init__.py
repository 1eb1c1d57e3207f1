"""The forms that create and edit records."""

from specimens.forms.records import MaterialForm, SeriesForm, SpecimenForm, TestRunForm, editable, offer

__all__ = ["MaterialForm", "SeriesForm", "SpecimenForm", "TestRunForm", "editable", "offer"]
