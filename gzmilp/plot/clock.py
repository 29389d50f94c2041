"""An axis of seconds that shows them as clock times."""

from collections.abc import Sequence

from matplotlib.axis import Axis
from matplotlib.ticker import FuncFormatter, Locator, MaxNLocator

from gzmilp.times import H_MM, clock_text

_MINUTE, _HOUR, _DAY = 60, 3600, 86_400
_STEPS = (
    *(1, 2, 5, 10, 15, 30),
    *(minutes * _MINUTE for minutes in (1, 2, 5, 10, 15, 30)),
    *(hours * _HOUR for hours in (1, 2, 4, 8, 12)),
)
_MOST_TICKS = 10


class _ClockLocator(Locator):
    """Ticks at round seconds, minutes, hours or days, and no nearer to each other than `least` seconds."""

    def __init__(self, least: int) -> None:
        self._least = least

    def __call__(self) -> Sequence[float]:
        assert self.axis
        return self.tick_values(*self.axis.get_view_interval())

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        start, end = sorted([max(0, vmin), max(0, vmax)])
        for step in _STEPS:
            if step >= self._least and end - start <= step * _MOST_TICKS:
                return [float(step * k) for k in range(int(start // step), int(end // step) + 1)]
        days = MaxNLocator(_MOST_TICKS, integer=True).tick_values(start / _DAY, end / _DAY)
        return [float(day) * _DAY for day in days]


def show_clock_times(axis: Axis, clock: str) -> None:
    """In a notation such as h:mm."""
    axis.set_major_locator(_ClockLocator(_MINUTE if clock == H_MM else 1))
    axis.set_major_formatter(FuncFormatter(lambda seconds, _: clock_text(abs(round(seconds)), clock)))
