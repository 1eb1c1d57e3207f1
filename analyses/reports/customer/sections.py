"""The sections that an author may leave out. Page one, with its warnings, and the checksums always stay."""

SECTIONS = {
    "overlay": "The curves on one chart",
    "conditions": "Material and test conditions",
    "charts": "Each result's chart",
    "tables": "Design tables",
    "photographs": "Photographs",
    "runs": "Test runs, with date and operator",
    "method": "Appendix: method and model ranking",
    "checks": "Appendix: statistical checks and further charts",
}
DEFAULT_SECTIONS = tuple(name for name in SECTIONS if name != "checks")
