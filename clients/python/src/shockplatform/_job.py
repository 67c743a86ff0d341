"""A job and its tables, in the form that both the program and a server take."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Union

from . import _tables
from ._errors import Fault, JobError

JobLike = Union[Mapping[str, Any], "os.PathLike[str]", str]

# What faults call a job that has no file.
UNNAMED = "job"
_SAVED = "job:"
_ARGUMENTS = {
    "--table": "tables",
    "--as-of": "as_of",
    "--method": "method",
    "--trials": "trials",
    "--seed": "seed",
}

_QUOTED = r"""  "(?:[^"\\]|\\.)*"  |  '(?:[^']|'')*'  """

# Comments and other quoted text are matched so that a key inside them is passed over.
_FILE_KEY = re.compile(
    rf"""
    (?<![\w-]) ["']?file["']? \s*:\s* (?P<name> {_QUOTED} | [^\s,{{}}\[\]](?:(?!\s\#)[^\n,{{}}])* )
    | (?<!\S) \# [^\n]*
    | (?<!\w) (?: {_QUOTED} )
    """,
    re.VERBOSE,
)


@dataclass(frozen=True)
class Submission:
    """A job as a file's path, as JSON text or as a saved job's name, with its given tables."""

    tables: Mapping[str, bytes]
    path: Path | None = None
    text: bytes = b""
    saved: str = ""

    @staticmethod
    def of(job: JobLike, tables: Mapping[str, _tables.TableLike] | None) -> Submission:
        given = {name: _tables.to_bytes(table) for name, table in (tables or {}).items()}
        if isinstance(job, Mapping):
            plain = _plain(job, "", given)
            return Submission(given, text=json.dumps(plain, ensure_ascii=False).encode())
        if isinstance(job, str) and job.startswith(_SAVED) and not os.path.exists(job):
            return Submission(given, saved=job.removeprefix(_SAVED))
        return Submission(given, path=Path(job))

    @property
    def name(self) -> str:
        return UNNAMED if self.path is None else str(self.path)

    def content(self) -> bytes:
        try:
            return self.text if self.path is None else self.path.read_bytes()
        except OSError as failure:
            raise JobError([Fault(self.name, 0, "", f"{failure.strerror}.")]) from failure

    def files(self) -> dict[str, bytes]:
        """Give every table and included job that a server needs, by the name that it has there.

        A file that is not there is left for the server to report, with its line and field.
        """
        folder = Path() if self.path is None else self.path.parent
        found: dict[str, bytes] = {}
        waiting = list(_named_files(self.content(), ""))
        while waiting:
            name = waiting.pop()
            if name in found or not (name in self.tables or (folder / name).is_file()):
                continue
            found[name] = self.tables[name] if name in self.tables else (folder / name).read_bytes()
            if name.lower().endswith((".yaml", ".yml", ".json")):
                waiting.extend(_named_files(found[name], name[: name.rfind("/") + 1]))

        # The file on disk would otherwise be run in place of a table whose name is misspelt.
        unused = [name for name in self.tables if name not in found]
        if unused:
            complaint = "is not a file that the job names."
            raise JobError([Fault(self.name, 0, "tables", f"{n!r} {complaint}") for n in unused])
        return found

    def error(self, faults: list[Fault], remark: str) -> JobError:
        """Leave out the lines and the flags that the caller never saw."""
        return JobError([self._for_caller(fault) for fault in faults], remark)

    def _for_caller(self, fault: Fault) -> Fault:
        line = 0 if self.text and fault.file == UNNAMED else fault.line
        return replace(fault, line=line, field=_ARGUMENTS.get(fault.field, fault.field))


def _plain(value: Any, path: str, tables: dict[str, bytes]) -> Any:
    """Give what JSON can hold. Each data frame moves to the tables, named after its place."""
    if _tables.is_frame(value):
        tables[f"{path}.csv"] = _tables.to_bytes(value)
        return {"file": f"{path}.csv", "delimiter": ",", "decimalMark": "point"}
    if isinstance(value, Mapping):
        return {
            str(key): _plain(item, f"{path}.{key}".lstrip("."), tables)
            for key, item in value.items()
        }
    if isinstance(value, (list, tuple)):
        return [_plain(item, f"{path}.{i}", tables) for i, item in enumerate(value)]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if hasattr(value, "isoformat"):
        return value.isoformat()
    # NumPy's arrays and numbers.
    return value.tolist() if hasattr(value, "tolist") else value


def _named_files(job: bytes, folder: str) -> Iterator[str]:
    """Find the values of the key ``file``, since the standard library reads no YAML."""
    is_wide = job.startswith((b"\xff\xfe", b"\xfe\xff"))
    for match in _FILE_KEY.finditer(job.decode("utf-16" if is_wide else "utf-8", "replace")):
        if match["name"]:
            name = _unquoted(match["name"].strip())
            yield name if os.path.isabs(name) else folder + name


def _unquoted(scalar: str) -> str:
    if scalar.startswith("'"):
        return scalar[1:-1].replace("''", "'")
    try:
        return str(json.loads(scalar)) if scalar.startswith('"') else scalar
    except ValueError:
        return scalar[1:-1]
