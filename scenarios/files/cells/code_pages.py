"""Which code page a few words are likeliest to be in.

A general detector needs sentences. Names are too short for it, so those in the scripts that it
confuses are weighed here, by how unlikely each page makes their letters.
"""

import math
import re
import unicodedata
from collections.abc import Collection

_PAGES = [*(f"cp{page}" for page in range(1250, 1258)), "cp932", "gbk", "cp949", "cp950"]
# Letters, from the commonest to the rarest.
_ALPHABETS = {
    "cp1251": "аоеинрлтсвкмдпуягіьзбйычшжхюфёцэщєїъґјљњћђџў",
    "cp1253": "αοιετνρησκμπλυςίάέόγωήδύχθφώβξζψϊϋΐΰ",
    "cp1255": "יוהלארמתבנשדםעקחכסןפגטזצךףץ",
    "cp1256": "اليمنروبدتعهسةحفكقجأصشخطزىإضغثذءئپچگکآظؤژ",
}
# The commonest syllables of Korean names and everyday words.
_HANGUL = (
    "김이박최정강조윤장임한오서신권황안송전홍유고문양손배백허남심노하곽성차주우구민진지나"
    "수영희준현호은미재연아경숙순자철훈석동원혜선예도시태승상용기종광환빈혁근규인소화명"
    "로봇창물류작업운반공사역부산울대청점검트럭게드론층번가다리스터라마바비제일중국학교팀실"
)
# By two-byte page: where its common and its rare characters lie, and how many each has.
_RANGES = {
    "gbk": [(0xB0A1, 0xD7F9, 0.97 / 3755), (0xD8A1, 0xF7FE, 0.02 / 3008)],
    "cp949": [(0xB0A1, 0xC8FE, 0.25 / 2350)],
    "cp950": [(0xA440, 0xC67E, 0.9 / 5401), (0xC940, 0xF9D5, 0.01 / 7652)],
    "cp932": [(0x815B, 0x815B, 0.02), (0x829F, 0x8396, 0.5 / 170), (0x889F, 0x9872, 0.5 / 2965)],
}
_STRANGE_BITS = 24.0
# A reading that needs more for each byte outside ASCII is no reading.
_MOST_BITS = 8.5


def likeliest_page(words: Collection[bytes]) -> str | None:
    if all(map(_is_western, words)):
        return "cp1252"
    judged = list(words)[:200]
    sample = b" ".join(judged)
    foreign = sum(byte > 127 for byte in sample)
    # Accents among plain letters are another matter.
    if 2 * foreign > len(b"".join(judged)):
        bits = {page: sum(_bits(word, page) for word in judged) for page in (*_ALPHABETS, *_RANGES)}
        best = min(bits, key=bits.__getitem__)
        if bits[best] < _MOST_BITS * foreign:
            return best

    from charset_normalizer import from_bytes

    found = from_bytes(sample, cp_isolation=_PAGES).best()
    return found.encoding if found else None


def _is_western(word: bytes) -> bool:
    """Accents among plain letters, or a lone sign. Statistics fail on a few such names."""
    text = word.decode("cp1252", "replace")
    foreign = [letter for letter in text if not letter.isascii()]
    if "\ufffd" in foreign or re.search(r"[^\0-\x7f]{3}", text):
        return False
    is_spelt = all(letter.isalpha() or letter in "\xa0\u2019–" for letter in foreign)
    return (is_spelt and len(foreign) < len(text)) or (len(foreign) == 1 and len(text) <= 3)


def _bits(word: bytes, page: str) -> float:
    try:
        text = word.decode(page)
    except UnicodeDecodeError:
        return _STRANGE_BITS * len(word)
    if page in _RANGES:
        return sum(_character_bits(letter, page) for letter in text if not letter.isascii())
    letters, bits = _ALPHABETS[page], 0.0
    for part in text.split("_"):
        # A word is in one script, and in one case after its first letter.
        bits += 12 * bool(re.search("[A-Za-z]", part) and not part.isascii())
        bits += 0 if part.istitle() else 3 if part in (part.lower(), part.upper()) else 14
    for letter in text.lower():
        if letter in letters:
            bits += 3.3 + letters.index(letter) / 7
        elif not letter.isascii():
            bits += _STRANGE_BITS / (2 if unicodedata.category(letter)[0] == "Z" else 1.5)
    return bits


def _character_bits(letter: str, page: str) -> float:
    if page == "cp949" and letter in _HANGUL:
        return -math.log2(0.75 / len(_HANGUL))
    code = int.from_bytes(letter.encode(page, "replace"))
    is_extension = page in ("gbk", "cp949") and code & 0xFF < 0xA1
    for low, high, chance in () if is_extension else _RANGES[page]:
        if low <= code <= high:
            return -math.log2(chance)
    return _STRANGE_BITS
