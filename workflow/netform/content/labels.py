"""A label in the config: plain text, or `{latex: ...}`."""

from typing import Annotated

from pydantic import BeforeValidator, PlainSerializer, ValidatorFunctionWrapHandler, WrapValidator

from netform.content.marked import Latex, Marked, Run


def _as_label(value: object, as_text: ValidatorFunctionWrapHandler) -> str:
    if isinstance(value, Marked):
        return value
    if not isinstance(value, dict):
        return as_text(value)
    if "latex" not in value or value.keys() - {"latex", "text"}:
        raise ValueError("a label is a text, or else {latex: '...'}, which may also have a `text` for HTML and Word")
    from netform.content.readable import readable_runs  # only a study with such a label waits for its parser

    source = as_text(value["latex"])
    runs = readable_runs(source)  # which also checks it
    if value.get("text") is not None:
        return _Stated(Latex(source, (Run(as_text(value["text"])),)))
    return Marked(Latex(source, runs))


class _Stated(Marked):
    """Its readable form is the user's own."""


def _as_written(label: str) -> str | dict[str, str]:
    if not isinstance(label, Marked):
        return label
    (latex,) = label.pieces
    assert isinstance(latex, Latex)
    if isinstance(label, _Stated):
        return {"latex": latex.source, "text": str(latex)}
    return {"latex": latex.source}


def _truth_in_words(value: object) -> object:
    """A config is read as text, so only a Python caller can give a truth value."""
    if isinstance(value, bool):
        return "Yes" if value else "No"
    return "" if value is None else value


Label = Annotated[str, WrapValidator(_as_label), PlainSerializer(_as_written)]
Cell = Annotated[Label, BeforeValidator(_truth_in_words)]
