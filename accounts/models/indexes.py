"""Indexes that keep lists quick at a million rows. Migrations name these classes."""

from typing import Any

from django.db import models
from django.db.backends.ddl_references import Statement

NEWEST_FIRST = ["-created_at", "id"]


def newest_first_indexes(table: str) -> list[models.Index]:
    """A list's own order, in the whole lab and in one project."""
    return [
        models.Index(fields=NEWEST_FIRST, name=f"{table}_newest"),
        models.Index(fields=["project", *NEWEST_FIRST], name=f"{table}_project_newest"),
    ]


class EmptyLastIndex(models.Index):
    """Its first field falls with empty values last, as SQLite has them and PostgreSQL must be told to."""

    def create_sql(self, model: Any, schema_editor: Any, using: str = "", **kwargs: Any) -> Statement:
        statement = super().create_sql(model, schema_editor, using, **kwargs)
        if schema_editor.connection.vendor == "postgresql":
            parts: dict[str, Any] = statement.parts
            parts["columns"] = str(parts["columns"]).replace("DESC", "DESC NULLS LAST", 1)
        return statement


class WordsIndex(models.Index):
    """Serves `icontains` by trigrams, where PostgreSQL grants pg_trgm, as it does to a database's owner.

    Elsewhere it is an ordinary index, and a search gives the same answers by reading every row.
    """

    def create_sql(self, model: Any, schema_editor: Any, using: str = "", **kwargs: Any) -> Statement:
        statement = super().create_sql(model, schema_editor, using, **kwargs)
        if schema_editor.connection.vendor != "postgresql":
            return statement
        columns = (schema_editor.quote_name(model._meta.get_field(name).column) for name in self.fields)
        trigrams = ", ".join(f"UPPER({column}::text) gin_trgm_ops" for column in columns)
        # A search reads through all pending entries, so their list is kept short.
        statement.template = f"""DO $$ BEGIN
            CREATE EXTENSION IF NOT EXISTS pg_trgm;
            CREATE INDEX %(name)s ON %(table)s USING gin ({trigrams}) WITH (gin_pending_list_limit = 256);
        EXCEPTION WHEN insufficient_privilege OR feature_not_supported
            OR undefined_file OR undefined_object THEN
            RAISE WARNING 'Without pg_trgm, a search for words reads every row.';
            {self._otherwise(statement)}
        END $$"""
        return statement

    def _otherwise(self, ordinary: Statement) -> str:
        return f"{ordinary.template};"


class LongWordsIndex(WordsIndex):
    """For notes. PostgreSQL's ordinary index refuses a long text, so without pg_trgm there is none."""

    def _otherwise(self, ordinary: Statement) -> str:
        return ""
