"""Which columns of a table hold ΔK and da/dN, and in which units."""

import math
import re
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from models_engine.cracks.table_fit import RATES_OF_METALS, rate_at_10
from specimens.importing.cells.numbers import is_number
from specimens.importing.columns.roles import ask_column
from specimens.importing.files.sheet import Sheet
from specimens.importing.mapping import NO_COLUMN
from specimens.importing.tables import shapes
from specimens.importing.tables.factors import take_factor
from specimens.importing.tables.layout import Layout
from specimens.importing.tables.table import Column, Scope, Table
from specimens.importing.text import fold, listed, plain_signs, quoted, shown, tokens
from specimens.importing.vocabulary import Unit, hints

RATE_ROLES = ("delta_k", "dadn")
Pair = tuple[Column, Column]

_TITLES = {"delta_k": "ΔK", "dadn": "da/dN"}
_KSI_ROOT_INCH = 6.894757293168361 * math.sqrt(0.0254)
_ROOT = r"(?:(?:√|sqrt|root|rt|v)\(?{0}\)?|{0}\(?(?:1/2|0[.,]?5))"
_CYCLE = "cyc[a-z]*|ciclo|zyk[a-z]*|lw|ls|last[a-z]+|周|次"
# In a header such as dadn_mm_cycle, the stroke has become a space.
_A_CYCLE = rf"(?<![a-z]){{}}(?: ?(?:/|per) ?(?:{_CYCLE}|c)| cycle| ?cyc[a-z]* ?-1)(?![a-z])"
# Each unit as a multiple of the stored one, with the ways to write it.
_UNITS = {
    "dadn": {
        Unit("mm/cycle", 1): _A_CYCLE.format("mm"),
        Unit("m/cycle", 1e3): _A_CYCLE.format("m"),
        Unit("in/cycle", 25.4): _A_CYCLE.format("in(?:ch(?:es)?)?"),
        Unit("µm/cycle", 1e-3): _A_CYCLE.format("(?:um|microns?)"),
        Unit("nm/cycle", 1e-6): _A_CYCLE.format("nm"),
    },
    "delta_k": {
        Unit("MPa√mm", math.sqrt(1e-3)): rf"mpa{_ROOT.format('mm')}|n(?:/mm|mm-)\(?(?:3/2|1[.,]?5)",
        Unit("MPa√m", 1): rf"mpa{_ROOT.format('m')}|mn(?:/m|m-)\(?(?:3/2|1[.,]?5)",
        Unit("ksi√in", _KSI_ROOT_INCH): rf"ksi{_ROOT.format('in(?:ch)?')}",
    },
}
_POWER = re.compile(r"(?:10 ?(?:\^|\*\*) ?\(?[+-]?|10-|(?<![a-z])1?e[+-]?)(\d\d?)")
_UNIT_LIKE = re.compile(r"pa|[kp]si|kgf?|√|sqrt|\^")
_OTHER_K = re.compile(r"(?<![a-z])k[ _,]?(?:max|min|op|cl|i?c\b)|th(?:reshold)?\b")
# A K of one moment in the cycle.
_PEAK_K = re.compile(
    r"(?<![a-zδ])k[ _,]?i?[ _,]?(?:max|min|mean|m\b)"
    r"|\b(?:max|min|mean|peak)[a-z.]* (?:stress int|sif|k\b|spannungsint)"
    r"|(?:intensity(?: factor)?|sif),? max|最大应力强度"
)
_K_RANGE = re.compile(r"δ|delta|(?<![a-z])d(?:el)?[ _]?k|range|schwingbreite|peak.to.peak|范围")
_K_AMPLITUDE = re.compile(r"(?<![a-z])k[ _,]?i?[ _,]?a(?:mp|lt)?(?![a-z])|amplitud|alternating|ausschlag")
_STARTS_WITH_A_FACTOR = re.compile(r"(?:2|0[.,]5|1/2|½) ?[x×*·]? ?[Δ∆dDK]")
_TWICE_KA = re.compile(r"^2 ?k")
_OF_BOTH_TIPS = re.compile(r"[dδ] ?\(? ?2 ?[ac] ?\)?[ _/]*[dδ]n|^2 ?d[ac]")
_STATED_RATIO = re.compile(r"(?<![^\W_])R\s*[=:]\s*([+-]?\s*(?:\d+(?:[.,]\d+)?|\.\d+))")
# No metal has a ΔK of this many MPa√m in the middle of a table.
_LARGEST_USUAL_DELTA_K = 80


