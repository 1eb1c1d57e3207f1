"""Rules of the layout that import-linter cannot hold."""

from graphlib import TopologicalSorter
from pathlib import Path

import grimp

from striation.own_packages import PACKAGES

ROOT = Path(__file__).parents[1]
MOST_MODULES = 15
LONGEST_TEMPLATE_LINE = 120


def test_no_module_imports_itself_by_any_way_round():
    """import-linter compares siblings. This also sees a circle through a package's own `__init__`."""
    graph = grimp.build_graph("striation", *PACKAGES, cache_dir=None)
    imported = {module: graph.find_modules_directly_imported_by(module) for module in graph.modules}
    assert len(list(TopologicalSorter(imported).static_order())) > 300


def test_no_folder_has_more_modules_than_read_as_a_table_of_contents():
    for package in ("striation", *PACKAGES):
        for marker in (ROOT / package).rglob("__init__.py"):
            assert len(list(marker.parent.glob("[!_]*.py"))) <= MOST_MODULES, marker.parent


def test_the_folders_of_tests_mirror_the_source():
    for test in (ROOT / "tests").rglob("test_*.py"):
        folder = test.parent.relative_to(ROOT / "tests")
        assert folder.parts[:1] == ("system",) or (ROOT / folder).is_dir(), test


def test_no_line_of_a_template_is_too_long_to_read():
    long_lines = [
        f"{template.relative_to(ROOT)}:{number}"
        for template in (ROOT / "templates").rglob("*.html")
        for number, line in enumerate(template.read_text(encoding="utf-8").splitlines(), 1)
        if len(line) > LONGEST_TEMPLATE_LINE
    ]
    assert not long_lines
