"""The shipped Python files, parsed."""

import ast
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PACKAGES = ("solver", "gis", "ui", "provider", "cli")
FILES = [
    ROOT / "__init__.py",
    ROOT / "plugin.py",
    *(path for name in PACKAGES for path in sorted((ROOT / name).rglob("*.py"))),
]


def nodes(*kinds):
    """Each node of these kinds, with its file's path from the root."""
    for path in FILES:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, kinds):
                yield path.relative_to(ROOT), node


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
