"""What we have to say about the input: records that each front end shows in its own way."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Finding:
    """A warning, or the reason why a retailer is unserved.

    `code` is for programs, `message` for people; `subject` names the input or setting at fault. `remedies` are
    settings, each with a value that would help.
    """

    code: str
    message: str
    subject: str = ""
    remedies: tuple[tuple[str, object], ...] = ()


class InputError(ValueError):
    """The refusal of an input from which no sensible plan follows."""

    def __init__(self, code: str, message: str, subject: str = "") -> None:
        super().__init__(code, message, subject)
        self.code = code
        self.message = message
        self.subject = subject

    def __str__(self) -> str:
        return self.message


class DepotOffRoad(InputError):
    """The refusal of a depot that cannot be driven from. `depot` is its index, by which a caller can name it."""

    depot = 0
