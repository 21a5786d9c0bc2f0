"""Turns GDAL's failures into exceptions.

By version and by who set it up, GDAL reports a failure by a return value, an exception or only a logged message.
"""

from __future__ import annotations

import contextlib
from collections.abc import Iterator

from osgeo import gdal


@contextlib.contextmanager
def gdal_failures() -> Iterator[list[str]]:
    """Raise OSError for any failure of GDAL's inside the block. It yields the messages so far."""
    messages: list[str] = []

    def note(level: int, number: int, message: str) -> None:
        if level >= gdal.CE_Failure:
            messages.append(message)

    gdal.PushErrorHandler(note)
    try:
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
