"""Writes a comparison: as the manager's page, or as a workbook."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ...solver.findings import InputError
from ...solver.language import later, tr
from ..write.export import Export
from ..write.paperwork import Paperwork
from ..write.staging import Staging, reporting
from ..write.xlsx import Cell, Sheet, write_xlsx
from .comparison import Comparison
from .page import MOST_ON_A_PAGE, write_page

KINDS = {".pdf": later("One page, with maps"), ".png": later("One page, with maps"), ".xlsx": later("Workbook")}
_LABEL_WIDTH, _VALUE_WIDTH = 34, 20


def write_comparison(paths: Sequence[Path], comparison: Comparison, work: Paperwork, overwrite: bool) -> None:
    """Write all of the files, or none. Of `work`, only the options and the progress are used."""
    Export(paths, "plan", list(KINDS), overwrite).check(())
    if len(comparison.plans) > MOST_ON_A_PAGE and any(path.suffix.lower() != ".xlsx" for path in paths):
        message = tr("One page holds at most {most} plans. Choose fewer, or a workbook (.xlsx).", most=MOST_ON_A_PAGE)
        raise InputError("too_many_plans", message, "out")
    with Staging() as staging:
        for path in dict.fromkeys(paths):
            with reporting(path):
                write = _write_workbook if path.suffix.lower() == ".xlsx" else write_page
                write(staging.stand_in(path), comparison, work)
        work.progress.check()
        staging.commit()


def _write_workbook(path: Path, comparison: Comparison, work: Paperwork) -> None:
    title, names = work.options.title or tr("Plans compared"), [plan.name for plan in comparison.plans]

    def heading(text: str) -> list[Cell]:
        return [Cell(each, "bold", True) for each in (text, *names)]

    lines = [*map(comparison.verdict, range(1, len(names))), *(gap.message for gap in comparison.gaps())]
    rows: list[list[Any]] = [[Cell(title, "title")], [tr("Date: {date}", date=work.date)]]
    banners = range(len(rows) + 1, len(rows) + 1 + len(lines))
    rows += [*([Cell(line, boxed=True)] for line in lines), [], heading(tr("What differs in the inputs"))]
    for label, texts, is_changed in comparison.inputs:
        cells = (Cell(text, "bold" if flag else "plain", True) for text, flag in zip(texts, is_changed))
        rows.append([Cell(label, boxed=True), *cells])
    results, changes = [heading(tr("Results"))], [heading(tr("Against “{plan}”", plan=names[0]))]
    for figure in comparison.results:
        code, first, name = "#,##0" + ".0" * figure.decimals, figure.values[0], Cell(figure.label, boxed=True)
        less = [None if first is None or value is None else value - first for value in figure.values[1:]]
        results.append([name, *(Cell(value, "plain", True, code) for value in figure.values)])
        changes.append([name, *(Cell(value, "plain", True, f"+{code};-{code};0") for value in (None, *less))])
    widths, rows = [_LABEL_WIDTH, *[_VALUE_WIDTH] * len(names)], [*rows, [], *results, [], *changes]
    write_xlsx(path, [Sheet(tr("Plans compared"), rows, widths, 0, banners, work.options.page_size, len(names) > 4)])
