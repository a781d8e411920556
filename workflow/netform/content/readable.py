"""The readable form of a label in LaTeX. pylatexenc parses it and knows the symbols; this keeps the styles too."""

import re
from dataclasses import replace

from pylatexenc import latex2text, latexwalker, macrospec

from netform.content.marked import Run, Script

_ITALIC = ("emph", "textit", "mathit", "textsl")
_BOLD = ("textbf", "mathbf", "boldsymbol", "bm")
_UPRIGHT = ("text", "textrm", "mathrm", "operatorname", "mbox", "textup", "textsc", "texttt", "textsf", "mathsf")
_SCRIPTS: dict[str, Script] = {"_": "subscript", "^": "superscript"}
_TEXT_SCRIPTS: dict[str, Script] = {"textsubscript": "subscript", "textsuperscript": "superscript"}
_ONLY_SIZES = ("left", "right", "big", "Big", "bigl", "bigr", "displaystyle", "small", "footnotesize", "!", "-")
_OWN_SYMBOLS = {"lvert": "|", "rvert": "|", "lVert": "‖", "rVert": "‖", "prime": "′"}
_ENDS_A_CELL = re.compile(r"[&%#]")
_ESCAPED = re.compile(r"\\.")


def readable_runs(source: str) -> tuple[Run, ...]:
    """Raises ValueError for what would break the table around it."""
    _check(source)
    commands = latexwalker.get_default_latex_context_db()
    with_one_argument = [macrospec.MacroSpec(name, "{") for name in (*_ITALIC, *_BOLD, *_UPRIGHT, *_TEXT_SCRIPTS)]
    commands.add_context_category("styles", macros=with_one_argument, prepend=True)
    try:
        nodes, _, _ = latexwalker.LatexWalker(source, commands, tolerant_parsing=False).get_latex_nodes()
    except latexwalker.LatexWalkerError:
        raise ValueError("this is not valid LaTeX; a brace, a $ or an argument may be missing") from None
    return tuple(_merged(_runs(nodes, Run(""), in_math=False)))


def _check(source: str) -> None:
    if not source.isprintable() or "\\\\" in source:
        raise ValueError("LaTeX must be on one line, in single quotes, and with single backslashes: '$\\beta$'")
    bare = _ESCAPED.sub("", source)
    if found := _ENDS_A_CELL.search(bare):
        raise ValueError(f"in LaTeX, write \\{found[0]} for {found[0]}")
    if bare.count("$") % 2 or bare.count("{") != bare.count("}") or bare.endswith("\\"):
        raise ValueError("this is not valid LaTeX; a brace or a $ is missing, or it ends in a backslash")


def _runs(nodes: list[latexwalker.LatexNode], style: Run, in_math: bool) -> list[Run]:
    """`style` is a run without text."""
    runs: list[Run] = []
    next_style = style  # after _ or ^, the next item is a script
    for item in _items(nodes):
        if isinstance(item, str) and item in _SCRIPTS:
            if not in_math:
                raise ValueError(f"in LaTeX, {item} belongs between $ signs. For an underscore, write \\_")
            next_style = replace(style, script=_SCRIPTS[item])
        elif item != " " or next_style is style:
            runs += _runs_of_item(item, next_style, in_math)
            next_style = style
    if next_style is not style:
        raise ValueError("this is not valid LaTeX; nothing follows a _ or a ^")
    return runs


def _items(nodes: list[latexwalker.LatexNode]) -> list[str | latexwalker.LatexNode]:
    """Single characters, commands and groups."""
    items: list[str | latexwalker.LatexNode] = []
    for node in nodes:
        items += list(node.chars) if isinstance(node, latexwalker.LatexCharsNode) else [node]
    return items


def _runs_of_item(item: str | latexwalker.LatexNode, style: Run, in_math: bool) -> list[Run]:
    if isinstance(item, str):
        if in_math:
            return [replace(style, text=item.replace("-", "−"), italic=item.isalpha())]
        return [replace(style, text=item)]
    if isinstance(item, latexwalker.LatexMathNode):
        return _runs(item.nodelist, style, in_math=True)
    if isinstance(item, latexwalker.LatexGroupNode):
        return _runs(item.nodelist, style, in_math)
    if isinstance(item, latexwalker.LatexMacroNode):
        return _runs_of_command(item, style, in_math)
    return [replace(style, text=latex2text.LatexNodes2Text().node_to_text(item))]


def _runs_of_command(command: latexwalker.LatexMacroNode, style: Run, in_math: bool) -> list[Run]:
    name = command.macroname
    arguments = [node for node in command.nodeargd.argnlist if node] if command.nodeargd else []
    if name in _ITALIC:
        return _runs(arguments, replace(style, italic=True), in_math)
    if name in _BOLD:
        return _runs(arguments, replace(style, bold=True), in_math)
    if name in _UPRIGHT:
        return [replace(run, italic=False) for run in _runs(arguments, style, in_math and name.startswith("math"))]
    if name in _TEXT_SCRIPTS:
        return _runs(arguments, replace(style, script=_TEXT_SCRIPTS[name]), in_math)
    if name == "frac":
        above, below = (_in_parentheses(_runs([each], style, in_math), style) for each in arguments)
        return [*above, replace(style, text="/"), *below]
    if name in _ONLY_SIZES:
        return []
    if name in _OWN_SYMBOLS:
        return [replace(style, text=_OWN_SYMBOLS[name])]
    symbol = latex2text.LatexNodes2Text().node_to_text(command)
    if not symbol:  # one of the user's own commands, perhaps, which stays as it was written
        return [replace(style, text=command.latex_verbatim())]
    is_a_letter = len(symbol) == 1 and symbol.isalpha()
    if in_math and not is_a_letter:  # an operator keeps the space that was typed after it
        symbol += command.macro_post_space
    return [replace(style, text=symbol)]


def _in_parentheses(runs: list[Run], style: Run) -> list[Run]:
    """If they are more than one name or number."""
    if "".join(run.text for run in runs).isalnum():
        return runs
    return [replace(style, text="("), *runs, replace(style, text=")")]


def _merged(runs: list[Run]) -> list[Run]:
    """A script is one run, so that plain text can say where it ends."""
    merged: list[Run] = []
    for run in runs:
        last = merged[-1] if merged else None
        if last and last.script == run.script and (run.script or (last.italic, last.bold) == (run.italic, run.bold)):
            merged[-1] = replace(last, text=last.text + run.text)
        else:
            merged.append(run)
    return merged
