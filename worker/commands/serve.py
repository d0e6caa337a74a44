from contextlib import ExitStack
from pathlib import Path

import click

from lexnorm_core import RollingCounts
from worker.correcting.corrector import Corrector
from worker.files.posts import PostReader
from worker.http.api import Api, serve_api
from worker.http.async_corrector import AsyncCorrector
from worker.kafka.settings import BrokerSettings
from worker.options import Secret, command, corpus_option, counts_topic_option, group_option, option, secret
from worker.service.follower import follow_counts
from worker.settings import PORT, CorrectorSettings, FileSettings, PrivacySettings


@command(corrector=CorrectorSettings, broker=BrokerSettings, files=FileSettings, privacy=PrivacySettings)
@option("host", "127.0.0.1", "The address to listen on.")
@option("port", 8080, "The port. 0 takes any free one.", type=PORT)
@option("token", None, "Require 'Authorization: Bearer TOKEN'. Prefer the variable to the flag.", type=secret)
@corpus_option
@counts_topic_option
@group_option
def serve(
    host: str,
    port: int,
    token: Secret | None,
    corpus: tuple[Path, ...],
    counts_topic: str,
    group: str,
    corrector: CorrectorSettings,
    broker: BrokerSettings,
    files: FileSettings,
    privacy: PrivacySettings,
) -> None:
    """Answer POST /normalize over HTTP, from the live counts (--brokers) or from --corpus. No count is changed."""
    if token and not token.reveal():
        raise click.BadParameter("it is empty.", param_hint="--token")
    reader = PostReader(files)
    with ExitStack() as stack:
        follower = (
            stack.enter_context(follow_counts(broker, counts_topic, group)) if broker.brokers and not corpus else None
        )
        table = follower.replica.table if follower else reader.add_corpus(RollingCounts(), corpus).table
        async_corrector = AsyncCorrector(Corrector(corrector, table, redact=privacy.redact))
        serve_api(Api(async_corrector, files, token, follower), host, port)
