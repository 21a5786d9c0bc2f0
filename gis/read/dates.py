"""Finds the weekday of a date as people type it."""

from __future__ import annotations

import datetime
import re
import unicodedata


def weekday_of_date(text: str) -> int | None:
    """The weekday from 1; None if the text holds no date, or one that could be read in two ways, as 03/04/2026 can."""
    text = unicodedata.normalize("NFKC", text)
    if found := re.search(r"(?<!\d)(\d{4}) ?[-/.年년] ?(\d\d?) ?[-/.月월] ?(\d\d?)(?!\d)", text):
        readings = [found.group(1, 2, 3)]
    elif found := re.search(r"(?<!\d)(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4})(?!\d)", text):
        # With full stops, the day comes first everywhere.
        readings = [found.group(4, 3, 1), *([] if found[2] == "." else [found.group(4, 1, 3)])]
    else:
        return None
    dates = set()
    for year, month, day in readings:
        try:
            dates.add(datetime.date(int(year), int(month), int(day)))
        except ValueError:
            continue
    return dates.pop().isoweekday() if len(dates) == 1 else None
