"""A map on a page: north up, true in shape, with a scale bar."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
from qgis.core import (
    Qgis,
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsGeometry,
    QgsLabelBlockingRegion,
    QgsMapRendererCustomPainterJob,
    QgsMapSettings,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QRectF, QSize
from qgis.PyQt.QtGui import QColor

from ....solver.geometry.polyline import stations
from ....solver.language import tr
from ...crs.local_plane import LocalPlane, metres_a_unit
from ...crs.projection import Projection, is_on_earth, wgs84, wkt_named
from ...feature_set import FeatureSet, vertices_of
from ...interop.data_provider import provider_of
from ...interop.geometries import from_wkb
from ...interop.memory import memory_layer
from ...interop.qt import PARTIAL_LABELS, TEXT_AS_TEXT, crs_from
from ...read.locating import in_degrees
from .page import GREY, INK, Page, Type

_SMALL = Type(7.5)
_LONGEST_BAR_MM = 40


class Ground:
    """A result's layers on a plane in metres round them, which QGIS draws without transforming anything."""

    def __init__(self, layers: Mapping[str, FeatureSet], around: FeatureSet | None = None) -> None:
        """The plane lies round the regions, or `around` those of another result."""
        regions = (
            around if around and is_on_earth(around.crs) and is_on_earth(layers["regions"].crs) else layers["regions"]
        )
        self._layers, crs = layers, regions.crs
        self._plane = LocalPlane(crs, "")
        if is_on_earth(crs):
            corner = from_wkb(next(wkb for wkb in regions.geometries if wkb)).vertexAt(0)
            self._plane = LocalPlane.around(crs, *in_degrees([corner.x(), corner.y()], crs)[0])
        # An itinerary is in degrees, if it is on earth.
        self.from_itinerary = (
            self._plane.inward(wgs84()) if self._plane.local else Projection("", "", metres_a_unit(crs))
        )

    @property
    def credit(self) -> str:
        """The line that OpenStreetMap's licence asks for, if the roads have its tags."""
        roads = self._layers.get("roads")
        is_osm = roads is not None and any(road.get("osm") for road in roads.records()[:1])
        return tr("Map data © OpenStreetMap contributors") if is_osm else ""

    def layer(self, name: str) -> QgsVectorLayer | None:
        """The layer of this name, unstyled; None if it is empty."""
        feature_set = self._layers.get(name)
        if feature_set is None or not any(feature_set.geometries):
            return None
        projection, moved = self._plane.inward(feature_set.crs), []
        for wkb in feature_set.geometries:
            geometry = from_wkb(wkb) if wkb else None
            moved.append(bytes(geometry.asWkb()) if geometry is not None and projection.geometry(geometry) else None)
        if name == "routes":
            feature_set = _with_ends_moved(feature_set, projection)
        layer = memory_layer(replace(feature_set, crs="", geometries=moved))
        provider_of(layer).createSpatialIndex()
        return layer


def _with_ends_moved(routes: FeatureSet, projection: Projection) -> FeatureSet:
    """The routes with `first_at` and `last_at` measured anew: a share of a line's length depends on its CRS."""
    records = routes.records()
    for record, wkb in zip(records, routes.geometries):
        if wkb:
            before, after = stations(vertices_of(wkb)), stations(projection.points(vertices_of(wkb)))
            for field in ("first_at", "last_at"):
                record[field] = float(np.interp(record[field] * before[-1], before, after) / max(after[-1], 1e-30))
    return replace(routes, rows=[list(record.values()) for record in records])


