"""When a drag scrolls the table that it leads into."""

from barrier_routes.ui.widgets.basic import column
from barrier_routes.ui.widgets.record_table import RecordTable
from barrier_routes.ui.widgets.row_drag import RowDrag
from qgis.PyQt.QtCore import QEvent, QPoint, QPointF, Qt, QTimer
from qgis.PyQt.QtGui import QMouseEvent
from qgis.PyQt.QtWidgets import QApplication


def test_the_edge_scrolls_only_for_a_pointer_that_comes_from_within(qgis_app):
    routes, stops = tables = [RecordTable(name, [("key", "", "d")]) for name in ("routes", "stops")]
    for table in tables:
        table.show_records([{"key": key} for key in range(50)])
    page = column(routes, stops)
    drag = RowDrag(stops, routes, page)
    drag.is_allowed = True
    page.show()

    def rest_at(table, y, kind=QEvent.Type.MouseMove):
        at = QPointF(stops.viewport().mapFromGlobal(table.viewport().mapToGlobal(QPoint(10, y))))
        left = Qt.MouseButton.LeftButton
        QApplication.sendEvent(stops.viewport(), QMouseEvent(kind, at, left, left, Qt.KeyboardModifier.NoModifier))
        for _ in range(8 * (kind == QEvent.Type.MouseMove)):
            drag.findChild(QTimer).timeout.emit()
        return routes.verticalScrollBar().value()

    edge = routes.viewport().height() - 2
    rest_at(stops, 30, QEvent.Type.MouseButtonPress)
    assert (rest_at(routes, edge), rest_at(routes, edge // 2)) == (0, 0)
    assert rest_at(routes, edge) > 0
    drag.cancel()
    page.close()
