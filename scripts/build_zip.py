"""Builds the zip that QGIS installs: python3 scripts/build_zip.py [FOLDER]."""

from __future__ import annotations

import configparser
import sys
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
_FILES = ("metadata.txt", "__init__.py", "libraries.py", "plugin.py", "LICENSE", "README.md")
_FOLDERS = ("solver", "gis", "ui", "provider", "cli", "resources")


def build(folder: Path) -> Path:
    metadata = configparser.ConfigParser()
    metadata.read(ROOT / "metadata.txt", encoding="utf-8")
    folder.mkdir(parents=True, exist_ok=True)
    target = folder / f"barrier_routes-{metadata['general']['version']}.zip"
    shipped = [ROOT / name for name in _FILES] + sorted(path for name in _FOLDERS for path in (ROOT / name).rglob("*"))
    # The dock's Help shows the manual, without its pictures.
    shipped += sorted((ROOT / "docs").glob("*.md"))
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED) as archive:
        for path in shipped:
            inner = path.relative_to(ROOT)
            if path.is_file() and not any(part == "__pycache__" or part.startswith(".") for part in inner.parts):
                archive.write(path, Path("barrier_routes") / inner)
    return target


if __name__ == "__main__":
    print(build(Path(sys.argv[1]) if len(sys.argv) > 1 else ROOT / "dist"))
