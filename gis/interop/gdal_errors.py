"""Turns GDAL's failures into exceptions.

By version and by who set it up, GDAL reports a failure by a return value, an exception or only a logged message.
"""

from __future__ import annotations

import contextlib
from collections.abc import Iterator

from osgeo import gdal, ogr, osr


@contextlib.contextmanager
def gdal_failures() -> Iterator[list[str]]:
    """Raise OSError for any failure of GDAL's inside the block. It yields the messages so far."""
    messages: list[str] = []

    def note(level: int, number: int, message: str) -> None:
        if level >= gdal.CE_Failure:
            messages.append(message)
            if gdal.GetUseExceptions():
                # Before 3.7, GDAL cannot be told for one thread alone not to raise. It raises what it remembers.
                gdal.ErrorReset()

    gdal.PushErrorHandler(note)
    try:
        with _not_raising():
            yield messages
    except RuntimeError as error:
        messages.append(str(error))
    except AttributeError:
        # What failed gave None.
        if not messages:
            raise
    finally:
        gdal.PopErrorHandler()
    if messages:
        raise OSError(messages[0].rpartition("failed: ")[2])


@contextlib.contextmanager
def _not_raising() -> Iterator[None]:
    """Let GDAL go on after a fault in this thread, though QGIS's Processing has told it to raise at the first."""
    with contextlib.ExitStack() as stack:
        for module in (gdal, ogr, osr):
            if hasattr(module, "ExceptionMgr"):
                stack.enter_context(module.ExceptionMgr(useExceptions=False))
        yield
