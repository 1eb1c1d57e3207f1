"""Everything that changes a material, series, specimen or run."""

from specimens.services.editing import (
    PARENT_FIELD,
    archive_record,
    create_record,
    mark_changed,
    may_edit,
    next_sequence,
    update_record,
)

__all__ = [
    "PARENT_FIELD",
    "archive_record",
    "create_record",
    "mark_changed",
    "may_edit",
    "next_sequence",
    "update_record",
]
