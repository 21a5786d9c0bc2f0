"""Messages as the dock words them: with its labels, where the command has flags."""

from __future__ import annotations

import re
from dataclasses import replace

from ...gis.jobs.job import SPECS
from ...gis.jobs.result import JobResult
from ...gis.read.numbers import as_text
from ...gis.write.own_fields import OwnFields
from ...solver.findings import Finding
from ...solver.language import tr

_FLAG = re.compile(r" ?[(（]--[a-z][^()（）]*[)）]")
# Only at the end of a clause: a user's column may be called “Lead time (days)”.
_SETTING = re.compile(r"(?<=[(（])(crs|encoding|days)(?=[)）](?:[.。，；]|$))")
_MOST_NAMED = 3


def without_flags(message: str) -> str:
    return _SETTING.sub(lambda found: f"“{tr(SPECS[found[1]].label)}”", _FLAG.sub("", message))


def setting_named(message: str) -> str:
    """The setting whose label `without_flags` has put into a message; else empty."""
    named = (name for name in ("crs", "encoding", "days") if re.search(f"[(（]“{tr(SPECS[name].label)}”", message))
    return next(named, "")


def warnings_of(result: JobResult) -> list[Finding]:
    """The result's warnings. That on the unserved says who they are."""
    return [replace(each, message=_unserved(result)) if each.code == "unserved" else each for each in result.warnings]


def _unserved(result: JobResult) -> str:
    retailers, rows = result.inputs.retailers, sorted(result.unserved)
    names = retailers.table.column(OwnFields.among(retailers.table.fields).name)
    shops = [
        tr(
            "{shop} (row {number}): {reason}",
            shop=f"{as_text(retailers.ids[row])} {as_text(names[row])}".strip(),
            number=retailers.table.row_number(row),
            reason=result.unserved[row].message,
        )
        for row in rows[:_MOST_NAMED]
    ]
    more = ["…"] * (len(rows) > _MOST_NAMED)
    return " ".join([tr("Retailers that get no delivery: {count:,}.", count=len(rows)), *shops, *more])
