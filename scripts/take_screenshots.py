"""Retakes the manual's pictures in the real QGIS desktop: python scripts/take_screenshots.py [SCENE ...]."""

import shutil
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
AACHEN = ROOT.parent / "shared/data/osm/aachen.osm.pbf"
SCENES = {"sample": {}, "chinese": {"locale": "zh-Hans"}, "dark": {"theme": "Night Mapping"}, "tutorial": {}}

if __name__ == "__main__":
    sys.path.append(str(ROOT / "tests/desktop"))
    from launch import in_desktop

    for scene in sys.argv[1:] or SCENES:
        if scene == "tutorial" and not AACHEN.exists():
            print(f"The tutorial's pictures stay as they are: there is no {AACHEN}.")
            continue
        with tempfile.TemporaryDirectory() as folder:
            if scene == "tutorial":
                shutil.copy(AACHEN, folder)
            in_desktop(f"{ROOT / 'scripts/scenes.py'}:{scene}", folder, numba=True, timeout=600, **SCENES[scene])
            for picture in Path(folder).glob("*.png"):
                shutil.copy(picture, ROOT / "docs/images")
