"""A table's columns fit what they show."""

import pytest
from barrier_routes.ui.widgets.record_table import RecordTable
from qgis.PyQt.QtTest import QTest


@pytest.mark.parametrize("room", [5, 200])
def test_the_last_column_ends_at_the_tables_edge(qgis_app, room):
    table = RecordTable("table", [("name", "Name", ""), ("cost", "Cost", ",.0f")])
    table.resize(600, 200)
    table.show()
    records = [{"name": "North", "cost": 12}]
    table.show_records(records)
    QTest.qWait(50)
    needed = table.columnWidth(0) + table.horizontalHeader().sectionSizeHint(1) + 2 * table.frameWidth()
    table.resize(needed + room, 200)
    QTest.qWait(50)
    table.show_records(records)
    QTest.qWait(50)
    assert table.horizontalHeader().length() == table.viewport().width()
    table.close()
