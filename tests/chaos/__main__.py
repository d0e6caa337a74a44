"""`make chaos`: every fault, with twenty kills of each role. SEED and KILLS change the run."""

import os
import random
import sys
import tempfile

from tests.chaos.run import Chaos, schedule
from tests.support.kafka import Kafka

seed = int(os.environ.get("SEED", 1))
faults = schedule(int(os.environ.get("KILLS", 20)))
random.Random(seed).shuffle(faults)
with tempfile.TemporaryDirectory() as folder, Kafka(folder) as kafka:
    chaos = Chaos(kafka, folder, seed, say=lambda line: print(line, flush=True))
    damage = chaos.run(faults)
print("\n".join(damage) or f"No damage: {len(chaos.feed.sent):,} messages, {len(faults)} faults, seed {seed}.")
sys.exit(bool(damage))
