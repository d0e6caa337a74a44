"""Takes posts through the pipeline's first stage, after which they can be counted or corrected."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple, TypeVar

from lexnorm_core import LimitError
from lexnorm_core.counts.counting import CountedPost, Dating, checksum_of_text
from lexnorm_core.pipeline.reading import Reader, Reading, Request
from worker.posts.failures import to_invalid_post_error
from worker.posts.post import InvalidPostError, Post
from worker.posts.privacy import redact_post

T = TypeVar("T")
R = TypeVar("R")


class ReadPost(NamedTuple):
    #: It is redacted, with `--redact`.
    post: Post
    reading: Reading

    def counted(self, dating: Dating = Dating.OWN) -> CountedPost:
        post = self.post
        # A time in the future is a problem too, but counting has its own name for that.
        is_unreadable = post.time_problem and post.created_at is None
        if is_unreadable and dating is not Dating.STANDING:
            dating = Dating.UNREADABLE
        first_id = post.replaces[0] if post.replaces else post.id
        return CountedPost(
            checksum=checksum_of_text(post.text, self.reading.doc.spans),
            language=self.reading.language,
            words=self.reading.vocabulary,
            community=post.community,
            created_at=post.created_at,
            dating=dating,
            writer=f"post {first_id}" if post.author is None else post.author,
            is_repost=post.is_repost,
        )


def request_for(post: Post) -> Request:
    return Request(post.text, post.community, post.language, post.links)


def read_posts(posts: Sequence[Post], reader: Reader, *, redact: bool = False) -> list[ReadPost | InvalidPostError]:
    def read(batch: Sequence[Post]) -> list[ReadPost]:
        shown = list(map(redact_post, batch)) if redact else batch
        return list(map(ReadPost, shown, reader.read(list(map(request_for, shown)))))

    return each_alone(read, posts)


def counted_posts(posts: Iterable[ReadPost | InvalidPostError], dating: Dating = Dating.OWN) -> list[CountedPost]:
    return [post.counted(dating) for post in posts if isinstance(post, ReadPost)]


def each_alone(stage: Callable[[Sequence[T]], Sequence[R]], posts: Sequence[T]) -> list[R | InvalidPostError]:
    """Runs a stage on a batch. If that fails it runs it on each half, so that a bad post fails alone."""
    try:
        return list(stage(posts)) if posts else []
    except Exception as error:
        if len(posts) == 1 and isinstance(error, LimitError):
            return [InvalidPostError("too_large", str(error))]
        if len(posts) == 1:
            return [to_invalid_post_error(error, "corrector")]
    middle = len(posts) // 2
    return each_alone(stage, posts[:middle]) + each_alone(stage, posts[middle:])
