"""Scenarios in the real desktop."""

import subprocess
from pathlib import Path

from launch import in_desktop
from test_desktop import town  # noqa: F401


def test_three_scenarios_are_kept_reopened_returned_to_and_printed(town):  # noqa: F811
    summaries = in_desktop(f"{Path(__file__).with_name('what_ifs.py')}:three_scenarios", town)
    assert [each["regions"] for each in summaries] == [2, 2, 3]
    text = subprocess.check_output(["pdftotext", "-layout", town / "page.pdf", "-"], text=True)
    rows = [" ".join(line.split()) for line in text.splitlines()]
    assert text.count("\f") == 1 and "As now New yard Bridge closed" in rows
    assert {"Vehicle capacity Q 30 50 50", "Drawn barriers – – 1", "Regions 2 2 3 +1"} <= set(rows)
    costs = next(row for row in rows if row.startswith("Total cost")).split()
    assert [costs[k] for k in (2, 3, 5)] == [f"{each['total_cost']:,.0f}" for each in summaries]
