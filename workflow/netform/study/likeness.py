"""`like`: an analysis that copies another, and states only what differs."""

from netform.base.errors import MisplacedError, suggestion
from netform.models.registry import MODELS
from netform.study.config_file import PlainConfig

_EITHER_OR = {"wave": "waves", "waves": "wave"}  # to give one drops the other
# Keys that tune one estimator. With another model, they are left behind; any other key must fit that model too.
_TUNING = (
    "small_sample",
    "partners",
    "near",
    "max_stored_terms",
    "bias_correction",
    "draws",
    "firth",
    "widths",
    "goodness_of_fit",
)


def with_copies(blocks: object) -> object:
    """The config's analyses, each with all its keys."""
    if not isinstance(blocks, dict):
        return blocks  # for pydantic to refuse
    whole: dict[str, object] = {}
    for name in blocks:
        # Those that it rests on are completed first.
        chain = [name]
        while chain[-1] not in whole and (original := _original_of(chain[-1], blocks)) is not None:
            if original in chain:
                raise MisplacedError((name, "like"), f"goes round in a circle, through {original!r}")
            chain.append(original)
        for each in reversed(chain):
            if each not in whole:
                original = _original_of(each, blocks)
                whole[each] = blocks[each] if original is None else _copy(each, blocks[each], whole[original])
    return {name: whole[name] for name in blocks}


def _original_of(name: str, blocks: PlainConfig) -> str | None:
    block = blocks[name]
    if not isinstance(block, dict) or "like" not in block:
        return None
    original = str(block["like"])
    if original not in blocks:
        others = [other for other in blocks if other != name]
        raise MisplacedError((name, "like"), f"no analysis {original!r}. {suggestion(original, others)}")
    return original


def _copy(name: str, own: PlainConfig, original: object) -> object:
    """A key of its own takes the place of the original's, and a blank one removes it. Only `labels` are merged."""
    if not isinstance(original, dict):
        return original
    inherited = {key: value for key, value in original.items() if key != "label" and _EITHER_OR.get(key) not in own}
    block = {key: value for key, value in (inherited | own).items() if value is not None}
    if isinstance(own.get("labels"), dict) and isinstance(original.get("labels"), dict):
        block["labels"] = original["labels"] | own["labels"]
    del block["like"]
    _change_terms(name, block)

    model = MODELS.get(str(block.get("model")))
    if model and block["model"] != original.get("model"):
        for key in [key for key in block if key not in model.model_fields and key not in own]:
            if key not in _TUNING:
                problem = (
                    f"it copies `{key}`, which {block['model']} does not take. To leave it out, write `{key}: null`"
                )
                raise MisplacedError((name, "like"), problem)
            del block[key]
    return block


def _change_terms(name: str, block: PlainConfig) -> None:
    added = _as_list(block.pop("add_terms", []))
    dropped = _as_list(block.pop("drop_terms", []))
    if not (added or dropped):
        return
    terms = _as_list(block.get("terms", []))
    for term in dropped:
        if term not in terms:
            raise MisplacedError((name, "drop_terms"), f"it copies no term {term!r}. {suggestion(str(term), terms)}")
    block["terms"] = [term for term in terms if term not in dropped] + added


def _as_list(value: object) -> list[object]:
    return list(value) if isinstance(value, list | tuple) else [value]
