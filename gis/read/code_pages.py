"""Judges how much some text, decoded by a legacy code page, looks like names and addresses in a real language.

No library for this comes with QGIS. Each score is the mean over the text's bytes outside ASCII, from -1 to 1.
"""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from functools import lru_cache
from typing import NamedTuple


class _Script(NamedTuple):
    """An East Asian code page: the ranges of its everyday characters, and those that lists of shops are full of."""

    everyday: tuple[tuple[int, int], ...]
    frequent: str


_SIMPLIFIED = (
    "店市超商便利烟酒行部卖小路街道区县省号楼村镇乡门户客名称地址电话编经纬度需求量订货线中大东西南北山海河江城新华"
    "公司有限食品副百家园花场广心金龙王李张刘陈杨黄赵周吴孙记零售合计数重备注日期时间坐标一二三四五平安兴福和生"
)
_TRADITIONAL = (
    "店市超商便利菸酒行部賣小路街道區縣號樓村鎮鄉門戶客名稱地址電話編經緯度需求量訂貨線中大東西南北山海河江城新華"
    "公司有限食品百家園花場廣心金龍王李張劉陳楊黃林吳台臺段巷弄里全聯合計數重備註日期時間座標一二三四五平安興福和生"
)
_JAPANESE = "店舗名商経緯度都道府県市区町村丁目番号東西南北京大阪本中山川田屋株式会社住所電話需要量数駅前新橋野原酒"
_KOREAN = (
    "상호위경도가게점마트편의슈퍼시구동로길번지주소명이름수요량전화고객서울부산대인천광남북강중리스아신한국식당"
    "매장업체코드역원정사나다라바자하우제성일유미김박최"
)
_SCRIPTS = {
    "gb18030": _Script(((0xA1A1, 0xA3FE), (0xB0A1, 0xD7FE)), _SIMPLIFIED + _TRADITIONAL),
    "cp950": _Script(((0xA140, 0xA2FE), (0xA440, 0xC67E)), _TRADITIONAL),
    "cp932": _Script(((0x8140, 0x8396), (0x889F, 0x9872)), _JAPANESE + "".join(map(chr, range(0x3041, 0x30FD)))),
    "cp949": _Script(((0xA1A1, 0xA3FE), (0xB0A1, 0xC8FE)), _KOREAN),
}
_WESTERN = (
    "äöüßéëï",
    "éèêëàâçîïôûùœ",
    "áéíóúñüºª",
    "ãáàâçéêíóôúºª",
    "àèéìòù",
    "åæøé",
    "åäöéšž",
    "àçèéíïòóú",
)
_CENTRAL = ("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíľňóôšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž")
# The letters beyond ASCII of each language that a Latin code page serves.
_LATIN = {
    "cp1252": _WESTERN,
    "cp1250": _CENTRAL,
    "cp1254": ("çğıi̇öşüâ",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž"),
    "cp850": _WESTERN,
    "mac-roman": _WESTERN,
}
# The commonest letters of other alphabets.
_ALPHABETS = {
    "cp1251": "оеаинтсрвлкмдпуягзб",
    "cp866": "оеаинтсрвлкмдпуягзб",
    "koi8-r": "оеаинтсрвлкмдпуягзб",
    "cp1253": "αοιετσνηυρπκμλςάέίόή",
    "cp1255": "יוהלארתמבשנקםדעחפן",
    "cp1256": "اليمونرتبةعدس",
    "cp874": "านรอกเงมยลวดทสตะิีั่้",
}
# Where scores are level, the earlier one wins.
CODE_PAGES = (
    "cp1252",
    *_SCRIPTS,
    "cp1250",
    "cp1251",
    "cp1254",
    "cp1257",
    "cp1253",
    "cp1255",
    "cp1256",
    "cp874",
    "cp850",
    "mac-roman",
    "cp866",
    "koi8-r",
)
_RARE = ("cp850", "mac-roman", "cp1256", "cp874")
_PUNCTUATION = "\u00a0°–—‘’‚“”„«»€£№´·…®™©§²³½×"
_WORD = re.compile(rf"[^\x00-@\[-`{{-\x7f{_PUNCTUATION}]+")
_SIGN_IN_A_WORD = re.compile(r"(?<=[^\W\d_])[°‚„«€£№®™©§½×…](?=[^\W\d_])|[£€§©½×³²](?=[^\W\d_])")
_BESIDE_LATIN = re.compile(r"(?<=[a-z])[^\x00-\x7f]|(?<![^\x00-\x7f])[^\x00-\x7f](?=[a-z])")


def likelihood(text: str, codec: str) -> float:
    if codec in _SCRIPTS:
        return _east_asian(text, codec)
    words = Counter(word for word in _WORD.findall(text) if not word.isascii())
    misplaced = len(_SIGN_IN_A_WORD.findall(text))
    signs = 0.7 * (sum(map(text.count, _PUNCTUATION)) - misplaced) - misplaced
    if codec in _LATIN:
        letters = max(_latin(words, language, codec) for language in _LATIN[codec])
    else:
        letters = sum(count * _alphabetic(word, _ALPHABETS[codec]) for word, count in words.items())
    return (letters + signs) / max(_beyond_ascii(text), 1) - 0.08 * (codec in _RARE)


def _beyond_ascii(text: str) -> int:
    return len(text) - len(text.encode("ascii", "ignore"))


def _east_asian(text: str, codec: str) -> float:
    counts = Counter(character for character in text if not character.isascii())
    total = sum(count * _commonness(character, codec) for character, count in counts.items())
    # An accented letter and the one after it often make a valid character, in the middle of a word.
    return (total - 1.2 * len(_BESIDE_LATIN.findall(text))) / max(sum(counts.values()), 1)


@lru_cache(20_000)
def _commonness(character: str, codec: str) -> float:
    if character in _SCRIPTS[codec].frequent:
        return 1.0
    if _is_everyday(character, codec):
        return 0.65
    if codec == "gb18030" and _is_everyday(character, "cp950"):
        return 0.35
    if codec == "cp932" and "\uff66" <= character <= "\uff9f":
        return 0.25
    return 0.0 if unicodedata.category(character)[0] in "LPZ" else -1.0


def _is_everyday(character: str, codec: str) -> bool:
    data = character.encode(codec, "ignore")
    if len(data) != 2 or (codec in ("gb18030", "cp949") and data[1] < 0xA1):
        return False
    return any(low <= int.from_bytes(data, "big") <= high for low, high in _SCRIPTS[codec].everyday)


def _has_usual_case(word: str) -> bool:
    return word[1:] == word[1:].lower() or word.replace("ß", "") == word.replace("ß", "").upper()


def _latin(words: Counter[str], language: str, codec: str) -> float:
    total = 0.0
    for word, count in words.items():
        # Portuguese has its õ only before an e. Any other is a Hungarian ő.
        word = word.replace("õe", "ãe").replace("ÕE", "ÃE") if codec == "cp1252" else word
        accented = [letter for letter in word if not letter.isascii()]
        letters = set("".join(accented).lower())
        # Western lists mix their languages, though not within a word.
        foreign = 0.88 if codec == "cp1252" and any(letters <= set(other) for other in _WESTERN) else 0.1
        if not word.isalpha():
            score = -1.0 * len(accented)
        elif len(accented) == len(word) > 1 or len(accented) > 0.75 * len(word) > 1:
            score = 0.0
        else:
            score = sum(0.9 if each in language else foreign for each in map(str.lower, accented))
            score *= 1 if _has_usual_case(word) else 0.5
        total += count * score
    return total


def _alphabetic(word: str, commonest: str) -> float:
    length = _beyond_ascii(word)
    if length < len(word) or any(unicodedata.category(letter)[0] not in "LM" for letter in word):
        return -0.5 * length
    score = sum(0.9 if letter.lower() in commonest else 0.3 for letter in word)
    # Capitals alone are what other code pages' bytes most often give.
    weight = 0.3 if not _has_usual_case(word) else 0.8 if word.isupper() else 1.0
    return score * weight * (0.6 if length < 3 else 1)
