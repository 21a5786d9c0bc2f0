"""Plans side by side, as the Compare tab, the manager's page and the workbook all show them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from ...solver.findings import Finding
from ...solver.language import later, tr
from ..results.report import FIGURES
from ..results.route_words import lacks_stop_times
from .compared_plan import ComparedPlan
from .differences import differences

_HOURS = {"hours": later("Hours on the road"), "longest_day_h": later("Longest day (h)")}
_LABELS = FIGURES | _HOURS
_ORDER = (
    *("served", "unserved", "regions", "vehicles", "routes", "steps", "km", *_HOURS, "spread_km"),
    *("travel_cost", "vehicle_cost", "spread_cost", "time_cost", "total_cost"),
)
_PRICES = ("km_cost", "vehicle_cost", "spread_cost")


class Figure(NamedTuple):
    """One result: its key in a summary, its label, and its value in each plan; None where it is not known."""

    name: str
    label: str
    values: list[float | None]

    @property
    def decimals(self) -> int:
        return int(self.name in ("km", *_HOURS))

    def text(self, plan: int) -> str:
        value = self.values[plan]
        return "?" if value is None else f"{value:,.{self.decimals}f}"

    def change(self, plan: int, other: int) -> str:
        """One plan's value less the other's, with its sign; 0 if they are shown alike."""
        one, another = self.values[plan], self.values[other]
        if one is None or another is None:
            return "?"
        change = round(one, self.decimals) - round(another, self.decimals)
        return f"{change:+,.{self.decimals}f}" if change else "0"


class Comparison:
    """The `inputs` in which some plans differ, their `figures`, and the `results` among those that are worth a row."""

    def __init__(self, plans: Sequence[ComparedPlan]) -> None:
        self.plans, self.inputs = plans, differences(plans)
        self._summaries = figures = [plan.figures for plan in plans]
        is_needless = {name: not any(each[name] for each in figures) for name in ("time_cost", "steps", "unserved")}
        is_needless["routes"] = all(each["routes"] == each["vehicles"] for each in figures)
        self.figures = [Figure(name, tr(_LABELS[name]), [each.get(name) for each in figures]) for name in _ORDER]
        self.results = [each for each in self.figures if not is_needless.get(each.name)]

    def verdict(self, plan: int, other: int = 0) -> str:
        """What one plan gains or loses against another, and why that may mislead."""
        changes = {each.name: each.change(plan, other) for each in self.results}
        one, another = self._summaries[plan], self._summaries[other]
        share = f" ({one['total_cost'] / another['total_cost'] - 1:+.1%})" if another["total_cost"] else ""
        line = tr(
            "“{plan}” against “{other}”: vehicles {vehicles}, km {km}, hours {hours}, cost {cost}.",
            plan=self.plans[plan].name,
            other=self.plans[other].name,
            cost=changes["total_cost"] + (share if changes["total_cost"] != "0" else ""),
            **changes,
        )
        if one["served"] < another["served"]:
            # Before the figures, or leaving retailers out would read as a saving.
            fewer = another["served"] - one["served"]
            line = (
                tr("⚠ “{plan}” serves {count:,} fewer retailers.", plan=self.plans[plan].name, count=fewer) + f" {line}"
            )
        return " ".join([line, *self._caveats(plan, other)])

    def gaps(self) -> list[Finding]:
        """What the figures leave out: inputs that are known only in part, and unloading."""
        names = [plan.name for plan in self.plans if "retailers" not in plan.made_from]
        line = tr(
            "An earlier version made {plans}, and did not record its vehicles or barriers.", plans=", ".join(names)
        )
        found = [Finding("earlier_version", line)] if names else []
        if any(lacks_stop_times(plan.record.get("settings") or {}) for plan in self.plans):
            found.append(Finding("no_stop_times", tr("The hours leave out unloading, as no “Time at a stop” is set.")))
        return found

    def _caveats(self, plan: int, other: int) -> list[str]:
        found, one, another = [], self._summaries[plan], self._summaries[other]
        settings: list[Mapping[str, Any]] = [self.plans[each].record.get("settings") or {} for each in (plan, other)]
        if one["served"] != another["served"]:
            served = {"one": one["served"], "other": another["served"]}
            found.append(tr("Not like for like: it serves {one:,} retailers, and not {other:,}.", **served))
        if one.get("days", 1) != another.get("days", 1):
            found.append(tr("Not like for like: it is for another number of days."))
        if all(settings) and any(settings[0][name] != settings[1][name] for name in _PRICES):
            found.append(tr("Its costs are at other prices."))
        return found
