"""Helpers for arrays that hold groups of different sizes, laid end to end."""

import numpy as np

from lexnorm_core.util.storage import Array

# With fewer keys than this, sorting them costs more than it saves.
_MANY_KEYS = 500


def ranges(starts: Array, sizes: Array) -> Array:
    """Returns `range(start, start + size)` for each pair, joined into one array."""
    ends = sizes.cumsum()
    total = ends[-1] if len(ends) else 0
    # How far each range's start is from its position in the result.
    shifts = starts + sizes - ends
    joined: Array = np.arange(total) + shifts.repeat(sizes)
    return joined


def group_numbers(sizes: Array) -> Array:
    """Returns the number of its group for each member: sizes of 2 and 1 give 0, 0, 1."""
    return np.arange(len(sizes)).repeat(sizes)


def sorted_distinct(values: Array) -> Array:
    """Does what `np.unique` does, several times as fast on a small array. It sorts `values` in place."""
    values.sort()
    later = values[1:]
    is_new = later != values[:-1]
    distinct: Array = np.concatenate((values[:1], later[is_new]))
    return distinct


def search(ordered: Array, keys: Array) -> Array:
    """Does `ordered.searchsorted(keys)`. Many keys are sorted first, so that the searches share the cache."""
    if keys.size < _MANY_KEYS:
        return ordered.searchsorted(keys)
    order = keys.argsort(axis=None)
    found = np.empty(keys.size, np.intp)
    found[order] = ordered.searchsorted(keys.take(order))
    return found.reshape(keys.shape)


def multiply_rows(rows: Array, matrix: Array) -> Array:
    """Returns `rows @ matrix`, a row at a time. The rounding of one large product would depend on the batch."""
    product: Array = np.matmul(rows[:, None], matrix)[:, 0]
    return product
