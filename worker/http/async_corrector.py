"""Corrects the posts of HTTP requests without blocking the event loop for long."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from threading import local

from lexnorm_core.options import slowdown_of
from worker.correcting.corrector import Corrector, Outcome
from worker.correcting.reloading import ReloadOutcome
from worker.posts.post import Post

# About ten milliseconds of work. A thread would cost a shorter request more than it saves the others.
_SHORT_CHARACTERS = 3000
# A post costs about as much as this many characters more, so a batch of tiny posts is not short.
_CHARACTERS_FOR_A_POST = 50
# The threads share one core, and each holds a pipeline of its own.
_THREADS = 3


class AsyncCorrector:
    """Corrects a short request on the event loop, and a long one in a thread so that it delays no other."""

    def __init__(self, corrector: Corrector) -> None:
        self._corrector = corrector
        self._threads = ThreadPoolExecutor(_THREADS, "long-request")
        self._local = local()

    def reload(self) -> ReloadOutcome | None:
        return self._corrector.reload()

    async def correct_all(self, posts: list[Post]) -> list[Outcome]:
        characters = sum(len(post.text) + _CHARACTERS_FOR_A_POST for post in posts)
        if characters * slowdown_of(self._corrector.options.method) <= _SHORT_CHARACTERS:
            return list(self._corrector.correct_all(posts))
        return await asyncio.get_running_loop().run_in_executor(self._threads, self._correct_in_a_thread, posts)

    def _correct_in_a_thread(self, posts: list[Post]) -> list[Outcome]:
        """Corrects with this thread's own copy of the corrector, which is renewed after the main one reloads."""
        options = self._corrector.options
        if getattr(self._local, "options", None) is not options:
            self._local.options = options
            self._local.corrector = self._corrector.copy_for_thread()
        return list(self._local.corrector.correct_all(posts))
