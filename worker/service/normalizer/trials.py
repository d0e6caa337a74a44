"""Keeps a trial, which is a run with `--no-learn`, out of the topics and the group of the live service.

The group that counts an input notes in the counts topic where it writes that input's posts.
"""

from collections.abc import Iterable

from lexnorm_core import LexnormError
from worker.kafka.transactions import Outgoing
from worker.service.counts_topic.follower import CountsFollower
from worker.service.counts_topic.layout import Outputs, outputs_key
from worker.service.role_context import RoleContext, Settings


def notes_of_outputs(context: RoleContext, follower: CountsFollower, inputs: Iterable[str]) -> list[Outgoing]:
    """Returns a note for each of these inputs whose stored one is missing or outdated. A trial writes none."""
    settings = context.settings
    if not settings.learn:
        return []
    own = Outputs(settings.service.group, list(_topics_by_option(settings).values()))
    keys = [key for key in map(outputs_key, inputs) if follower.outputs.get(key) != own]
    return [Outgoing(settings.topics.counts_topic, 0, key, context.layout.encode(**own._asdict())) for key in keys]


def refuse_to_disturb_live(settings: Settings, follower: CountsFollower) -> None:
    """Raises `LexnormError` if a trial would write to the live topics, or take posts from the live group."""
    if settings.learn:
        return
    written = {option: topic for option, topic in _topics_by_option(settings).items() if topic in settings.post_topics}
    for input_topic in settings.topics.inputs:
        live = follower.outputs.get(outputs_key(input_topic))
        if live is None:
            continue
        shared = [option for option, topic in written.items() if topic in live.topics]
        if live.group != settings.service.group and shared:
            raise LexnormError(
                f"the group {live.group} writes the posts of {input_topic} to the same topics, which would get them "
                f"twice. Give this run its own {', '.join(shared)}"
            )
        if live.group == settings.service.group and len(shared) < len(written):
            raise LexnormError(
                f"the group {live.group} writes the posts of {input_topic} to other topics, which would miss those "
                "that this run reads. Give it its own --group"
            )


def _topics_by_option(settings: Settings) -> dict[str, str]:
    topics = settings.topics
    return {
        "--output-topic": topics.output_topic,
        "--corrections-topic": topics.corrections_topic,
        "--mentions-topic": topics.mentions_topic,
        "--dead-letter-topic": topics.dead_letter_topic,
    }
