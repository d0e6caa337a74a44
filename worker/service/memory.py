"""Keeps glibc's allocator from holding on to memory that the service has freed. Elsewhere it does nothing."""

import ctypes

_LIBC = ctypes.CDLL(None)
# The number of this option in glibc's malloc.h.
_M_ARENA_MAX = -8


def share_one_heap() -> None:
    """Otherwise each thread gets a heap of its own, and what one has freed is of no use to the others."""
    if hasattr(_LIBC, "mallopt"):
        _LIBC.mallopt(_M_ARENA_MAX, 1)


def release_free_memory() -> None:
    if hasattr(_LIBC, "malloc_trim"):
        _LIBC.malloc_trim(0)
