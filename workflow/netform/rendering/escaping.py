"""Any text as LaTeX that prints it literally, with no package loaded."""

import re
import unicodedata

_SYMBOLS = {
    **{char: f"\\{char}" for char in "&%$#_{}"},
    **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "`": r"\textasciigrave{}"},
    **{"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", '"': r"{\ttfamily\char34}"},
    **{"[": "{[}", "*": "{*}", "−": "$-$", "–": "--", "—": "---", "‘": "`", "’": "'", "“": "``", "”": "''"},
    **{"ß": r"\ss{}", "æ": r"\ae{}", "Æ": r"\AE{}", "œ": r"\oe{}", "Œ": r"\OE{}", "ø": r"\o{}", "Ø": r"\O{}"},
    **{"ł": r"\l{}", "Ł": r"\L{}", "ı": r"\i{}", "£": r"\pounds{}", "€": r"\texteuro{}", "°": r"\textdegree{}"},
    **{"×": r"$\times$", "±": r"$\pm$", "≤": r"$\leq$", "≥": r"$\geq$", "∞": r"$\infty$", "²": "$^2$", "…": r"\dots{}"},
    **{char: rf"{{\fontencoding{{T1}}\selectfont {char}}}" for char in "ðÐþÞđĐŋŊ«»ąĄęĘįĮųŲ"},
    **{
        char: f"$\\{name}$"
        for char, name in zip(
            "αβγδθλμρστ",
            ["alpha", "beta", "gamma", "delta", "theta", "lambda", "mu", "rho", "sigma", "tau"],
            strict=True,
        )
    },
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0326\u0327",
        "`'^~=u.\"rHvdcc",
        strict=True,
    )
)


def _character(char: str) -> str:
    if char in _SYMBOLS:
        return _SYMBOLS[char]
    if char.isascii():
        return char if char.isprintable() else ""
    base, *marks = list(unicodedata.normalize("NFD", char))
    if base.isascii() and base.isalpha() and marks and all(mark in _ACCENTS for mark in marks):
        below, above = ([_ACCENTS[mark] for mark in marks if (_ACCENTS[mark] in "dc") == low] for low in (True, False))
        text = r"\i" if base == "i" and above else base
        for accent in above[:1] + below:
            text = f"\\{accent}{{{text}}}"
        for accent in above[1:]:  # TeX cannot stack accents, as Vietnamese does
            lifted = rf"\raise{1.1 if base.isupper() else 0.5}ex\hbox{{\{accent}{{}}}}"
            text = rf"{{\leavevmode\ooalign{{\hidewidth{lifted}\hidewidth\cr {text}}}}}"
        return text
    # pdflatex has no glyph for this; XeLaTeX and LuaLaTeX may.
    return rf"\ifdefined\Umathchar\symbol{{{ord(char)}}}\else{{[}}U+{ord(char):04X}]\fi{{}}"


def escape(text: str) -> str:
    text = re.sub(r"\s+", " ", unicodedata.normalize("NFC", text))
    pieces = [
        _character(char) + ("{}" if char + after in ("--", "''") else "")
        for char, after in zip(text, text[1:] + " ", strict=False)
    ]
    return "".join(pieces)
