"""A checksum of JSON data that does not depend on how its numbers were spelled or its keys ordered.

PostgreSQL's jsonb gives 1e+16 back as the integer 10000000000000000, and -0.0 as 0.0.
"""

import hashlib
import json
from decimal import Decimal
from typing import Any


def checksum(data: Any) -> str:
    canonical = json.loads(json.dumps(data), parse_float=_number)
    return hashlib.sha256(json.dumps(canonical, sort_keys=True).encode()).hexdigest()


def _number(text: str) -> int | float:
    return int(Decimal(text)) if float(text).is_integer() else float(text)
