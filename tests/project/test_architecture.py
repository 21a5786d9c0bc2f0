"""Holds docs/architecture.md true."""

import ast
import graphlib
import re
import subprocess
import sys

import tomllib
from source_tree import FILES, PACKAGES, ROOT, imports, nodes, our_imports

PAGE = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
MAY_IMPORT = {"solver": set(), "gis": {"solver"}, **dict.fromkeys(("ui", "provider", "cli"), {"gis", "solver"})}
MAY_IMPORT["cli"] = {*MAY_IMPORT["cli"], "libraries"}
FOLDERS = {path.parent.relative_to(ROOT).as_posix() for path in FILES} - {"."}


def test_imports_go_one_way():
    for path, name, is_ours in imports():
        if is_ours and path.parts[0] in PACKAGES:
            assert name in {path.parts[0], *MAY_IMPORT[path.parts[0]]}, path


def test_no_folder_has_a_circle_of_imports():
    """In each folder, a package counts as one: two packages may not import each other through different files."""
    graph = {}
    for importer, imported in our_imports():
        depth = 1 + next(k for k, (one, other) in enumerate(zip(importer, imported)) if one != other)
        graph.setdefault(importer[:depth], set()).add(imported[:depth])
    assert ("solver", "dividing") in graph["solver", "travel"] and ("solver", "travel") not in graph[
        "solver", "dividing"
    ]
    graphlib.TopologicalSorter(graph).prepare()


def test_a_row_of_the_page_imports_only_from_the_rows_above_it():
    rows = [tuple(path.strip("/").split("/")) for path in re.findall(r"^\| `(\w+/[\w./]+)` \|", PAGE, re.MULTILINE)]
    packages = {tuple(folder.split("/")) for folder in FOLDERS if folder.count("/") == 1}
    assert packages <= set(rows)
    for importer, imported in our_imports():
        if importer[:2] in rows and imported[:2] in rows:
            assert rows.index(imported[:2]) <= rows.index(importer[:2]), (importer, imported)


def test_few_files_lie_loose():
    assert max(len(list((ROOT / name).glob("*.py"))) for name in ("solver", "gis", "ui")) <= 12


def test_kernels_import_only_kernels():
    assert {imported[:2] for importer, imported in our_imports() if "kernels" in importer} == {("solver", "kernels")}
    outside = {name for path, name, is_ours in imports() if "kernels" in path.parts and not is_ours}
    assert outside <= {"__future__", "math", "typing"}


def test_every_module_and_class_has_a_docstring_that_is_no_footnote():
    for path, node in nodes(ast.Module, ast.ClassDef):
        assert re.match("[A-Z]", ast.get_docstring(node) or ""), (path, getattr(node, "name", ""))


def test_nothing_is_needed_that_the_installers_lack():
    for path, name, is_ours in imports():
        shipped = {"numpy", "scipy", "shapely", *(() if path.parts[0] == "solver" else ("qgis", "osgeo"))}
        shipped |= {"pyproj"} if path.name == "georeference.py" else set()
        assert is_ours or name in shipped | sys.stdlib_module_names, (path, name)


def test_the_solver_runs_without_qgis():
    code = """
import sys
sys.modules.update(qgis=None, PyQt5=None, osgeo=None, numba=None, pyproj=None)
from barrier_routes.solver import City, Settings, plan
print(plan(City([(3000, 4000)], depots=(0, 0)), Settings(capacity=1)).km)
"""
    assert float(subprocess.check_output([sys.executable, "-c", code])) == 10


def test_the_page_lists_every_package_and_names_only_what_exists():
    named = set(re.findall(r"`([\w./]+(?:/|\.py))`", PAGE))
    assert {f"{folder}/" for folder in FOLDERS} <= named
    assert [name for name in named if not (ROOT / name).exists()] == []


def test_the_wheel_lists_every_package():
    listed = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["setuptools"]["packages"]
    assert set(listed) == {"barrier_routes", *(f"barrier_routes.{folder.replace('/', '.')}" for folder in FOLDERS)}
