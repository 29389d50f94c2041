"""A campaign's time limit, which may grow with the number of jobs."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal

from gzmilp.core.checks import check_amount
from gzmilp.errors import InputError

_AMOUNT = r"[0-9]*\.?[0-9]{1,12}"
_GROWING = re.compile(rf"(?:(?P<fixed>{_AMOUNT})\+)?(?P<per_job>{_AMOUNT})\*?n")

_OVERRUN_SHARE, _OVERRUN_SECONDS = 0.1, 0.1
"""What a run may take beyond its limit, to notice it and to hand its schedule over."""


@dataclass(frozen=True)
class Limit:
    """`fixed` seconds, and `per_job` more for each job."""

    fixed: float
    per_job: float = 0

    def seconds(self, jobs: int) -> float:
        """The limit for an instance with so many jobs."""
        return round(self.fixed + self.per_job * jobs, 9) if self.per_job else self.fixed

    @property
    def rule(self) -> str:
        """As in `0.03n` or `1+0.03n`. Empty if the limit does not grow."""
        if not self.per_job:
            return ""
        growth = f"{seconds_text(self.per_job)}n"
        return f"{seconds_text(self.fixed)}+{growth}" if self.fixed else growth


def as_limit(value: object) -> Limit:
    """Check a limit given by a user: seconds, None for no limit, or text such as `10`, `0.03n` or `1+0.03n`."""
    if value is None:
        return Limit(math.inf)
    if not isinstance(value, str):
        return Limit(check_amount("the time limit", value))
    if match := _GROWING.fullmatch(value.replace(" ", "")):
        return Limit(float(match["fixed"] or 0), float(match["per_job"]))
    try:
        seconds = float(value)
    except ValueError:
        raise InputError(
            f"the time limit must be seconds, or seconds for each job as in 0.03n or 1+0.03n, not {value!r:.40}"
        ) from None
    return Limit(check_amount("the time limit", seconds))


def seconds_text(seconds: float) -> str:
    """As in `10`, `0.5` and `inf`."""
    if math.isinf(seconds):
        return "inf"
    return format(Decimal(repr(seconds)), "f").removesuffix(".0")


def overruns(seconds: float, limit: float) -> bool:
    """Whether a run took more time than its limit allows."""
    return seconds > limit * (1 + _OVERRUN_SHARE) + _OVERRUN_SECONDS
