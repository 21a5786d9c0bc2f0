"""The docs' commands run, their links lead somewhere, and the table of settings is the product's."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from barrier_routes.gis.jobs.job import SPECS
from source_tree import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page, "sh") + blocks(page, "python")], ids=lambda page: page.name
)
def test_commands_run(page, tmp_path, request):
    """A `console` block is for the reader's own machine, and is not run."""
    script = "".join(blocks(page, "sh"))
    if "aachen.osm.pbf" in script:
        (tmp_path / "aachen.osm.pbf").symlink_to(request.getfixturevalue("shared_data") / "osm/aachen.osm.pbf")
    environment = {**os.environ, "PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    subprocess.run(["sh", "-ec", script], cwd=tmp_path, env=environment, check=True)
    subprocess.run([sys.executable, "-c", "".join(blocks(page, "python"))], cwd=tmp_path, check=True)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_make_targets_exist(page):
    text = page.read_text(encoding="utf-8")
    for target, _, anchor in (link.partition("#") for link in re.findall(r"\]\((?!http)([^)]+)\)", text)):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            titles = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles]
    targets = re.findall(r"^([\w-]+):", (ROOT / "Makefile").read_text(), re.MULTILINE)
    assert set(re.findall(r"(?:^|`)make ([\w-]+)", text, re.MULTILINE)) <= set(targets)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_no_table_is_without_rows(page):
    assert re.findall(r"^\| ---.*\n(?!\|)", page.read_text(encoding="utf-8"), re.MULTILINE) == []


def settings_table():
    for name, spec in SPECS.items():
        values = " or ".join(f"`{choice}`" for choice, _ in spec.choices)
        if spec.kind in ("number", "count"):
            values = " to ".join(f"{limit:,.6f}".rstrip("0").rstrip(".") for limit in (spec.low, spec.high))
        default = "" if spec.default is None or spec.default is False else str(spec.default).removesuffix(".0")
        yield f"| `--{name.replace('_', '-')}` | {spec.title()} | {default} | {values} | {spec.help} |"


def test_the_reference_has_every_setting_as_it_is():
    lines = (ROOT / "docs/reference.md").read_text(encoding="utf-8").splitlines()
    assert [line for line in settings_table() if line not in lines] == []
