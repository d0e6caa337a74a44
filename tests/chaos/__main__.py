"""`make chaos`: every fault, with twenty kills of each role. SEED and KILLS change the run."""

import os
import random
import shutil
import sys
import tempfile

from tests.chaos.run import Chaos, schedule
from tests.support.kafka import Kafka

seed = int(os.environ.get("SEED", 1))
faults = schedule(int(os.environ.get("KILLS", 20)))
random.Random(seed).shuffle(faults)
folder = tempfile.mkdtemp(prefix="lexnorm-chaos-")
print(f"Logs and data are in {folder}, and stay there if anything goes wrong.")
with Kafka(folder, restartable=True) as kafka:
    chaos = Chaos(kafka, folder, seed, say=lambda line: print(line, flush=True))
    damage = chaos.run(faults)
print("\n".join(damage) or f"No damage: {len(chaos.feed.sent):,} messages, {len(faults)} faults, seed {seed}.")
if damage:
    sys.exit(1)
shutil.rmtree(folder)
