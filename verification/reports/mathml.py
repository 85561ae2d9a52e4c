"""LaTeX as MathML, which browsers typeset without a script or a download.

latex2mathml passes markup inside ``\\text`` through, and turns ``\\href`` and ``\\style`` into attributes.
So its tree is written out here, with known tags and attributes alone and all text escaped.
"""

import re
import unicodedata
from contextlib import suppress
from xml.etree.ElementTree import Element

from latex2mathml.converter import convert_to_element
from markupsafe import Markup, escape

_TOKENS = {"mi", "mn", "mo", "mtext", "mspace"}
_LAYOUT = {"mrow", "msqrt", "mstyle", "mpadded", "mphantom", "mtable", "mtr", "mtd"}
#: The tags that need a fixed number of children.
_ARITY = dict.fromkeys(("mfrac", "mroot", "msub", "msup", "munder", "mover"), 2) | {
    "msubsup": 3,
    "munderover": 3,
}
_ATTRIBUTES = {
    *("accent", "columnalign", "displaystyle", "form", "linethickness", "lspace", "maxsize", "minsize"),
    *("movablelimits", "rspace", "scriptlevel", "stretchy", "width"),
}
_VARIANTS = {"bold", "bold-italic", "double-struck", "fraktur", "script", "sans-serif", "monospace"}
_SYMBOLS = "⟨⟩‖|/⌊⌋⌈⌉∇∂"
_MULTILINE = re.compile(r"\\(begin|end)\{(aligned|align\*?|gathered|gather\*?|split|equation\*?)\}")
_PIECES = re.compile(r"\\\\(?:\[[\d.]+[a-z]{2}\])?|\\[a-zA-Z]+|\\.|.", re.DOTALL)


def typeset(latex: str) -> Markup | None:
    """Return one ``<math>`` for each line of `latex`, or None if it is empty or cannot be typeset."""
    try:
        lines = [_element(convert_to_element(line, display="block")[0]) for line in _lines(latex)]
    except Exception:  # latex2mathml has a dozen exceptions with no common base, and lets others through.
        return None
    return Markup("".join(f'<math display="block">{line}</math>' for line in lines)) or None


def _lines(latex: str) -> list[str]:
    """Split at each ``\\\\`` outside braces and environments, and drop the marks of alignment there."""
    lines, depth = [""], 0
    for piece in _PIECES.findall(_MULTILINE.sub("", latex.strip().strip("$"))):
        depth += (piece in ("{", r"\begin", r"\left")) - (piece in ("}", r"\end", r"\right"))
        if depth == 0 and piece.startswith("\\\\"):
            lines.append("")
        elif depth or piece != "&":
            lines[-1] += piece
    if depth:
        raise ValueError("unbalanced")
    return [line for line in lines if line.strip()]


def _element(element: Element, script: bool = False) -> str:
    tag, text = element.tag, re.sub(r"&#x([0-9A-Fa-f]+);", lambda m: chr(int(m[1], 16)), element.text or "")
    if tag in _TOKENS:
        known = tag == "mtext" or not re.match(r"\\[a-zA-Z]", text)
    else:
        known = tag in _LAYOUT or _ARITY.get(tag) == len(element)
    if not known:
        raise ValueError(f"cannot typeset {text or tag}")
    attributes = {name: value for name, value in element.items() if name in _ATTRIBUTES}
    if text in ("⟹", "⟸", "⟺"):
        tag = "mo"
    variant = element.get("mathvariant")
    if variant in _VARIANTS:
        text = "".join(_styled(letter, variant) for letter in text)
    if tag == "mi" and (variant == "normal" or text in _SYMBOLS):
        attributes["mathvariant"] = "normal"
    if tag == "mo" and text.isalpha():
        # Browsers space a name such as min like a relation. TeX gives it a thin space, and none in a script.
        attributes |= dict.fromkeys(("lspace", "rspace"), "0" if script else "0.15em")
    elif tag == "mo" and text in _SYMBOLS:
        attributes |= {"lspace": "0", "rspace": "0"}
    if tag == "mover" and element[1].tag == "mo":
        attributes["accent"] = "true"
    scripts = tag in _ARITY and tag != "mfrac"
    children = (_element(child, script or (scripts and index > 0)) for index, child in enumerate(element))
    pairs = "".join(f' {name}="{escape(value)}"' for name, value in attributes.items())
    return f"<{tag}{pairs}>{escape(text)}{''.join(children)}</{tag}>"


def _styled(letter: str, variant: str) -> str:
    """Return the Unicode letter for a ``mathvariant``, an attribute that MathML Core does not honour."""
    name = unicodedata.name(letter, "").replace("LATIN ", "").replace("GREEK ", "").replace("LETTER ", "")
    for prefix in ("MATHEMATICAL ", ""):
        with suppress(KeyError):
            return unicodedata.lookup(f"{prefix}{variant.upper().replace('-ITALIC', ' ITALIC')} {name}")
    return letter
