"""Simulated files that grow, are sorted, edited and cut, held against what the lab really did."""

import math
import random
from dataclasses import replace

import pytest

from analyses.services.uploads.matching import compare
from analyses.services.uploads.stored_runs import of_row
from specimens.importing import RunRow

NO_DETAILS = {"extra": {}}


def specimens(generator, numbers, labelled, digits):
    """Lives are rounded, so that replicates are often equal."""
    rows = []
    for number in numbers:
        load = generator.choice([400, 340, 290, 250])
        life = float(f"{10 ** generator.gauss(25 - 8 * math.log10(load), 0.2):.{digits}g}")
        rows.append(RunRow(number, f"S{number}" if labelled else "", load, min(life, 5e5), life > 5e5))
    return rows


def against(rows, stored_rows):
    stored = [
        replace(of_row(row, 1), label=row.label or str(place), specimen=NO_DETAILS)
        for place, row in enumerate(stored_rows, 1)
    ]
    return compare([of_row(row, 1) for row in rows], stored, None)


each_habit = pytest.mark.parametrize(("labelled", "digits"), [(True, 2), (False, 2), (False, 6)])


@each_habit
def test_a_grown_file_adds_just_its_new_rows_in_any_order(labelled, digits):
    generator = random.Random(1)
    for _ in range(300):
        old = specimens(generator, range(generator.randint(6, 30)), labelled, digits)
        new = specimens(generator, range(100, 100 + generator.randint(0, 12)), labelled, digits)
        found = against(generator.sample(old + new, len(old + new)), old)
        assert found.doubtful or (len(found.same), len(found.new), found.changed) == (len(old), len(new), [])


@each_habit
def test_a_file_of_new_specimens_loses_none_unasked(labelled, digits):
    generator = random.Random(2)
    for _ in range(300):
        old = specimens(generator, range(generator.randint(6, 30)), labelled, digits)
        new = specimens(generator, range(100, 100 + generator.randint(1, 12)), labelled, digits)
        found = against(new, old)
        assert len(found.new) == len(new), (old, new)


@each_habit
def test_an_edited_life_is_never_stored_beside_the_old_one_unasked(labelled, digits):
    generator = random.Random(3)
    for _ in range(300):
        old = specimens(generator, range(generator.randint(8, 30)), labelled, digits)
        place = generator.randrange(len(old))
        edited = replace(old[place], cycles=old[place].cycles + 7, runout=False)
        found = against([*old[:place], edited, *old[place + 1 :]], old)
        assert found.doubtful or ([change.given.row for change in found.changed], found.new) == ([edited], [])
