"""Which legacy code page a text is in, from as little as a ship's name.

Each reading of the words is given a cost, roughly in bits, by how unlike writing it is. General
detectors need sentences. Numbers are the same in every page, so a wrong guess only garbles a name.
"""

import re
import unicodedata
from itertools import pairwise

_LETTER, _ODD = 4.5, 12.0
# The accented letters of each language that a page serves.
_WESTERN = "äöåé äöüß æøåé àâçéèêëîïôùûœ áéíóúñü áàâãçéêíóôõú àèéìòù áðéíóúýþæö äöõüšž"
_CENTRAL = "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíľĺňóôŕšťúýž áéíóöőúüű čćđšž ăâîşţ"
_ALPHABETS = {"cp1252": _WESTERN.split(), "cp1250": _CENTRAL.split()}
_CYRILLIC = ("cp1251", "koi8_r", "cp866")
_BY_FREQUENCY = "оаеинтрслвкмдпуяыігзбчйьхжшюцщэфёїєъ"
_VOWELS = "аеиоуыэюяёіїє"
# For each page of ideographs, the standard that sorts them, and the codes of its everyday ones.
_EVERYDAY = {
    "cp949": ("euc_kr", b"", b""),
    "cp932": ("shift_jis", b"\x88\x9f", b"\x98\x72"),
    "gb18030": ("gb2312", b"\xb0\xa1", b"\xd7\xf9"),
    "cp950": ("big5", b"\xa4\x40", b"\xc6\x7e"),
}
_COMMONEST = (
    "一二三大中小上下东東南西北天山水海河江洋湖川港岛島冰氷雪风風云雲日月星光明新长長远遠"
    "国國华華安平和龙龍船舰艦号號丸轮輪破砕极極地型线線表值半宽寬高度站单單位米的是不在有"
)
_SIGNS = "°±²³µ·×–—‘’“”„«»…№©®€£§¼½¾\xa0、。・（）：，\u3000"
# Second bytes read alone, and Central European letters read as Western ones where none could stand.
_UNLIKELY = re.compile(r"[@\\^`{|}~]|ñ(?![aeiouáéíóú])|œ(?![iu])|[aeou]ò|[ìòù]\w")


def code_page(data: bytes) -> str:
    # The second byte of an East Asian character may be any from @ up.
    runs = re.findall(rb"[@-~\x80-\xff]+", data[: 1 << 20])
    words = list(dict.fromkeys(run[:200] for run in runs if not run.isascii()))[:200]
    pages = [*_ALPHABETS, *_CYRILLIC, *_EVERYDAY]
    return min(pages, key=lambda page: _cost(b" ".join(words), page))


def _cost(sample: bytes, page: str) -> float:
    text = sample.decode(page, errors="replace")
    words = re.findall(r"[^\W\d_²³µ¼½¾]+", text)
    signs = re.sub(r"[^\W\d_²³µ¼½¾]| ", "", text)
    cost = sum(7 if sign in _SIGNS or sign.isascii() else 2 * _ODD for sign in signs)
    cost += 5 * len(_UNLIKELY.findall(text.lower()))
    cost += _ODD * len(re.findall(r"[^\W\d_][°±²³¹©®£§¼½¾×«»][^\W\d_]", text))
    for word in words:
        cost += _LETTER * sum(map(str.isascii, word))
        if page not in _EVERYDAY and not (word.isupper() or word[1:] == word[1:].lower()):
            cost += 0 if word.isascii() else _ODD
        if page not in _ALPHABETS:
            cost += _ODD * sum(a.isascii() != b.isascii() for a, b in pairwise(word))
    foreign = re.findall(r"[^\x00-\x7f]+", " ".join(words).lower())
    if page in _ALPHABETS:
        letters = "".join(foreign)
        strays = min(sum(c not in alphabet for c in letters) for alphabet in _ALPHABETS[page])
        crowded = sum(max(len(run) - 2, 0) for run in foreign)
        bare = sum(len(word) > 1 and not re.search("[A-Za-z]", word) for word in words)
        return cost + 5 * len(letters) + 6 * strays + _ODD * (crowded + bare)
    if page in _CYRILLIC:
        return cost + sum(map(_cyrillic, foreign)) + (0 if page == "cp1251" else 4)
    return cost + sum(_east_asian(letter, page) for letter in "".join(foreign))


def _cyrillic(word: str) -> float:
    ranks = [_BY_FREQUENCY.find(letter) for letter in word]
    cost = sum(3.2 + 0.14 * rank if rank >= 0 else _ODD for rank in ranks)
    unspoken = re.findall(
        rf"^[ьъый]|[{_VOWELS}][ьъы]|[^{_VOWELS}ьъ]й|[{_VOWELS}]{{3}}|[^{_VOWELS}ь]{{4}}", word
    )
    alternations = sum((a in _VOWELS) != (b in _VOWELS) for a, b in pairwise(word))
    lone_letter = 2 if len(word) < 2 else 0
    return cost + 8 * len(unspoken) + 0.5 * (len(word) - 1) - 1.2 * alternations + lone_letter


def _east_asian(letter: str, page: str) -> float:
    standard, first, last = _EVERYDAY[page]
    code = letter.encode(standard, errors="ignore")
    if len(code) != 2:
        return 2 * _ODD
    if "가" <= letter <= "힣":
        # Plain consonants, vowels and endings make up most syllables.
        plain = unicodedata.normalize("NFD", "각난달람맙방새어제쳐토푸흐히")
        return 8.5 + 3 * sum(part not in plain for part in unicodedata.normalize("NFD", letter))
    if "ぁ" <= letter <= "ー":
        return 7 if page == "cp932" else _ODD
    if letter in _COMMONEST and first:
        return 8
    return _ODD if first <= code <= last else 1.5 * _ODD