@lru_cache(maxsize=4096)
def role_of(title: str) -> str:
    """Which of `RATE_ROLES` a header names, if either."""
    if len(title) > 120 or (is_number(title[:12]) and not _STARTS_WITH_A_FACTOR.match(title)):
        return ""
    said = hints(title)
    if "growth_rate" in said or ("intensity" not in said and _written_unit(title, "dadn")):
        return "" if "intensity" in said else "dadn"
    is_intensity = "intensity" in said or _written_unit(title, "delta_k")
    return "delta_k" if is_intensity and not (_OTHER_K.search(fold(title)) or is_a_peak(title)) else ""


def is_a_peak(title: str) -> bool:
    return bool(_PEAK_K.search(fold(title)))


def multiple_in(role: str, column: Column) -> float:
    """How many times ΔK or da/dN the column holds, by its header: 0.5 for ΔK/2, and 2 for d(2a)/dN."""

    def names_it(text: str) -> bool:
        return role_of(text) == role or (role == "delta_k" and bool(_K_AMPLITUDE.search(fold(text))))

    def starts_with_it(text: str) -> bool:
        return names_it(text) and not re.match(r"\W*(?:crack|length|ellip|circ|riss|edge|cant)", fold(text))

    # A power in a unit, as in MPa·m^1/2, is no factor.
    title = re.sub(r"(?<=[mn])\W{0,2}[13][/⁄]2", "0.5", plain_signs(column.meaning or column.title))
    title, factor = take_factor(title, starts_with_it, names_it)
    plain = fold(title)
    if role == "dadn":
        return factor * (2 if _OF_BOTH_TIPS.search(plain) else 1)
    if _K_AMPLITUDE.search(plain) and not _K_RANGE.search(plain) and not _TWICE_KA.match(plain):
        return factor / 2
    return factor


def is_called_both(column: Column) -> bool:
    """Such as "Stress intensity amplitude ΔK", which some authors write for the range."""
    plain = fold(column.meaning or column.title)
    return bool(_K_AMPLITUDE.search(plain) and _K_RANGE.search(plain)) and multiple_in("delta_k", column) == 1


def stated_ratio(text: str) -> float | None:
    """From words such as "R = 0.1"."""
    found = {
        float(one.replace(" ", "").replace(",", ".")) for one in _STATED_RATIO.findall(plain_signs(text))
    }
    return found.pop() if len(found) == 1 else None


@dataclass(frozen=True)
class RateLayout(Layout):
    """A header is a row that names ΔK and da/dN."""

    def _key_columns(self, titles: list[str]) -> tuple[int, int] | None:
        # With a maximum in place of ΔK, it is a table of rates all the same.
        roles = [role_of(title) or ("delta_k" if is_a_peak(title) else "") for title in titles]
        return (roles.index("delta_k"), roles.index("dadn")) if set(RATE_ROLES) <= set(roles) else None

    def tables(self, sheet: Sheet) -> list[Table]:
        """Curves that stand side by side take their names from the row above the header."""
        tables = super().tables(sheet)
        for table in tables:
            named = [column for column in table.columns if role_of(column.title)]
            row = sheet.rows[table.header_row - 2] if (table.header_row or 0) > 1 and table.header_row else []
            names = {place: shown(cell) for place, cell in enumerate(row) if shown(cell)}
            if len(named) > 2 and len(names) > 1 and names.keys() <= {column.index for column in named}:
                for column in (column for column in named if column.index in names):
                    column.meaning, column.title = column.title, f"{names[column.index]}: {column.title}"
                table.above = table.above[:-1]
        return tables


def _named(table: Table, role: str) -> list[Column]:
    """An effective ΔK counts only if there is no other, and so does a multiple such as ΔK/2."""
    found = [c for c in table.columns if c.is_numeric and role_of(c.meaning or c.title) == role]
    found = [column for column in found if not is_effective(column)] or found
    return [column for column in found if multiple_in(role, column) == 1] or found


def is_effective(column: Column) -> bool:
    return any(word.endswith(("eff", "effective")) for word in tokens(column.title))


def names_rates(table: Table) -> bool:
    return all(_named(table, role) for role in RATE_ROLES)


