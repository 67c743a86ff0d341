"""A value with its error."""

from __future__ import annotations

import math
from dataclasses import dataclass

_MOST_DIGITS = 6

# An error is shown as 5 to 49 units of the last digit.
_LEAST_ERROR_UNITS = 5


@dataclass(frozen=True)
class Figure:
    """A value with its error: a standard error if it is simulated or fitted, else numerical."""

    value: float
    error: float

    def __float__(self) -> float:
        return self.value

    def __str__(self) -> str:
        """To the digits that are known, as in the report. An exact figure has no ``±``."""
        if not math.isfinite(self.value + self.error):
            return f"{self.value:,g} ± {self.error:g}" if self.error else f"{self.value:g}"
        finest = min(_place(max(abs(self.value), self.error)) + 1 - _MOST_DIGITS, 0)
        if self.error < 10**finest / 2:
            text = _rounded(self.value, finest)
            return text.rstrip("0").rstrip(".") if "." in text else text
        place = max(_place(self.error / _LEAST_ERROR_UNITS), finest)
        return f"{_rounded(self.value, place)} ± {_rounded(self.error, place)}"

    def __format__(self, spec: str) -> str:
        return format(self.value, spec) if spec else str(self)


def _place(size: float) -> int:
    """Give the power of ten of the first digit."""
    return math.floor(math.log10(size or 1))


def _rounded(value: float, place: int) -> str:
    return f"{round(value, -place) + 0.0:,.{max(-place, 0)}f}"
