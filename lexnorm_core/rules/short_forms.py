"""What holds for every abbreviation and slang form: when it is part of something else, and the case that it takes."""

from lexnorm_core.lexicon import tables
from lexnorm_core.lexicon.flags import DRUG, ENGLISH, MEDICAL
from lexnorm_core.text.casing import in_prose_case, respell
from lexnorm_core.text.tokenizer import STOP, has_stop
from lexnorm_core.tokens.doc import Doc

# The gaps that people leave inside a word.
_INNER_GAPS = (" ", "-")
# Two short words often spell a shorter one by chance: "u r", "b it".
_MIN_JOINED_LENGTH = 5
# This many words on each side show whether the sentence is in capitals.
_SHOUT_REACH = 3


def is_part_of_a_name(doc: Doc, first: int, last: int, long_form: str) -> bool:
    """Returns whether a short form makes one word or one name with its neighbour, and so does not stand for itself."""
    if first > 0 and _spell_a_word(doc, first - 1):
        return True
    following = last + 1
    if following == len(doc.words) or doc.gaps[following] not in _INNER_GAPS:
        return False
    return _repeats_the_noun(doc, following, long_form) or _spell_a_word(doc, last) or _begins_a_proper_name(doc, last)


def _repeats_the_noun(doc: Doc, position: int, long_form: str) -> bool:
    """The "er" of "the er room" would give "the emergency room room". But "ty you helped" is two phrases."""
    word = doc.words[position]
    return long_form.endswith(f" {word}") and word not in tables.word_classes("classes")["opener"]


def _spell_a_word(doc: Doc, first: int) -> bool:
    """Returns whether a word and the next are the halves of one: "benzo caine", "chemo therapy", "para med"."""
    halves = doc.words[first : first + 2]
    whole = "".join(halves)
    if len(whole) < _MIN_JOINED_LENGTH or not doc.vocab.lexicon.has(whole, DRUG | MEDICAL | ENGLISH):
        return False
    # The commonest words do so by chance: "the med", "min or".
    return doc.gaps[first + 1] in _INNER_GAPS and tables.word_classes("classes")["little"].isdisjoint(halves)


def _begins_a_proper_name(doc: Doc, position: int) -> bool:
    """Finds "Doc Martens" and "Lil Wayne", but not "Vit D3", "Cuz We" or "my Dr Monday"."""
    following = doc.words[position + 1]
    if len(following) == 1 or not following.isalpha():
        return False
    classes = tables.word_classes("classes")
    if following in classes["opener"] or following in classes["day"]:
        return False
    return doc.written(position).istitle() and doc.written(position + 1).istitle()


def long_form_in_case(doc: Doc, first: int, last: int, original: str, long_form: str) -> str:
    """Capitals are how acronyms are written, so "N/V" is no shout. Its long form takes the case of its sentence."""
    capitals = sum(map(str.isupper, original))
    if capitals < 2:
        return respell(original, long_form)
    if _is_in_a_shout(doc, first, last):
        return long_form.upper()
    return in_prose_case(long_form, has_capital=doc.token_before(first) == STOP)


def _is_in_a_shout(doc: Doc, first: int, last: int) -> bool:
    """Returns whether more of the ordinary words nearby are in capitals than not. Other acronyms say nothing."""
    start = max(first - _SHOUT_REACH, doc.sentence_start(first))
    near = list(range(start, first))
    for position in range(last + 1, min(last + 1 + _SHOUT_REACH, len(doc.words))):
        if has_stop(doc.gaps[position]):
            break
        near.append(position)
    words = [doc.written(position) for position in near if _is_ordinary(doc, position)]
    return sum(map(str.isupper, words)) > len(words) / 2


def _is_ordinary(doc: Doc, position: int) -> bool:
    word = doc.words[position]
    if len(word) == 1 or word in tables.word_list("acronyms"):
        return False
    return "'" in word or (doc.vocab.lexicon.has(word, ENGLISH) and word not in tables.short_forms())
