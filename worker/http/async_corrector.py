"""Corrects the posts of requests. A long request gets a thread, so that it holds up no other."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from threading import local

from worker.correcting.corrector import Corrector, Outcome
from worker.posts.post import Post

# About ten milliseconds of work. A thread would cost a shorter request more than it saves the others.
_SHORT_CHARACTERS = 3000
_THREADS = 3


class AsyncCorrector:
    def __init__(self, corrector: Corrector) -> None:
        self._corrector = corrector
        self._threads, self._local = ThreadPoolExecutor(_THREADS, "long-request"), local()

    def reload(self) -> None:
        self._corrector.reload()

    async def correct_all(self, posts: list[Post]) -> list[Outcome]:
        if sum(len(post.text) + 50 for post in posts) <= _SHORT_CHARACTERS:
            return list(self._corrector.correct_all(posts))
        return await asyncio.get_running_loop().run_in_executor(self._threads, self._correct_in_a_thread, posts)

    def _correct_in_a_thread(self, posts: list[Post]) -> list[Outcome]:
        """A corrector serves one thread. Each follows the main one, whose files were found to be sound."""
        if getattr(self._local, "options", None) is not (options := self._corrector.options):
            self._local.options, self._local.corrector = options, self._corrector.copy_for_thread()
        return list(self._local.corrector.correct_all(posts))
