from contextlib import ExitStack
from ipaddress import ip_address

import click

from worker.cli.command import command, counts_topic_option, group_option, option
from worker.correcting.corrector import Corrector
from worker.correcting.counting_files import starting_counts
from worker.correcting.run_settings import run_settings
from worker.files.read.post_reader import PostReader
from worker.http.api import Api, serve_api
from worker.http.async_corrector import AsyncCorrector
from worker.kafka.settings import BrokerSettings
from worker.service.counts_topic.follower import follow_counts
from worker.settings.correcting import CorrectorSettings, CountsSettings, PrivacySettings
from worker.settings.declaring import PORT, Secret, secret
from worker.settings.inputs import FileSettings


@command(
    source=CountsSettings,
    corrector=CorrectorSettings,
    broker=BrokerSettings,
    files=FileSettings,
    privacy=PrivacySettings,
)
@option("host", "127.0.0.1", "The address to listen on.")
@option("port", 8080, "The port. 0 takes any free one.", type=PORT)
@option("token", None, "Require 'Authorization: Bearer TOKEN'. Prefer the variable to the flag.", type=secret)
@option("behind_proxy", False, "A proxy checks who asks, so a --host other than loopback needs no token.")
@counts_topic_option
@group_option
def serve(
    host: str,
    port: int,
    token: Secret | None,
    behind_proxy: bool,
    source: CountsSettings,
    counts_topic: str,
    group: str,
    corrector: CorrectorSettings,
    broker: BrokerSettings,
    files: FileSettings,
    privacy: PrivacySettings,
) -> None:
    """Answer POST /normalize over HTTP, from the live counts (--brokers) or saved ones. No count is changed."""
    if token and not token.reveal():
        raise click.BadParameter("it is empty.", param_hint="--token")
    if not (token or behind_proxy or _is_loopback(host)):
        raise click.UsageError(
            f"Anyone who can reach {host!r} could use the server. Set LEXNORM_TOKEN, or give --behind-proxy if a proxy "
            "checks who asks."
        )
    reader = PostReader(files)
    with ExitStack() as stack:
        follower = None
        if broker.brokers and not source.paths:
            follower = stack.enter_context(follow_counts(broker, counts_topic, group))
        table = follower.replica.table if follower else starting_counts(reader, source).table
        correcting = Corrector(corrector, table, run_settings(privacy, files, source.paths))
        correcting.log_manifest()
        serve_api(Api(AsyncCorrector(correcting), files, token, follower), host, port)


def _is_loopback(host: str) -> bool:
    try:
        return ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"
