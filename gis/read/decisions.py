"""The planner's decisions as they are stored, which is in a CRS and as text, and their way to and from the plane."""

from __future__ import annotations

from typing import Any, NamedTuple

from shapely.geometry import Point

from ...solver.geometry import shapes
from ...solver.model.overrides import Decision
from ..crs.local_plane import LocalPlane
from ..interop.geometries import from_wkb, to_shapely


class HeldDecision(NamedTuple):
    """A `Decision` with its geometries as hexadecimal WKB in `crs`. A name's `line` is empty."""

    key: str
    kind: str
    crs: str
    grounds: tuple[str, ...]
    line: str
    name: str

    @classmethod
    def of(cls, key: str, decision: Decision, plane: LocalPlane) -> HeldDecision:
        grounds = tuple((each or b"").hex() for each in plane.wkb_outward(list(decision.grounds)))
        line = b"" if decision.line is None else plane.wkb_outward([decision.line])[0] or b""
        return cls(key, decision.kind, plane.crs, grounds, line.hex(), decision.name)

    def on(self, plane: LocalPlane) -> Decision:
        """The decision on this plane. Ground that has no place there is empty, and the decision lapses."""
        projection = plane.inward(self.crs)

        def moved(text: str) -> Any:
            geometry = from_wkb(bytes.fromhex(text))
            shape = to_shapely(geometry) if text and projection.geometry(geometry) else None
            return Point() if shape is None else shape

        line = moved(self.line)
        parts = shapes.parts(line, "LineString") + shapes.parts(line, "Point")
        grounds = tuple(shapes.polygonal(moved(each)) for each in self.grounds)
        return Decision(self.kind, grounds, parts[0] if parts else None, self.name)
