"""Pages of a list that may be too long to count."""

from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import QuerySet

MOST_COUNTED = 1000
_FURTHEST_ROW = 10**12  # No list reaches it, and any database takes it as an offset.


class AtLeast(int):
    """Where counting stopped. It shows as 1000+."""

    def __format__(self, specification: str) -> str:
        return f"{int(self):{specification}}+"


def count_up_to(rows: QuerySet[Any], limit: int = MOST_COUNTED) -> int:
    counted = rows.order_by().values("pk")[:limit].count()
    return AtLeast(counted) if counted == limit else counted


class ShortCountPaginator(Paginator):
    """Counts only some way past the page that is asked for, which is enough to know if another follows."""

    def get_page(self, number: Any) -> Page:
        return self._counted_around(number) or super().get_page(number)

    def page(self, number: Any) -> Page:
        return self._counted_around(number) or super().page(number)

    def _counted_around(self, number: Any) -> Page | None:
        """None where there is no such page, which takes a full count to put right."""
        listed: Any = self.object_list
        try:
            number = int(number or 1)
        except ValueError:
            return None
        end = number * self.per_page
        if not isinstance(listed, QuerySet) or not 0 < end < _FURTHEST_ROW:
            return None
        rows = list(listed[end - self.per_page : end])
        if len(rows) == self.per_page:
            vars(self)["count"] = count_up_to(listed, max(MOST_COUNTED, end + self.per_page))
        elif rows or number == 1:
            vars(self)["count"] = end - self.per_page + len(rows)
        return Page(rows, number, self) if rows else None
