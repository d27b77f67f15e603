"""The shape of the source, which a linter does not see."""

import ast
from collections import defaultdict
from graphlib import TopologicalSorter

from tests.conftest import ROOT

SOURCES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts): ast.parse(path.read_text(encoding="utf-8"))
    for package in ("solvers", "sequencing", "service", "taktline")
    for path in (ROOT / package).rglob("*.py")
}
TWINS = {"Clock"}  # the two solvers may not import each other, so each has its own


def test_no_modules_import_each_other_even_inside_functions():
    imported = {
        module: {
            name
            for node in ast.walk(tree)
            if isinstance(node, ast.ImportFrom)
            for name in (node.module, *(f"{node.module}.{alias.name}" for alias in node.names))
            if name in SOURCES
        }
        for module, tree in SOURCES.items()
    }
    assert len(list(TopologicalSorter(imported).static_order())) == len(SOURCES)


def test_a_public_class_name_means_one_thing():
    homes = defaultdict(list)
    for module, tree in SOURCES.items():
        for node in tree.body:
            if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
                homes[node.name].append(module)
    assert {name: modules for name, modules in homes.items() if len(modules) > 1 and name not in TWINS} == {}
