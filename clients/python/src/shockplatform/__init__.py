"""Run ShockPlatform jobs with the local ``shock`` program or on a server."""

from ._api import run, validate
from ._errors import Fault, JobError, ServerError, ShockError, ShockWarning
from ._figure import Figure
from ._result import Result

__all__ = [
    "Fault",
    "Figure",
    "JobError",
    "Result",
    "ServerError",
    "ShockError",
    "ShockWarning",
    "run",
    "validate",
]
