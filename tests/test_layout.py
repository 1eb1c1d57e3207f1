"""Rules of the layout that import-linter cannot hold."""

from graphlib import TopologicalSorter
from pathlib import Path

import grimp

from striation.own_packages import PACKAGES

ROOT = Path(__file__).parents[1]
MOST_MODULES = 15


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
