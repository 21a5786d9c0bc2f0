"""Starts the real QGIS desktop on a virtual screen, in a fresh profile, and runs a scenario in it."""

import json
import os
import signal
import subprocess
import sys
import sysconfig
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
# The programs of the QGIS that this Python belongs to come first.
QGIS_PATH = os.pathsep.join([str(Path(sys.base_prefix) / "bin"), "/usr/bin", "/bin"])


def in_desktop(
    scenario, folder, *, locale="en_US", flags=(), theme="default", numba=False, size="1366x768", timeout=300, **values
):
    """`scenario` is "path/to/file.py:function". Returns its value.

    Without `numba` QGIS sees no venv. With it, even the first plan waits for the compiled search.
    """
    folder = Path(folder)
    settings = folder / "profiles/default/QGIS/QGIS3.ini"
    settings.parent.mkdir(parents=True, exist_ok=True)
    (folder / "temporary").mkdir(exist_ok=True)
    settings.write_text(
        f"[locale]\noverrideFlag=true\nuserLocale={locale}\n[UI]\nUITheme={theme}\n"
        "[core]\nNewsFeed\\httpsfeedqgisorg\\disabled=true\n[qgis]\ncheckVersion=false\n"
        "[plugins]\nautomatically-check-for-updates=false\n"
    )
    built = subprocess.run(
        [sys.executable, ROOT / "scripts/build_zip.py", folder], check=True, capture_output=True, text=True
    )
    order = {
        "scenario": str(scenario),
        "folder": str(folder),
        "zip": built.stdout.strip(),
        "size": size,
        "numba": numba,
        "values": values,
    }
    environment = {name: value for name, value in os.environ.items() if not name.startswith(("QT_", "QGIS_", "PYTHON"))}
    environment |= {
        "DESKTOP_ORDER": json.dumps(order),
        "PYTHONPATH": os.pathsep.join([str(HERE), *([sysconfig.get_path("purelib")] if numba else [])]),
        "PYTHONFAULTHANDLER": "1",
        "PATH": QGIS_PATH,
        "LANG": "C.UTF-8",
        # QGIS warns on closing of any file in the temporary folder, and a test's own folder lies in the usual one.
        "TMPDIR": str(folder / "temporary"),
        # QGIS 3.44 would scale by the 100 dots an inch of the virtual screen, and the mouse would miss.
        "QT_SCALE_FACTOR_ROUNDING_POLICY": "Round",
    }
    command = [
        "xvfb-run",
        "--auto-servernum",
        f"--server-num={100 + os.getpid() % 500}",
        f"--server-args=-screen 0 {size}x24",
    ]
    command += ["qgis", "--nologo", "--noversioncheck", "--profiles-path", folder, "--code", HERE / "boot.py", *flags]
    (folder / "result.json").unlink(missing_ok=True)
    with (folder / "qgis.log").open("w") as log:
        process = subprocess.Popen(command, env=environment, cwd=folder, stdout=log, stderr=log, start_new_session=True)
        try:
            process.wait(timeout)
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
    assert (folder / "result.json").exists(), "QGIS crashed:\n" + (folder / "qgis.log").read_text()[-4000:]
    result = json.loads((folder / "result.json").read_text())
    assert not result["errors"], "\n".join(result["errors"])
    return result["value"]
