"""Dates, times and yes/no values keep their kinds between feature sets and layers."""

import datetime

from barrier_routes.gis.feature_set import FeatureSet, typed
from barrier_routes.gis.interop.memory import feature_set_of, memory_layer


def test_every_kind_survives_a_layer(qgis_app):
    fields = {kind: kind for kind in ("int", "real", "text", "date", "time", "datetime", "bool")}
    row = [1, 1.5, "007", "2026-03-02", "9:05", "2026-03-02T09:05:00.250Z", "false"]
    back = feature_set_of(memory_layer(FeatureSet("a", "Point", "", fields, [row, [None] * 7], [None, None])), "a")
    assert back.fields == fields and back.rows[1] == [None] * 7
    moment = datetime.datetime(2026, 3, 2, 9, 5, 0, 250_000, datetime.timezone.utc)
    expected = [1, 1.5, "007", moment.date(), datetime.time(9, 5), moment, False]
    assert list(map(typed, back.rows[0], fields)) == list(map(typed, row, fields)) == expected
