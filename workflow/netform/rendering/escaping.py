"""Any text as LaTeX that prints it literally, with no package loaded."""

import re
import unicodedata

from netform.content.marked import Latex, pieces_of


def _greek_name(letter: str) -> str:
    name = unicodedata.name(letter).split()[-1].lower().replace("lamda", "lambda")
    return name.capitalize() if letter.isupper() else name


_SYMBOLS = {
    **{char: f"\\{char}" for char in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "`": r"\textasciigrave{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", '"': r"{\ttfamily\char34}"},
    **{"[": "{[}", "*": "{*}", "−": "$-$", "–": "--", "—": "---", "‘": "`", "’": "'", "“": "``", "”": "''"},
    **{"ß": r"\ss{}", "æ": r"\ae{}", "Æ": r"\AE{}", "œ": r"\oe{}", "Œ": r"\OE{}", "ø": r"\o{}", "Ø": r"\O{}"},
    **{"ł": r"\l{}", "Ł": r"\L{}", "ı": r"\i{}", "£": r"\pounds{}", "€": r"\texteuro{}", "°": r"\textdegree{}"},
    **{"×": r"$\times$", "±": r"$\pm$", "≤": r"$\leq$", "≥": r"$\geq$", "∞": r"$\infty$", "…": r"\dots{}"},
    **{char: rf"{{\fontencoding{{T1}}\selectfont {char}}}" for char in "ðÐþÞđĐŋŊ«»ąĄęĘįĮųŲ"},
    **{char: f"$\\{_greek_name(char)}$" for char in "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ"},
    **{char: f"$_{digit}$" for digit, char in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{char: f"$^{digit}$" for digit, char in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    **{"→": r"$\rightarrow$", "≠": r"$\neq$", "·": r"$\cdot$"},
}
# Unicode's combining marks, and TeX's command for each.
_ACCENTS_ABOVE = {
    "\N{COMBINING GRAVE ACCENT}": "`",
    "\N{COMBINING ACUTE ACCENT}": "'",
    "\N{COMBINING CIRCUMFLEX ACCENT}": "^",
    "\N{COMBINING TILDE}": "~",
    "\N{COMBINING MACRON}": "=",
    "\N{COMBINING BREVE}": "u",
    "\N{COMBINING DOT ABOVE}": ".",
    "\N{COMBINING DIAERESIS}": '"',
    "\N{COMBINING RING ABOVE}": "r",
    "\N{COMBINING DOUBLE ACUTE ACCENT}": "H",
    "\N{COMBINING CARON}": "v",
}
_ACCENTS_BELOW = {"\N{COMBINING DOT BELOW}": "d", "\N{COMBINING COMMA BELOW}": "c", "\N{COMBINING CEDILLA}": "c"}
_LIGATURES = ("--", "''")  # TeX would join these into a dash and a quotation mark


def typeset(text: str) -> str:
    """What the user has marked as LaTeX stays as it is, and the rest is escaped."""
    return "".join(f"{{{piece.source}}}" if isinstance(piece, Latex) else escape(piece) for piece in pieces_of(text))


def escape(text: str) -> str:
    text = re.sub(r"\s+", " ", unicodedata.normalize("NFC", text))
    pieces = []
    for place, char in enumerate(text):
        pieces.append(_character(char))
        if text.startswith(_LIGATURES, place):
            pieces.append("{}")
    return "".join(pieces)


def _character(char: str) -> str:
    if char in _SYMBOLS:
        return _SYMBOLS[char]
    if char.isascii():
        return char if char.isprintable() else ""
    letter, *marks = list(unicodedata.normalize("NFD", char))
    has_known_accents = bool(marks) and all(mark in _ACCENTS_ABOVE or mark in _ACCENTS_BELOW for mark in marks)
    if letter.isascii() and letter.isalpha() and has_known_accents:
        return _accented(letter, marks)
    # pdflatex has no glyph for this; XeLaTeX and LuaLaTeX may.
    return rf"\ifdefined\Umathchar\symbol{{{ord(char)}}}\else{{[}}U+{ord(char):04X}]\fi{{}}"


def _accented(letter: str, marks: list[str]) -> str:
    above = [_ACCENTS_ABOVE[mark] for mark in marks if mark in _ACCENTS_ABOVE]
    below = [_ACCENTS_BELOW[mark] for mark in marks if mark in _ACCENTS_BELOW]
    text = r"\i" if letter == "i" and above else letter  # without its dot
    for accent in above[:1] + below:
        text = f"\\{accent}{{{text}}}"
    for accent in above[1:]:  # TeX cannot stack accents, as Vietnamese does
        height = 1.1 if letter.isupper() else 0.5
        lifted = rf"\raise{height}ex\hbox{{\{accent}{{}}}}"
        text = rf"{{\leavevmode\ooalign{{\hidewidth{lifted}\hidewidth\cr {text}}}}}"
    return text
