"""What we have to say about the input: records that each front end shows in its own way."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

_NAMED = 5


@dataclass(frozen=True)
class Finding:
    """A warning, or the reason why a retailer is unserved.

    `code` is for programs, `message` for people; `subject` names the input or setting at fault. `remedies` are
    settings, each with a value that would help. `retailers` are those that a warning is about, by their indexes in the
    city.
    """

    code: str
    message: str
    subject: str = ""
    remedies: tuple[tuple[str, object], ...] = ()
    retailers: tuple[int, ...] = ()


def first_few(names: Sequence[str]) -> str:
    """The first names for a message, with the count of all if there are more."""
    return ", ".join(names[:_NAMED]) + (f" … ({len(names)})" if len(names) > _NAMED else "")


class InputError(ValueError):
    """The refusal of an input from which no sensible plan follows."""

    def __init__(self, code: str, message: str, subject: str = "") -> None:
        super().__init__(code, message, subject)
        self.code = code
        self.message = message
        self.subject = subject

    def __str__(self) -> str:
        return self.message


class BadVehicle(InputError):
    """The refusal of a `row` of the vehicles, by which a caller can say where that stands in its file."""

    row: object = None

    @classmethod
    def of(cls, row: object, code: str, message: str) -> BadVehicle:
        error = cls(code, message, "vehicles")
        error.row = row
        return error


class DepotOffRoad(InputError):
    """The refusal of a depot that cannot be driven from. `depot` is its index, by which a caller can name it."""

    depot, reason = 0, ""
