"""How a setting is described, so that one table feeds the dock, Processing, the command and the docs."""

from __future__ import annotations

import contextlib
import math
import unicodedata
from dataclasses import dataclass, field, fields
from typing import Any

from ..findings import InputError
from ..language import tr
from .clock_text import NO_END, as_windows, windows_text


@dataclass(frozen=True)
class SettingSpec:
    """The description of one setting: its label, range and default.

    `kind` is number, count, share, choice, flag, hours, text, field or fields. `group` says which jobs use it.
    """

    kind: str
    group: str
    label: str
    help: str
    default: Any = None
    unit: str = ""
    symbol: str = ""
    low: float = 0
    high: float = 1e9
    choices: tuple[tuple[str, str], ...] = ()
    layer: str = ""
    # Its flag may be repeated, and a list of values is one text with commas between.
    is_repeatable: bool = False

    def title(self) -> str:
        return " ".join(filter(None, (tr(self.label), self.symbol, self.unit and f"({tr(self.unit)})")))


def setting(kind: str, group: str, label: str, help: str, default: Any = None, **details: Any) -> Any:
    """A dataclass field that carries its description."""
    return field(default=default, metadata={"spec": SettingSpec(kind, group, label, help, default, **details)})


def specs(table: Any) -> dict[str, SettingSpec]:
    """The descriptions of a table's settings, by name."""
    return {entry.name: entry.metadata["spec"] for entry in fields(table)}


def check_all(table: Any) -> None:
    """Replace each value of a frozen table by its checked form."""
    for name, spec in specs(table).items():
        object.__setattr__(table, name, checked(name, spec, getattr(table, name)))


def checked(name: str, spec: SettingSpec, value: Any) -> Any:
    """The value in its proper type. Text is accepted, as flags and saved projects give it."""
    if spec.is_repeatable and isinstance(value, (list, tuple)):
        value = ", ".join(map(str, value))
    if value is None or (isinstance(value, str) and not value.strip()):
        return spec.default
    if spec.kind == "flag":
        return bool(value)
    if spec.kind in ("text", "field", "fields"):
        return str(value)
    text = unicodedata.normalize("NFKC", str(value)).strip().lower()
    if spec.kind == "hours":
        return _hours(name, spec, value)
    if spec.kind == "choice":
        names = [choice for choice, _ in spec.choices]
        if text not in names:
            raise _refusal(name, spec, value, tr("one of {choices}", choices=", ".join(names)))
        return text
    if spec.kind == "share":
        percent = text.endswith("%")
        number = _number(text.removesuffix("%"))
        if not (0 <= number <= 100 if percent else 0 <= number <= spec.high and number.is_integer()):
            raise _refusal(name, spec, value, tr("a whole number such as 333, or a share such as 10%"))
        return f"{number:g}%" if percent else str(int(number))
    number = _number(text)
    low, high = (f"{limit:,.6f}".rstrip("0").rstrip(".") for limit in (spec.low, spec.high))
    if spec.kind == "count":
        if not (spec.low <= number <= spec.high and number.is_integer()):
            raise _refusal(name, spec, value, tr("a whole number from {low} to {high}", low=low, high=high))
        return int(number)
    if not spec.low <= number <= spec.high:
        raise _refusal(name, spec, value, tr("a number from {low} to {high}", low=low, high=high))
    return number


def _hours(name: str, spec: SettingSpec, value: Any) -> str:
    with contextlib.suppress(ValueError):
        if len(windows := as_windows(value)) == 1 and windows[0][1] < NO_END:
            return windows_text(windows)
    raise _refusal(name, spec, value, tr("two times, such as 07:00-18:00"))


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def _refusal(name: str, spec: SettingSpec, value: object, wanted: str) -> InputError:
    message = tr(
        "{label} ({name}) is “{value}”. It must be {wanted}.",
        label=tr(spec.label),
        name=name.replace("_", "-"),
        value=value,
        wanted=wanted,
    )
    return InputError("bad_setting", message, name)
