"""The chart's bars, measured in its picture."""

import pytest
from barrier_routes.ui.widgets.bar_chart import Bar, BarChart
from qgis.PyQt.QtGui import QColor


def heights(threshold):
    chart = BarChart("")
    chart.resize(400, chart.height())
    chart.plot([Bar(value, "#ff0000", "") for value in (100, 50, 0, 0)], threshold, "n")
    picture = chart.grab().toImage()
    red = [sum(picture.pixelColor(x, y) == QColor("red") for y in range(picture.height())) for x in (40, 140)]
    return [count / chart.height() for count in red]


@pytest.mark.parametrize("threshold", [10, 150, 2000, 1e9])
def test_the_bars_stand_up_however_far_above_them_the_threshold_is(qgis_app, threshold):
    tall, short = heights(threshold)
    assert tall > 0.4 and short == pytest.approx(tall / 2, abs=0.04)
