"""The command's entry point: it starts QGIS without a desktop, and turns each ending into an exit status."""

from __future__ import annotations

import ctypes
import gc
import os
import signal
import sys
import traceback
from collections.abc import Sequence
from contextlib import suppress
from locale import windows_locale
from typing import Any

from ..libraries import missing_libraries

WRITTEN, OUR_FAULT, BAD_INPUT, INTERRUPTED = 0, 1, 2, 130
# A job makes millions of small objects and few cycles, so the collector need not look as often as Python has it.
_OBJECTS_BETWEEN_COLLECTIONS = 20_000


def main() -> None:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    locale = next(filter(None, map(os.environ.get, ("LC_ALL", "LC_MESSAGES", "LANG"))), _windows_locale())
    if message := missing_libraries(locale.split(".")[0]):
        print(message, file=sys.stderr)
        sys.exit(BAD_INPUT)
    # The solver is imported late, here and below, as it needs those libraries.
    from ..solver.language import use_locale

    use_locale(locale.split(".")[0])
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    status = run(sys.argv[1:])
    for stream in (sys.stdout, sys.stderr):
        with suppress(BrokenPipeError):
            stream.flush()
    # QGIS can crash while Python takes its objects apart, which would spoil the status of a finished job.
    os._exit(status)


def _windows_locale() -> str:
    """The language of Windows, which sets none of the usual variables."""
    if sys.platform != "win32":
        return "en"
    return windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), "en")


def run(arguments: Sequence[str]) -> int:
    from ..solver.findings import InputError
    from ..solver.language import tr
    from ..solver.progress import Cancelled

    try:
        application = _qgis()
        if application is None:
            print(
                tr(
                    "This Python cannot import QGIS. Use QGIS's own, "
                    "or a venv made from it with --system-site-packages."
                ),
                file=sys.stderr,
            )
            return BAD_INPUT
        from .commands import execute

        execute(arguments)
    except InputError as error:
        print(tr("Error: {message}", message=error.message), file=sys.stderr)
        return BAD_INPUT
    except (KeyboardInterrupt, Cancelled):
        print(tr("Interrupted. Nothing was written."), file=sys.stderr)
        return INTERRUPTED
    except SystemExit as ending:
        return int(ending.code or 0)
    except Exception:
        traceback.print_exc()
        print(
            tr("This is a fault in Barrier Routes, not in your data. Please report it with the lines above."),
            file=sys.stderr,
        )
        return OUR_FAULT
    return WRITTEN


_applications: list[Any] = []


def _qgis() -> Any:
    try:
        from osgeo import gdal
        from qgis.core import QgsApplication
        from qgis.PyQt.QtCore import qInstallMessageHandler
    except ImportError:
        return None
    if QgsApplication.instance() is None:
        if sys.platform.startswith("linux"):
            os.environ["QT_QPA_PLATFORM"] = "offscreen"
        qInstallMessageHandler(lambda *message: None)
        _applications.append(QgsApplication([], False))
        QgsApplication.initQgis()
        gdal.DontUseExceptions()
        gdal.SetErrorHandler("CPLQuietErrorHandler")
    return QgsApplication.instance()
