"""The sections that an author may leave out. Page one, warnings, exclusions and checksums always stay."""

SECTIONS = {
    "overlay": "The curves on one chart",
    "conditions": "Material and test conditions",
    "charts": "Each result's main chart",
    "further_charts": "Further charts, such as P-S-N curves",
    "tables": "Design tables",
    "photographs": "Photographs",
    "runs": "Test runs, with date and operator",
    "method": "Appendix: method, parameters and model ranking",
    "checks": "Appendix: statistical checks",
}
DEFAULT_SECTIONS = tuple(name for name in SECTIONS if name not in ("further_charts", "checks"))
