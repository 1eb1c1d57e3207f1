"""A table's rows as lines of JSON that are the same for either database, and back."""

import base64
import json
import re
from collections.abc import Callable, Iterable, Iterator
from decimal import Decimal
from typing import Any

from django.db import connections, models
from django.db.models.functions import Cast

_BATCH_BYTES = 2**21
_STRING_OR_LARGE_FLOAT = re.compile(r'"(?:[^"\\]|\\.)*+"|(\d[\d.]*e\+\d+)')
_NATIVE = (models.BooleanField, models.CharField, models.FloatField, models.IntegerField, models.TextField)


def columns(model: type[models.Model]) -> list[str]:
    return [field.attname for field in model._meta.local_concrete_fields]


def read_rows(model: type[models.Model]) -> Iterator[bytes]:
    fields = model._meta.local_concrete_fields
    # As text, JSON's null stays apart from SQL's NULL.
    selected = [
        Cast(field.attname, models.TextField()) if isinstance(field, models.JSONField) else field.attname
        for field in fields
    ]
    rows = model._base_manager.order_by("pk").values_list(*selected)
    encode = json.JSONEncoder(separators=(",", ":"), default=_as_text).encode
    for row in rows.iterator(chunk_size=_rows_at_once(fields)):
        yield encode(row).encode() + b"\n"


def _rows_at_once(fields: Iterable[Any]) -> int:
    """How many rows to fetch together: few, where a row may hold a file or a result of megabytes."""
    kinds = {field.get_internal_type() for field in fields}
    return 1 if "BinaryField" in kinds else 20 if "JSONField" in kinds else 500


def _as_text(value: Any) -> str:
    return base64.b64encode(value).decode() if isinstance(value, bytes | memoryview) else str(value)


def insert_rows(model: type[models.Model], names: list[str], lines: Iterable[bytes]) -> None:
    """Past the ORM, so that no default, signal or `auto_now` changes a value."""
    database = connections["default"]
    fields: list[Any] = [model._meta.get_field(name) for name in names]
    decoders = [(place, decode) for place, field in enumerate(fields) if (decode := _decoder(field))]

    def decoded(line: bytes) -> list[Any]:
        row = json.loads(line)
        for place, decode in decoders:
            if row[place] is not None:
                row[place] = decode(row[place])
        return list(row)

    quote = database.ops.quote_name
    table = f"{quote(model._meta.db_table)} ({', '.join(quote(field.column) for field in fields)})"
    with database.cursor() as cursor, database.wrap_database_errors:
        for batch in _batches(lines):
            rows = [decoded(line) for line in batch]
            if database.vendor == "postgresql":
                with cursor.copy(f"COPY {table} FROM STDIN") as copy:
                    for row in rows:
                        copy.write_row(row)
            else:
                cursor.executemany(f"INSERT INTO {table} VALUES ({', '.join(['%s'] * len(fields))})", rows)


def _batches(lines: Iterable[bytes]) -> Iterator[list[bytes]]:
    """Either driver may hold all the rows of one statement in memory."""
    batch, size = [], 0
    for line in lines:
        batch.append(line)
        size += len(line)
        if size >= _BATCH_BYTES:
            yield batch
            batch, size = [], 0
    if batch:
        yield batch


def _decoder(field: Any) -> Callable[[Any], Any] | None:
    while field.is_relation:
        field = field.target_field
    database = connections["default"]
    if isinstance(field, models.JSONField):
        return _keep_large_floats if database.vendor == "postgresql" else None
    if isinstance(field, _NATIVE):
        return None
    if isinstance(field, models.BinaryField):
        return base64.b64decode
    return lambda text: field.get_db_prep_save(field.to_python(text), database)


def _keep_large_floats(text: str) -> str:
    """PostgreSQL would give 1e+23 back as an integer, which is another number. It keeps a decimal point."""
    if "e+" not in text:
        return text
    return _STRING_OR_LARGE_FLOAT.sub(
        lambda found: f"{Decimal(found[1]):.1f}" if found[1] else found[0], text
    )
