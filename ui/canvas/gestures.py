"""The changes to a region that take more than a click: picking its partner, choosing a cut, drawing one."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from shapely.geometry import Point

from ...solver.geometry import polyline, shapes
from ...solver.geometry.segments import Segments
from ...solver.language import later, tr
from ...solver.planning.review.review import Proposal
from ..actions.region_edits import RegionEdits
from ..state.reviewed import Reviewed
from .sketch import BLUE, INK, ORANGE, Sketch

CUT_KINDS = {
    "line": later("a line"),
    "chain": later("a chain of lines"),
    "streets": later("a path through streets"),
    "straight": later("a straight line"),
    "drawn": later("a line"),
}
_LONGEST_NAME = 36
_GREY, _CUT_COLOUR = "#8a8f98", "#d7191c"


class Pointer(NamedTuple):
    """Where the pointer is, on the plane, and the choice of the tag that it is on, if any."""

    xy: np.ndarray
    choice: int | None


class Gesture:
    """Work on one region, with the pointer. `click` and `finish` say whether it is over."""

    hint = ""

    def __init__(self, edits: RegionEdits, reviewed: Reviewed, number: int) -> None:
        self.edits, self.reviewed, self.review, self.number = edits, reviewed, reviewed.review, number

    def draw(self, sketch: Sketch, pointer: Pointer | None) -> None:
        """Show what a click here would do."""
        raise NotImplementedError

    def click(self, pointer: Pointer) -> bool:
        raise NotImplementedError

    def finish(self, pointer: Pointer | None) -> bool:
        """A right click, or Enter."""
        return True

    def step_back(self) -> None:
        """Backspace."""

    def subject(self) -> Any:
        """What must be large on the map for this work; None if the view is to stay."""
        return None


class PickPartner(Gesture):
    """Joins the region with the one that is clicked."""

    hint = later("Click on the region to join it with. Esc cancels.")

    def draw(self, sketch: Sketch, pointer: Pointer | None) -> None:
        sketch.shade(self.review.regions[self.number].geometry, BLUE)
        if pointer is not None and (other := self.review.region_at(pointer.xy)) not in (None, self.number):
            sketch.shade(self.review.regions[other].geometry, ORANGE)

    def click(self, pointer: Pointer) -> bool:
        other = self.review.region_at(pointer.xy)
        if other is None or other == self.number:
            return False
        self.edits.join([self.number, other])
        return True


class ChooseCut(Gesture):
    """Shows a region's candidate cuts, each with its two counts, and splits along the one that is clicked."""

    hint = later("Click on the cut that you want, or on its row in the list. Esc cancels.")

    def __init__(self, edits: RegionEdits, reviewed: Reviewed, number: int, cuts: Sequence[Proposal]) -> None:
        super().__init__(edits, reviewed, number)
        self.cuts = cuts
        self._lines = [shapes.line(cut.xy) for cut in cuts]
        self._letter_places = _clear_places([cut.xy for cut in cuts])

    def draw(self, sketch: Sketch, pointer: Pointer | None) -> None:
        chosen = None if pointer is None else self._pointed_at(pointer)
        colours = [ORANGE if index == chosen else _GREY for index in range(len(self.cuts))]
        for index, cut in enumerate(self.cuts):
            sketch.tag(None, f"{_letter(index)}  {_described(cut)}", colours[index], index)
        for index, line in enumerate(self._lines):
            sketch.line(line, _CUT_COLOUR, 3)
            sketch.tag(self._letter_places[index], _letter(index), colours[index], index)
        if chosen is not None:
            sketch.line(self._lines[chosen], "#ffd21f", 7)
            sketch.sides(self.cuts[chosen])

    def click(self, pointer: Pointer) -> bool:
        self.edits.split(self.reviewed, self.cuts[self._pointed_at(pointer)])
        return True

    def subject(self) -> Any:
        return shapes.multiline(cut.xy for cut in self.cuts)

    def _pointed_at(self, pointer: Pointer) -> int:
        if pointer.choice is not None:
            return pointer.choice
        # Where cuts share a street, the nearer letter decides.
        gaps = [round(line.distance(Point(pointer.xy)), 1) for line in self._lines]
        return int(np.lexsort((polyline.norm(self._letter_places - pointer.xy), gaps))[0])


class DrawCut(Gesture):
    """Splits the region along a line that the planner draws."""

    hint = later("Click along the cut, and right-click to finish. It runs straight on to the border. Esc cancels.")

    def __init__(self, edits: RegionEdits, reviewed: Reviewed, number: int) -> None:
        super().__init__(edits, reviewed, number)
        self._clicked: list[np.ndarray] = []

    def draw(self, sketch: Sketch, pointer: Pointer | None) -> None:
        xy = polyline.without_repeats(self._line(pointer)) if self._clicked else np.empty((0, 2))
        if proposal := self.review.proposal(self.number, xy) if len(xy) > 1 else None:
            sketch.sides(proposal)
        else:
            sketch.shade(self.review.regions[self.number].geometry, BLUE)
        if len(xy) > 1:
            sketch.line(shapes.line(xy), INK)

    def click(self, pointer: Pointer) -> bool:
        self._clicked.append(pointer.xy)
        return False

    def finish(self, pointer: Pointer | None) -> bool:
        if not self._clicked:
            return True
        # As with QGIS's own tools, the right click adds no vertex; unless there is no line without it.
        proposal = self.review.proposal(self.number, self._line(pointer if len(self._clicked) == 1 else None))
        if proposal is None:
            self._clicked = []
            self.edits.bench.said.emit(tr("That line leaves nobody on one side. Draw it again, or press Esc."), [])
            return False
        self.edits.split(self.reviewed, proposal)
        return True

    def step_back(self) -> None:
        self._clicked = self._clicked[:-1]

    def subject(self) -> Any:
        return self.review.regions[self.number].geometry

    def _line(self, pointer: Pointer | None) -> np.ndarray:
        return np.array(self._clicked if pointer is None else [*self._clicked, pointer.xy])


def _letter(index: int) -> str:
    return chr(ord("A") + index)


def _described(cut: Proposal) -> str:
    name = cut.name or tr(CUT_KINDS[cut.kind])
    name = name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 1] + "…"
    counts = " | ".join(f"{side.retailers:,}" for side in cut.sides)
    return f"{counts}  {name}" + (
        f" ({tr('more vehicles: {count}', count=cut.extra_vehicles)})" if cut.extra_vehicles else ""
    )


def _clear_places(lines: Sequence[np.ndarray]) -> np.ndarray:
    """A place on each line, as far as can be from the other lines and from the places before it."""
    places: list[np.ndarray] = []
    for index, xy in enumerate(lines):
        options = polyline.at(xy, polyline.length(xy) * np.linspace(0.1, 0.9, 17))
        others = Segments.of([line for other, line in enumerate(lines) if other != index])
        room = others.nearest(options).distance if len(others) else -np.abs(np.arange(17) - 8.0)
        if places:
            room = room + np.min([polyline.norm(options - place) for place in places], axis=0) / 2
        places.append(options[room.argmax()])
    return np.array(places)