class MapFrame:
    """The part of a page that shows the ground round `extent`, which is in metres."""

    def __init__(self, page: Page, rect: QRectF, extent: QgsRectangle) -> None:
        self._page, self.rect = page, rect
        self._centre = np.array([extent.center().x(), extent.center().y()])
        self.metres_a_mm = max(extent.width() / rect.width(), extent.height() / rect.height())
        self.scale_rect = QRectF(rect.left(), rect.bottom() - 8, _LONGEST_BAR_MM + 12, 8)

    def on_page(self, metres: np.ndarray) -> np.ndarray:
        middle = self.rect.center()
        return (metres - self._centre) * (1, -1) / self.metres_a_mm + (middle.x(), middle.y())

    def draw(self, layers: Sequence[QgsVectorLayer], unlabelled: Sequence[QRectF] = ()) -> None:
        """Draw the layers, the first on top. Their labels keep out of the `unlabelled` parts of the page."""
        page, dots, settings = self._page, self._page.in_dots(self.rect), QgsMapSettings()
        # Any CRS in metres will do: the layers have none, and it only tells QGIS the scale.
        settings.setDestinationCrs(crs_from(wkt_named("EPSG:3857")))
        settings.setLayers(list(layers))
        settings.setOutputSize(QSize(round(dots.width()), round(dots.height())))
        settings.setOutputDpi(page.dpi)
        settings.setExtent(self._on_the_ground(self.rect))
        settings.setBackgroundColor(QColor(0, 0, 0, 0))
        settings.setFlag(Qgis.MapSettingsFlag.ForceVectorOutput, True)
        settings.setFlag(Qgis.MapSettingsFlag.UseAdvancedEffects, False)
        settings.setTextRenderFormat(TEXT_AS_TEXT)
        blocked = (QgsGeometry.fromRect(self._on_the_ground(rect)) for rect in (*unlabelled, self.scale_rect))
        settings.setLabelBlockingRegions([QgsLabelBlockingRegion(each) for each in blocked])
        engine = settings.labelingEngineSettings()
        engine.setFlag(PARTIAL_LABELS, False)
        settings.setLabelingEngineSettings(engine)
        context = QgsExpressionContext()
        context.appendScope(QgsExpressionContextUtils.mapSettingsScope(settings))
        settings.setExpressionContext(context)
        with page.clipped(self.rect):
            page.painter.translate(dots.topLeft())
            QgsMapRendererCustomPainterJob(settings, page.painter).renderSynchronously()

    def finish(self, credit: str) -> None:
        """Draw the scale bar, the credit and the frame."""
        page, rect = self._page, self.rect
        most = min(_LONGEST_BAR_MM, rect.width() / 3) * self.metres_a_mm
        power = 10 ** math.floor(math.log10(most))
        metres = max(step * power for step in (1, 2, 5) if step * power <= most)
        length, left, level = metres / self.metres_a_mm, rect.left() + 2.5, rect.bottom() - 3.2
        label = tr("{km:,g} km", km=metres / 1000) if metres >= 1000 else tr("{metres:g} m", metres=metres)
        width = max(length, page.measure(label, _SMALL))
        page.box(QRectF(rect.left(), rect.bottom() - 7.5, width + 5, 7.5), "#e6ffffff")
        page.box(QRectF(left, level, length, 1.2), "white", INK)
        page.box(QRectF(left, level, length / 2, 1.2), INK)
        if page.measure(f"0   {label}", _SMALL) <= length:
            page.text(left, level - _SMALL.line, "0", _SMALL)
        page.text(left + width, level - _SMALL.line, label, _SMALL, 1)
        if credit:
            look = Type(6.5, colour=GREY)
            width = page.measure(credit, look) + 2
            page.box(QRectF(rect.right() - width, rect.bottom() - look.line, width, look.line), "#e6ffffff")
            page.text(rect.right() - 1, rect.bottom() - look.line, credit, look, 1)
        page.box(rect, outline=GREY, width=0.25)

    def _on_the_ground(self, rect: QRectF) -> QgsRectangle:
        middle = self.rect.center()
        corners = np.reshape(rect.getCoords(), (2, 2)) - (middle.x(), middle.y())
        return QgsRectangle(*(corners * (1, -1) * self.metres_a_mm + self._centre).ravel().tolist())
