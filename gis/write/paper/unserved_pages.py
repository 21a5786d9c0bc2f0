"""The last pages of the drivers' PDF: the retailers that are on no route."""

from __future__ import annotations

from ....solver.language import tr
from ...read.numbers import as_text
from ..own_fields import OwnFields
from ..paperwork import Paperwork
from .page import Page
from .stop_table import BODY


def unserved_pages(page: Page, work: Paperwork, width: float, height: float) -> list[list[str]]:
    """Each page's lines of text, in a space of this size. There is no page if everyone is served."""
    if (unserved := work.layers.get("unserved")) is None:
        return []
    own, lines = OwnFields.among(unserved.fields), list[str]()
    for record in unserved.records():
        parts = (as_text(record["id"]), as_text(record.get(own.name or "")), own.address_of(record))
        text = tr(
            "{shop} (row {number}): {reason}",
            shop=" · ".join(filter(None, parts)),
            number=record["source_row"],
            reason=record["reason"],
        )
        lines += [*page.wrapped(" ".join(text.split()), BODY, width), ""]
    count = int(height / BODY.line)
    return [lines[first : first + count] for first in range(0, len(lines) - 1, count)]
