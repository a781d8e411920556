"""Which code pages a text may be in. A few names are too little for statistics, so the user is shown examples."""

import re
from dataclasses import dataclass

_WORD = re.compile(rb"[A-Za-z]*[\x80-\xff][\x40-\x7b\x7d\x7e\x80-\xff]*")  # a double-byte character may end in ASCII
_WORDS_SAMPLED = 200
_MOST_SHOWN = 3
_LEAST_WELL_FORMED = 0.8  # a rule of thumb: the share of words


@dataclass(frozen=True)
class _CodePage:
    name: str
    word: str  # a regex for a well-formed word
    common: str  # letters that are frequent in names and text


_HAN = r"[\x40-\x7e]*[\u4e00-\u9fff·]+[\x40-\x7e]*"
_CODE_PAGES = [
    _CodePage("cp1251", r"[Ѐ-Я]?[а-џґ]+|[Ѐ-Я]+", "аеиноврстлкмияАМИСВО"),
    _CodePage(
        "gbk",
        _HAN,
        "王李张刘陈杨黄赵吴周徐孙马朱胡郭何林高伟芳娜敏静丽强磊军洋勇艳杰娟涛明华平小国文中人大三四五北京上海的",
    ),
    _CodePage("cp950", _HAN, "王李張劉陳楊黃趙吳周林蔡許鄭謝郭洪曾邱廖家志明美淑怡雅俊文華國中人大小台北的"),
    _CodePage(
        "cp932",
        r"[\x40-\x7e]*[\u3040-\u30ff\u4e00-\u9fff々]+[\x40-\x7e]*",
        "田中山本藤佐木井鈴高橋川村野子太郎一美のにはをたとしいんン",
    ),
    _CodePage("cp949", r"[A-Za-z]*[가-힣]+", "김이박최정강조윤장임한오서신권민지수영준현희은성진우호연철미하의는다가"),
    _CodePage("cp1250", r"[A-ZÀ-ſ]?[a-zß-ſ]+|[A-ZÀ-ſ]+", "ąćęłńśźżčřšžěůőűŁŚŻČŠŽ"),
    _CodePage("cp1254", r"[A-ZÀ-ſ]?[a-zß-ſ]+|[A-ZÀ-ſ]+", "çğışöüÇĞİŞÖÜ"),
    _CodePage("cp1257", r"[A-ZÀ-ſ]?[a-zß-ſ]+|[A-ZÀ-ſ]+", "āēīūėįųčšžļņ"),
    _CodePage("cp1253", r"[Ά-Ω]?[ά-ώ]+|[Ά-Ω]+", "αοιετνηςάίέήόρκ"),
    _CodePage("cp1255", r"[א-ת]+", "יוהלארמבש"),
    _CodePage("cp1256", r"[ء-ي]+", "اليمنورحدع"),
    _CodePage("koi8-r", r"[А-ЯЁ]?[а-яё]+|[А-ЯЁ]+", "аеиноврстлкмия"),
]


def likely_code_pages(data: bytes) -> list[tuple[str, str]]:
    """The likeliest first, each with a word as it would read."""
    words = list(dict.fromkeys(_WORD.findall(data)))[:_WORDS_SAMPLED]
    scored = []
    for page in _CODE_PAGES:
        texts = [word.decode(page.name, errors="replace") for word in words]
        well_formed = [text for text in texts if re.fullmatch(page.word, text) and _suits_alphabet(text, page)]
        if not well_formed or len(well_formed) < _LEAST_WELL_FORMED * len(texts):
            continue
        letters = [letter for text in well_formed for letter in text if not letter.isascii()]
        share_common = sum(letter in page.common for letter in letters) / max(len(letters), 1)
        scored.append((share_common, page.name, max(well_formed, key=len)))
    scored.sort(key=lambda entry: -entry[0])
    best = scored[0][0] if scored else 0
    return [(name, word) for share, name, word in scored[:_MOST_SHOWN] if share >= best / 2]


def _suits_alphabet(word: str, page: _CodePage) -> bool:
    """A word in a Latin alphabet has some plain letters. Many Chinese words read as rare Korean syllables."""
    if page.name in ("cp1250", "cp1254", "cp1257"):
        return any(letter.isascii() for letter in word)
    if page.name == "cp949":
        return any(letter in page.common for letter in word)
    return True
