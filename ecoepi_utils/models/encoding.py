"""The text of a file, in whatever encoding an editor saved it."""

import codecs
import locale
import re
import unicodedata
from contextlib import suppress

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# Western, Greek, Cyrillic, Central European, Chinese, Japanese, Korean, traditional Chinese.
_CODE_PAGES = ("cp1252", "cp1253", "cp1251", "cp1250", "cp936", "cp932", "cp949", "cp950")
_EVERYDAY = {"cp936": "gb2312", "cp932": "shift_jis", "cp949": "iso2022_kr", "cp950": "big5"}
_SIGNS = "×·÷−–—―‐•∙‘’“”„′«»°±…€½¼¾\u00a0\u00ad\u3000、。，：（）"


def decode(data: bytes) -> tuple[str, str | None]:
    """Return the text, and the code page if its letters rest on a guess. May raise UnicodeDecodeError."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding), None
    if 4 * data.count(0) > len(data):
        return data.decode("utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le"), None
    try:
        return data.decode("utf-8"), None
    except UnicodeDecodeError:
        mixed = data.decode("utf-8", "surrogateescape")
        strays = re.findall("[\udc80-\udcff]", mixed)
        if sum(not character.isascii() for character in mixed) > 2 * len(strays):
            western = {ord(s): bytes([ord(s) - 0xDC00]).decode("cp1252", "replace") for s in strays}
            return mixed.translate(western), "UTF-8 mixed with cp1252"
        readings = {}
        for page in sorted(_CODE_PAGES, key=lambda page: page != locale.getencoding()):
            with suppress(UnicodeDecodeError):
                readings[page] = data.decode(page)
        if not readings:
            raise
    page = min(readings, key=lambda page: _oddness(readings[page]) + _rarities(readings[page], page))
    guessed = any(letter.isalpha() and not letter.isascii() and letter != "µ" for letter in readings[page])
    return readings[page], page if guessed else None


def _rarities(text: str, page: str) -> int:
    """Count the letters outside the everyday part of an East Asian code page, which accepts most bytes."""
    letters = "".join(filter(str.isalpha, text))
    return letters.encode(_EVERYDAY[page], "xmlcharrefreplace").count(b"&#") if page in _EVERYDAY else 0


def _oddness(text: str) -> float:
    """Score how unlike a model file a reading is: β in one code page is â, в or ¦Â in the others."""
    signs = sum(not (c.isascii() or c.isalpha() or c in _SIGNS or c in "¹²³") for c in text)
    signs += len(re.findall(r"[¹²³][^\W\d¹²³]|(?<![\w)\]])[¹²³]", text))
    words = (word for word in re.findall(r"[^\W\d_¹²³½¼¾µ]+", text) if not word.isascii())
    return 2 * signs + sum(map(_word_oddness, words))


def _word_oddness(word: str) -> float:
    scripts = {unicodedata.name(letter, "?").split()[0] for letter in word}
    if scripts == {"LATIN"}:
        accented = sum(not letter.isascii() for letter in word)
        return 0.2 if word in "àèé" else 0 if 2 * accented <= len(word) + (len(word) > 2) else 1
    if scripts == {"GREEK"}:
        # Cyrillic read as Greek has accents, capitals and final sigmas where Greek cannot.
        misplaced = re.search(r"[ΰΐϊϋ]|ς.|.σ$|.[Α-Ω][α-ω]", word) or len(re.findall("[άέήίόύώ]", word)) > 1
        return 1 if misplaced or (len(word) > 4 and not re.search("[άέήίόύώΆ-Ώ]", word)) else 0
    if scripts == {"CYRILLIC"}:
        return 1 if re.search("[^А-Яа-яЁёіїє]|[а-я][А-Я]", word) else 0.1
    if scripts <= {"CJK", "HIRAGANA", "KATAKANA", "KATAKANA-HIRAGANA", "HANGUL"}:
        return 0.3 if len(word) > 1 else 0.9
    # A Greek name may run into Latin ones, as in βSI.
    return 0.6 if scripts == {"GREEK", "LATIN"} else 2