def find_pairs(scope: Scope) -> list[Pair]:
    """The columns of ΔK and of da/dN of each curve. Empty if that must be asked."""
    found = {role: _told_or_named(scope, role) for role in RATE_ROLES}
    intensities, rates = found.values()
    if len(intensities) == len(rates) > 0 and intensities != rates and all(map(_are_alike, found.values())):
        return list(zip(intensities, rates, strict=True))
    ratios = [stated_ratio(column.title) for column in max(intensities, rates, key=len)]
    if min(len(intensities), len(rates)) == 1 and None not in ratios and len(set(ratios)) == len(ratios) > 1:
        return [(intensity, rate) for intensity in intensities for rate in rates]
    for role, columns in found.items():
        if columns[1:]:
            message = f"{listed(list(map(str, columns)))} could each be {_TITLES[role]}. Which is it?"
            ask_column(scope, role, message, columns)
        elif not columns or intensities == rates:
            message = f"No column is recognised as {_TITLES[role]}. Which is it?"
            numeric = sorted(shapes.numeric_columns(scope.table), key=lambda c: _unlikeliness(role, c))
            ask_column(scope, role, message, numeric or None)
    return []


def _told_or_named(scope: Scope, role: str) -> list[Column]:
    if not (told := scope.mapping.columns.get(role)):
        return _named(scope.table, role)
    return [column] if told != NO_COLUMN and (column := scope.table.find(told)) else []


def _are_alike(columns: list[Column]) -> bool:
    """One curve that is given in two units is not two specimens."""
    units = {tuple(_written_unit(column.title, role) for role in RATE_ROLES) for column in columns}
    return len(units - {(None, None)}) < 2


def _unlikeliness(role: str, column: Column) -> float:
    typical = max(abs(float(np.median(column.known_numbers))), 1e-30) if len(column.known_numbers) else 1e-30
    return abs(math.log10(typical) - (1 if role == "delta_k" else -6))


def _written_unit(text: str, role: str) -> Unit | None:
    plain = fold(text).replace("μ", "u").replace("⁄", "/")
    if role == "dadn":
        plain = re.sub(r"[\s_·*^]+", " ", plain)
    else:
        plain = re.sub(r"[\s_·*^{}]|(?<=[a-z])[.-](?=[a-z√])", "", plain)
    return next((unit for unit, spelling in _UNITS[role].items() if re.search(spelling, plain)), None)


def units_of(scope: Scope, pair: Pair) -> tuple[Unit | None, Unit | None]:
    """Of ΔK and of da/dN. One that must be asked about is None."""
    intensity, rate = pair
    of_rate, of_intensity = _stated_unit(scope, "dadn", rate), _stated_unit(scope, "delta_k", intensity)
    names = [unit.name for unit in _UNITS["dadn"]]
    if of_rate is None:
        both = (intensity.numbers > 0) & (rate.numbers > 0)
        if both.any() and rate_at_10(intensity.numbers[both], rate.numbers[both]) < RATES_OF_METALS[0]:
            names.insert(0, names.pop(1))
        message = "The rates have no known unit. Both mm/cycle and m/cycle are usual. Which is it?"
        scope.ask("units.dadn", message, {name: name for name in names}, column=rate)
    if of_intensity is None:
        is_usual = (
            np.median(intensity.known_numbers) < _LARGEST_USUAL_DELTA_K if intensity.is_numeric else True
        )
        is_silent = not _UNIT_LIKE.search(fold(intensity.title)) and "delta_k" not in scope.mapping.units
        if is_usual and is_silent and not (of_rate and of_rate.name.endswith("in/cycle")):
            scope.assume(f"{intensity} gives no unit. It is taken as MPa√m.")
            return Unit("MPa√m", 1), of_rate
        choices = {name: name for name in ("MPa√m", "MPa√mm", "ksi√in")}
        scope.ask("units.delta_k", "ΔK has no known unit. Which is it?", choices, column=intensity)
    return of_intensity, of_rate


def _stated_unit(scope: Scope, role: str, column: Column) -> Unit | None:
    """By the mapping, the header, the headers of the other curves, or the notes above the table."""
    written = _written_unit(column.title, role)
    if told := scope.mapping.units.get(role):
        unit = _written_unit(told, role)
        if unit and written and unit != written:
            scope.warn(
                f"{column} is read in {unit.name}, as you said, although its header says {written.name}."
            )
    elif written:
        unit = written
    else:
        texts = [*(other.title for other in _named(scope.table, role)), *scope.table.above]
        noted = {found: text for text in texts if (found := _written_unit(text, role))}
        unit = (
            next(iter(noted))
            if len(noted) == 1 and not _POWER.search(fold("".join(noted.values())))
            else None
        )
        if unit:
            scope.assume(f"{_TITLES[role]} is in {unit.name}, as {quoted(noted[unit])} says.")
    # Whichever sign the power is written with, it makes small rates into handy numbers.
    power = _POWER.search(fold(column.meaning or column.title))
    if unit and power and role == "dadn" and "logarithm" not in column.header.tags:
        return replace(unit, name=f"1e-{power[1]} {unit.name}", factor=unit.factor / 10 ** int(power[1]))
    return unit
