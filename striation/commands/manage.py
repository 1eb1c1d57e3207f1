"""`striation manage`: Django's commands."""

from django.core.management import execute_from_command_line

from striation.archive.migration_copy import copying_before_migration


def run(arguments: list[str]) -> int:
    with copying_before_migration():
        execute_from_command_line(["striation manage", *arguments])
    return 0
