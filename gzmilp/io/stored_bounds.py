"""How far the bound of a stored result, run or library entry is trusted. No other module knows of older releases'."""

from collections.abc import Mapping
from typing import Any

from gzmilp.bound import Arithmetic, Bound, arithmetic_of, route_parts
from gzmilp.errors import InputError
from gzmilp.times import Time

DOUBT = "gzmilp 1.0.0 could put a bound named 'levels+columns' above the optimum"


def stored_bound(value: Time, record: Mapping[str, Any]) -> Bound[Time]:
    """The bound of this value, with what the record says of it. A record without an `arithmetic` is from 1.0.0."""
    route = str(record.get("proved_by") or "")
    stated = record.get("arithmetic")
    if not stated:
        faulty_window_model = {"levels", "columns"} <= route_parts(route)
        return Bound(value, route, arithmetic_of(route), DOUBT if faulty_window_model else "")
    if stated not in list(Arithmetic):
        raise InputError(f"arithmetic: must be 'exact' or 'floating', not {stated!r:.40}")
    # A campaign that stores such a run again gives it an arithmetic, and marks it.
    return Bound(value, route, Arithmetic(stated), DOUBT if record.get("doubtful") is True else "")
