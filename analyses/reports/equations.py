"""The MathML of a model's declaration as Typst mathematics. It is never a user's text."""

from xml.etree.ElementTree import Element, fromstring

_FORMS = {
    "mfrac": "frac({}, {})",
    "msub": "attach({}, br: {})",
    "msup": "attach({}, tr: {})",
    "msubsup": "attach({}, br: {}, tr: {})",
}
_FUNCTIONS = ("lg", "ln", "log", "exp")


def typst_math(mathml: str) -> str:
    return _convert(fromstring(mathml)) if mathml else ""


def _convert(element: Element) -> str:
    parts, text = [_convert(child) for child in element], element.text or ""
    match element.tag:
        case "mrow" if len(element) > 1 and element[0].text in ("(", "[") and element[-1].text in (")", "]"):
            return f"lr({' '.join(parts)})"
        case "math" | "mrow":
            return " ".join(parts)
        case "msqrt":
            return f"sqrt({' '.join(parts)})"
        case tag if tag in _FORMS:
            return _FORMS[tag].format(*parts)
        case "mspace":
            return f"#h({element.attrib['width']})"
        case "mo":
            return " ".join(f"\\{sign}" if sign in "()[]{}/,;|" else sign for sign in text)
        case "mi" if len(text) == 1:
            return f"upright({text})" if element.get("mathvariant") == "normal" else text
        case "mi" if text in _FUNCTIONS:
            return f'class("normal", "{text}")'
        case "mi" | "mn" | "mtext":
            return f'"{text}"'
    raise ValueError(f"A report cannot typeset the MathML element <{element.tag}>.")
