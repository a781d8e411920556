"""What a label or a code usually means in a survey: yes, no, no answer or nobody."""

import re

import numpy as np

from netform.base.arrays import Array

# In English, and then in Spanish, Portuguese, French, German, Dutch, Russian, Swahili and Chinese.
_YES = {"yes", "y", "true", "si", "sí", "sim", "oui", "ja", "да", "ndiyo", "ndio", "是"}
_NO = {"no", "n", "false", "none", "never", "não", "nao", "non", "nein", "nee", "нет", "hapana", "否"}
_DENIALS = {"no", "not", "non", "never", "dont", "doesnt", "didnt", "without"}
_NO_ANSWER = re.compile(
    r"((do|does|did) not|dont|doesnt|didnt) (know|remember|answer)( .*)?"
    r"|(refuse|decline)[ds]? to \w+|refused?|refusal|declined|prefers? not to \w+|cant say|cannot say"
    r"|no (answer|response|reply|data)|non ?response|missing( value| data)?|unknown|unsure|not sure"
    r"|skipped|inapplicable"
    r"|not (answered|applicable|ascertained|asked|available|known|recorded|reported|stated)"
    r"|no sabe( .*)?|no (responde|contesta)|não sabe|ne sait pas|refus|weiß nicht|keine angabe|не знаю|不知道"
)
_SHORT_FOR_NO_ANSWER = {"dk", "na", "n a", "nr", "rf", "dk na", "dk nr", "ns nc", "nsp"}  # or Denmark, or Namibia
_NOBODY = {"nobody", "no one", "noone", "none", "nadie", "ninguno", "ninguém", "personne", "niemand", "no friend"}

_LEADING_CODE = re.compile(r"^\W*\d+\W+(?=[^\W\d])")  # as in "1. Yes" and "[2] No"
_USUAL_CODE = re.compile(r"-(9+[6-9]|9|8+|7+|6{2,})|9+[6-9]|8{2,}|7{2,}")  # -9, -99, 98, 999, 888
_SIENA_CODES = (9, 10, 11)  # missing, structural zero and structural one
_FAR_ABOVE = 4  # a rule of thumb: a code is this many times the largest real value


def plain_words(label: str) -> str:
    """In lower case, without punctuation or a code in front."""
    words = _LEADING_CODE.sub("", label.lower()).replace("'", "").replace("’", "")
    return " ".join(re.findall(r"\w+", words))


def says_yes(label: str) -> bool:
    """As in 'Yes' and 'Yes, often'."""
    first_word, _, rest = plain_words(label).partition(" ")
    return first_word in _YES and (rest == "" or first_word == "yes")


def says_no(label: str) -> bool:
    return plain_words(label) in _NO


def denies(label: str) -> bool:
    """As in 'Not a friend', but also in 'Not very close', so it may or may not mean no."""
    return not _DENIALS.isdisjoint(plain_words(label).split())


def is_denial_of(label: str, other: str) -> bool:
    """As 'Not interviewed' is of 'Interviewed'."""
    rest = [word for word in plain_words(label).split() if word not in _DENIALS and word != "a"]
    return denies(label) and rest == plain_words(other).split()


def says_no_answer(label: str, code: str = "", *, among_abbreviations: bool = False) -> bool:
    words = plain_words(label)
    if words in _SHORT_FOR_NO_ANSWER:
        return is_usual_code(code) and not among_abbreviations
    return _NO_ANSWER.fullmatch(words) is not None


def says_nobody(label: str) -> bool:
    return plain_words(label) in _NOBODY


def is_usual_code(text: str) -> bool:
    """Whether surveys often write this number in the place of an answer."""
    return _USUAL_CODE.fullmatch(text) is not None


def odd_values(numbers: Array) -> list[int]:
    """The usual codes that lie far from all of a column's other numbers, as -99 does among ages."""
    distinct = np.unique(numbers[np.isfinite(numbers)])
    outermost = np.union1d(distinct[:3], distinct[-3:])
    codes = [int(value) for value in outermost if value % 1 == 0 and is_usual_code(str(int(value)))]
    others = distinct[~np.isin(distinct, codes)]
    if len(others) == 0:
        return []
    below = [code for code in codes if code < 0 <= others.min()]
    above = [code for code in codes if code > _FAR_ABOVE * max(others.max(), 0)]
    return below + above


def siena_codes(numbers: Array) -> list[int]:
    """RSiena's codes, where all of a column's other numbers are 0 and 1."""
    distinct = set(numbers[np.isfinite(numbers)].tolist())
    if distinct - set(_SIENA_CODES) != {0, 1}:
        return []
    return [code for code in _SIENA_CODES if code in distinct]
