"""Keys in numbers.tex never depend on order, and TeX finds each under the user's own spelling."""

import re

from netform.content.exhibit import Quoted
from netform.rendering.macros import number_macros

TERMS = [
    "same(性别)",
    "same(宗教)",
    "age[<50]",
    "age[>50]",
    "kin[50% #1]",
    "kin[50[U+0025] #1]",
    "a/b",
    "a b",
    "a  b",
    "$x_&~é",
]
NUMBERS = [Quoted(["analysis", "a", term, "estimate"], str(place)) for place, term in enumerate(TERMS)]


def defined(numbers):
    pairs = re.findall(r"^\\netformdefine\{(.*)\}\{(.*)\}$", number_macros(numbers), re.MULTILINE)
    assert len(dict(pairs)) == len(pairs)
    return dict(pairs)


def test_each_number_has_a_key_of_its_own_in_any_order():
    keys = defined(NUMBERS)
    assert keys == defined(reversed(NUMBERS))
    assert set(keys.values()) == {text for _, text in NUMBERS}
    assert (keys["analysis/a/same(宗教)/estimate"], keys["analysis/a/age[>50]/estimate"]) == ("1", "3")


def test_a_key_with_hyphens_stays_unless_it_could_mean_two_numbers():
    assert defined(NUMBERS[:1])["analysis/a/same(--)/estimate"] == "0"
    assert not [key for key in defined(NUMBERS) if "same(--)" in key]


def test_tex_finds_every_key(compile_tables):
    checks = "".join(
        rf"\ifnum\netform{{{key}}}={number}\relax\else\errmessage{{wrong}}\fi"
        for key, number in defined(NUMBERS).items()
    )
    compile_tables([number_macros(NUMBERS) + checks + " x"])
