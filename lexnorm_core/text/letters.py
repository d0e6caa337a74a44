"""Turns styled and look-alike letters into plain ones."""

import re
import unicodedata

# Ligatures, full-width letters and mathematical alphabets. Units and fractions such as "µ", "²" and "½" are left.
_replace_styled = re.compile("[\ufb00-\ufb06\uff21-\uff3a\uff41-\uff5a\U0001d400-\U0001d6a3]+").sub
_PLAIN = str.maketrans(
    "аеорсухіѕјԁАВЕКМНОРСТХІοΟΑΒΕΙΚΜΝΡΤΧ", "aeopcyxisjdABEKMHOPCTXIoOABEIKMNPTX", "\u200b\u200c\u200d\u2060"
)


def without_styles(text: str) -> str:
    return _replace_styled(lambda letters: unicodedata.normalize("NFKC", letters[0]), text)


def plain_letters(word: str) -> str:
    """Also drops invisible characters, and reads the Cyrillic and Greek letters that look like Latin ones as those."""
    return without_styles(word).translate(_PLAIN)
