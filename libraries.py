"""Finds the libraries that this Python lacks, and says how to get them. It imports none of them itself."""

from __future__ import annotations

import importlib
import runpy
import sys
from pathlib import Path

_NEEDED = ("numpy", "scipy.spatial", "shapely.geometry")
_INSTALLERS = {
    "debian": "sudo apt install",
    "ubuntu": "sudo apt install",
    "fedora": "sudo dnf install",
    "rhel": "sudo dnf install",
    "suse": "sudo zypper install",
    "arch": "sudo pacman -S",
}
_OS_RELEASE = Path("/etc/os-release")


def missing_libraries(locale: str) -> str:
    """One message for all that cannot be imported, in the locale's language; empty if nothing is missing."""
    missing = [module.split(".")[0] for module in _NEEDED if not _can_import(module)]
    if not missing:
        return ""
    # By its path, since importing the solver's package needs the very libraries.
    language = runpy.run_path(str(Path(__file__).with_name("solver") / "language.py"))
    language["use_locale"](locale)
    tr = language["tr"]
    problem = tr("Barrier Routes needs {names}, which the Python of QGIS cannot import.", names=", ".join(missing))
    if command := _command(missing):
        advice = tr("Run “{command}” in a terminal, and start QGIS again.", command=command)
    elif sys.platform == "win32":
        advice = tr(
            "Run OSGeo4W Setup from the Start menu, choose Advanced Install, tick {packages}, and start QGIS again.",
            packages=", ".join(f"python3-{name}" for name in missing),
        )
    else:
        advice = tr("Install QGIS from qgis.org, whose own installer has all that is needed.")
    return f"{problem} {advice}"


def _can_import(module: str) -> bool:
    try:
        importlib.import_module(module)
    except Exception:  # A library that does not fit its numpy or its GEOS fails in many ways.
        return False
    return True


def _command(names: list[str]) -> str:
    """The command that installs these libraries here; empty on Windows and macOS, where QGIS brings its own Python."""
    if (Path(sys.prefix) / "conda-meta").is_dir():
        return f"conda install -c conda-forge {' '.join(names)}"
    if sys.platform in ("win32", "darwin"):
        return ""
    if Path("/.flatpak-info").exists():
        return f"flatpak run --command=pip3 org.qgis.qgis install --user {' '.join(names)}"
    lines = _OS_RELEASE.read_text(errors="replace").splitlines() if _OS_RELEASE.is_file() else []
    systems = " ".join(line for line in lines if line.startswith(("ID=", "ID_LIKE=")))
    for system, installer in _INSTALLERS.items():
        if system in systems:
            prefix = "python-" if system == "arch" else "python3-"
            return " ".join([installer, *(prefix + name for name in names)])
    return f"python3 -m pip install --user {' '.join(names)}"
