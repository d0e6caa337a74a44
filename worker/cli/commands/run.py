import signal
from typing import Any

import click

from lexnorm_core import Normalizer, RollingCounts
from worker.cli.command import command, option
from worker.correcting.user_files import read_options
from worker.kafka.schema_registry import SchemaRegistryDecoder
from worker.kafka.settings import BrokerSettings, RegistrySettings
from worker.service.monitoring import monitoring_server
from worker.service.role_context import Settings
from worker.service.supervisor import Supervisor
from worker.settings.correcting import CorrectorSettings, PrivacySettings, WindowSettings
from worker.settings.declaring import EXISTING_FILE
from worker.settings.inputs import FieldSettings
from worker.settings.service import ServiceSettings, TopicSettings


@command(
    broker=BrokerSettings,
    registry=RegistrySettings,
    topics=TopicSettings,
    corrector=CorrectorSettings,
    fields=FieldSettings,
    privacy=PrivacySettings,
    window=WindowSettings,
    service=ServiceSettings,
)
@option("role", "all", "What this process does.", type=click.Choice(["all", "normalizer", "counter"]))
@option("counts", None, "Saved counts to add to the live ones. They never expire.", type=EXISTING_FILE)
@option("learn", True, "Add the posts to the shared counts. With --no-learn, only follow them, as for a replay.")
def run(role: str, **groups: Any) -> None:
    """Run the service on Kafka.

    Normalizers correct posts, and counters keep the word counts. Start more processes to scale either.
    SIGTERM finishes the batch in hand and leaves the group.
    """
    settings = Settings(**groups)
    if role != "counter":
        _check_files(settings)
    if role == "counter" and not settings.learn:
        raise click.UsageError("A counter writes the counts, so it cannot take --no-learn.")
    all_roles = ["normalizer", "counter"] if settings.learn else ["normalizer"]
    roles = all_roles if role == "all" else [role]
    supervisor = Supervisor(settings, roles)
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: supervisor.stop.set())
    host = settings.service.metrics_host
    port = settings.service.metrics_port
    with monitoring_server(host, port, supervisor.metrics.registry, supervisor.is_healthy, supervisor.is_ready):
        supervisor.run()


def _check_files(settings: Settings) -> None:
    """A fault in a word list, or a missing extra, should not wait for the broker."""
    options = read_options(settings.corrector)
    if options.method == "careful":
        # A first download may take minutes.
        Normalizer(options)
    SchemaRegistryDecoder(settings.registry)
    if settings.counts:
        RollingCounts.load(settings.counts)
