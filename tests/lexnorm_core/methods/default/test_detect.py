import pytest

from lexnorm_core.counts.table import Counts
from lexnorm_core.counts.view import CountsView
from lexnorm_core.lexicon.shipped import default_lexicon
from lexnorm_core.methods.default.extractors import TASKS, Extractors
from lexnorm_core.ranking import Query
from lexnorm_core.resources import Resources
from lexnorm_core.tokens.doc import Doc


def detected(*texts):
    """Returns, for each task, the words at which it looks."""
    lexicon = default_lexicon()
    queries = [Query(Doc(text), CountsView(Counts(), lexicon)) for text in texts]
    posts, found = Extractors(Resources(lexicon)).detect(queries)
    found = found._replace(real_word=posts.batch.places(found.real_word))
    return {task: [queries[post].doc.words[at] for post, at, _ in getattr(found, task)] for task in TASKS}


@pytest.mark.parametrize(
    ("text", "task", "word"),
    [
        ("a bad hedache", "nonword", "hedache"),
        ("no side affects", "real_word", "affects"),
        ("a head ache", "merge", "head"),
        ("my stom ach", "merge", "stom"),
    ],
)
def test_each_task_finds_its_places(text, task, word):
    assert word in detected("all is well", text)[task]


def test_codes_acronyms_and_right_words_are_not_looked_at():
    assert detected("my QZV and qzv-3 have no side effects") == {task: [] for task in TASKS}


def test_the_last_word_of_a_post_is_not_joined_to_the_first_of_the_next():
    assert detected("my head", "ache again")["merge"] == []
