from collections.abc import Callable
from dataclasses import dataclass, field


@dataclass
class Call:
    """`least` is the lowest rank that may do it. `on` names the record whose id goes into the address."""

    route: str
    least: str
    method: str = "get"
    data: Callable[[dict], object] = lambda ids: {}
    on: str = ""
    writes: bool = True
    archived: bool = False
    path: dict = field(default_factory=dict)
