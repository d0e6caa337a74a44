from hypothesis import given
from hypothesis import strategies as st

from lexnorm_core.text.edits import Edit, apply_edits, compose, without_overlaps


def disjoint(edits):
    return without_overlaps(edits, lambda edit: edit)


def some_edits(data, text):
    spans = data.draw(
        st.lists(st.tuples(st.integers(0, len(text)), st.integers(1, 3), st.text("xyz", max_size=3)), max_size=6)
    )
    edits = [Edit(start, start + size, text[start : start + size], new, "spelling") for start, size, new in spans]
    return disjoint([edit for edit in edits if edit.end <= len(text)])


@given(text=st.text("abc", max_size=12), data=st.data())
def test_composed_edits_do_what_both_rounds_did(text, data):
    earlier = some_edits(data, text)
    middle = apply_edits(text, earlier)
    later = some_edits(data, middle)
    composed = compose(text, earlier, middle, later)
    assert apply_edits(text, composed) == apply_edits(middle, later)
    assert all(text[edit.start : edit.end] == edit.original for edit in composed)
    assert disjoint(composed) == composed


def test_the_edit_given_first_wins():
    first = Edit(2, 5, "cde", "x", "slang")
    second = Edit(0, 3, "abc", "y", "spelling")
    assert disjoint([first, second]) == [first]
