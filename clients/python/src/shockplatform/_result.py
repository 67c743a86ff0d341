"""A finished run: its figures, its tables and its files."""

from __future__ import annotations

import html
import math
import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from . import _tables
from ._errors import ShockWarning
from ._figure import Figure

if TYPE_CHECKING:
    import pandas

# These say how a figure was computed, and put none in doubt.
_NOTE_CODES = ("simulated", "fewLosses")


class Files(Protocol):
    """The files that ``shock run --out`` writes, wherever they are."""

    def names(self) -> list[str]:
        ...

    def read(self, name: str) -> bytes:
        ...


def warnings_of(message: Mapping[str, Any]) -> list[ShockWarning]:
    return [
        ShockWarning(detail["text"], detail["code"])
        for detail in message.get("warningDetails", [])
        if detail["code"] not in _NOTE_CODES
    ]


class Result:
    """What ``run`` gives. In a notebook it shows as the run's report.

    ``data`` is the whole of result.json. The frames need pandas, and ``rows`` does not.
    """

    def __init__(self, data: dict[str, Any], files: Files) -> None:
        self.data = data
        self._files = files

    @property
    def digest(self) -> str:
        """The SHA-256 of the figures, which is the same wherever the job is run."""
        return str(self.data["resultDigest"])

    @property
    def run_id(self) -> str | None:
        """None if the run was not stored."""
        return self.data.get("runId") or None

    @property
    def warnings(self) -> list[ShockWarning]:
        return warnings_of(self.data)

    @property
    def notes(self) -> list[str]:
        """On how the figures were computed."""
        details = self.data.get("warningDetails", [])
        return [detail["text"] for detail in details if detail["code"] in _NOTE_CODES]

    @property
    def mean(self) -> Figure:
        """The expected loss: the model's own where it is known, and else that of the trials."""
        return _figure(self._total.get("exactMean", self._total["mean"]))

    def value_at_risk(self, level: float | None = None) -> Figure:
        """At one of the job's levels, by default the highest."""
        return _figure(self._level(level)["valueAtRisk"])

    def expected_shortfall(self, level: float | None = None) -> Figure:
        """At one of the job's levels, by default the highest."""
        return _figure(self._level(level)["expectedShortfall"])

    @property
    def capital(self) -> dict[str, Figure]:
        """By preset, as in ``solvencyII``, or by the name of one of the job's own measures."""
        figures = self.data.get("capital", {}).get("figures", [])
        return {one["name"] or _preset(one["preset"]): _figure(one["capital"]) for one in figures}

    @property
    def answers(self) -> dict[str, Figure]:
        return {name: _figure(figure) for name, figure in self.data.get("answers", {}).items()}

    @property
    def levels(self) -> pandas.DataFrame:
        """VaR and expected shortfall with their errors, a row for each level."""
        return _tables.to_frame(
            {"level": level["level"]}
            | _columns(level, "valueAtRisk")
            | _columns(level, "expectedShortfall")
            for level in self._total["levels"]
        )

    @property
    def contributions(self) -> pandas.DataFrame:
        """Every unit's mean and contributions, in the job's order."""
        return self.frame("contributions")

    @property
    def groups(self) -> pandas.DataFrame:
        """The same for every group of every grouping."""
        return self.frame("groups")

    @property
    def distribution(self) -> pandas.DataFrame:
        return self.frame("distribution")

    @property
    def files(self) -> list[str]:
        return sorted(self._files.names())

    def frame(self, name: str) -> pandas.DataFrame:
        """Any of the run's CSV files, such as ``treaties``, ``capital`` or ``scenarios``."""
        return _tables.read_frame(self._csv(name))

    def rows(self, name: str) -> list[dict[str, Any]]:
        """The same as ``frame``, as a list of dicts."""
        return _tables.read_rows(self._csv(name))

    def read(self, name: str) -> bytes:
        """One of ``files``, such as ``results.xlsx``."""
        if name not in self.files:
            raise KeyError(f"This run has no {name}. It has {', '.join(self.files)}.")
        return self._files.read(name)

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write every file, the report and the workbook among them, into a folder."""
        Path(folder).mkdir(parents=True, exist_ok=True)
        for name in self.files:
            Path(folder, Path(name).name).write_bytes(self._files.read(name))

    def __repr__(self) -> str:
        figures = f"mean {self.mean}, " if "total" in self.data else ""
        return f"<Result {self.data.get('name', '')!r}: {figures}digest {self.digest[:12]}>"

    def _repr_html_(self) -> str:
        # A frame keeps the report's styles and the notebook's apart.
        report = html.escape(self.read("report.html").decode())
        style = "width: 100%; height: 720px; border: 1px solid #cfd5dc"
        return f'<iframe sandbox title="Report" style="{style}" srcdoc="{report}"></iframe>'

    @property
    def _total(self) -> Any:
        if "total" not in self.data:
            raise LookupError("This run only fitted a model. Give the job levels to run it too.")
        return self.data["total"]

    def _level(self, level: float | None) -> Any:
        levels = self._total["levels"]
        if level is None:
            return levels[-1]
        for known in levels:
            if math.isclose(known["level"], level, rel_tol=1e-13):
                return known
        raise KeyError(f"The job's levels are {[known['level'] for known in levels]}, not {level}.")

    def _csv(self, name: str) -> bytes:
        return self.read(f"{name.removesuffix('.csv')}.csv")


def _figure(message: Mapping[str, Any]) -> Figure:
    # An infinite figure is the text "Infinity".
    return Figure(float(message["value"]), float(message["error"]))


def _columns(message: Mapping[str, Any], key: str) -> dict[str, float]:
    figure = _figure(message[key])
    return {key: figure.value, f"{key}Error": figure.error}


def _preset(constant: str) -> str:
    first, *rest = constant.removeprefix("CAPITAL_PRESET_").split("_")
    return first.lower() + "".join(word if word == "II" else word.title() for word in rest)
