"""The shipped Python files, parsed."""

import ast
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PACKAGES = ("solver", "gis", "ui", "provider", "cli")
FILES = [
    ROOT / "__init__.py",
    ROOT / "libraries.py",
    ROOT / "plugin.py",
    *(path for name in PACKAGES for path in sorted((ROOT / name).rglob("*.py"))),
]


def nodes(*kinds):
    """Each node of these kinds, with its file's path from the root."""
    for path in FILES:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, kinds):
                yield path.relative_to(ROOT), node


def our_imports():
    """(the importing file, the file imported), as the parts of their paths from the root."""
    for path, node in nodes(ast.ImportFrom):
        if node.level:
            source = Path(*path.parts[: -node.level], *(node.module.split(".") if node.module else ()))
            for name in node.names:
                options = (source / f"{name.name}.py", source / name.name / "__init__.py", source.with_suffix(".py"))
                yield path.parts, next(each for each in options if (ROOT / each).exists()).parts


def imports():
    """(the importing file, the top-level name imported, whether that is one of ours)."""
    for path, node in nodes(ast.Import, ast.ImportFrom):
        if isinstance(node, ast.Import):
            yield from ((path, alias.name.split(".")[0], False) for alias in node.names)
        elif node.level:
            parts = [*path.parts[: -node.level], *(node.module or node.names[0].name).split(".")]
            yield path, parts[0], True
        else:
            yield path, node.module.split(".")[0], False
