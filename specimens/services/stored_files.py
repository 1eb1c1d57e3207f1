"""The table of bytes that imports, load histories and attachments share.

Call these inside the transaction that writes or deletes the record which holds the bytes.
"""

from collections.abc import Sequence
from typing import Any

from django.db.models import Exists, OuterRef

from specimens.models import OriginalFile
from specimens.services.locks import take_turn


def keep(files: Sequence[OriginalFile]) -> None:
    _hold([one.pk for one in files])
    OriginalFile.objects.bulk_create(files, ignore_conflicts=True, batch_size=1)


def drop_unused(checksums: Sequence[str]) -> None:
    """Delete those of the files that no record of any kind holds."""
    _hold(checksums)
    unused = OriginalFile.objects.filter(pk__in=checksums)
    fields: Sequence[Any] = OriginalFile._meta.get_fields(include_hidden=True)
    for link in (one for one in fields if one.is_relation):
        holders = link.related_model._base_manager.filter(**{link.field.attname: OuterRef("pk")})
        unused = unused.filter(~Exists(holders))
    unused.only("pk").delete()


def _hold(checksums: Sequence[str]) -> None:
    """Otherwise bytes could be dropped between being found already stored and being pointed to."""
    take_turn(*(f"file {one}" for one in checksums))
