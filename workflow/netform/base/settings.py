"""What every part of the config shares. Settings modules import no numerical library, so a run starts quickly."""

import re
import unicodedata
from typing import Annotated

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, StringConstraints, model_validator

from netform.base.errors import suggestion


def fold(name: str) -> str:
    """A column's name without its case and stray spaces."""
    return re.sub(r"[\s_]+", " ", unicodedata.normalize("NFKC", name)).strip().casefold()


def _check_name(name: str) -> str:
    if not re.fullmatch(r"[^\W_][\w.-]{0,79}", name) or name.endswith("."):
        raise ValueError(
            f"{name!r} becomes a file name, so it must start with a letter or digit "
            "and have at most 80 letters, digits, '_', '-' or '.'"
        )
    return name


def _as_list(value: object) -> object:
    return value if isinstance(value, list | tuple) else [value]


Name = Annotated[str, AfterValidator(_check_name)]
Target = Annotated[str, StringConstraints(pattern=r"^[A-Za-z][A-Za-z0-9_]{0,39}$")]
OneOrMany = BeforeValidator(_as_list)
Texts = Annotated[list[str], OneOrMany]


class Settings(BaseModel):
    """A block of the config."""

    # With `defer_build`, a job pays only for the blocks that it reads.
    model_config = ConfigDict(frozen=True, coerce_numbers_to_str=True, allow_inf_nan=False, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _refuse_unknown_keys(cls, block: object) -> object:
        if not isinstance(block, dict):
            return block
        for key in block:
            if key not in cls.model_fields:
                raise ValueError(f"unknown key {key!r}. {suggestion(str(key), cls.model_fields)}")
        # A key left blank in YAML means its default.
        return {key: value for key, value in block.items() if value is not None}
