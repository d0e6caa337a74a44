"""`make chaos`: rounds of every fault, in a seeded order.

SEED, FAULTS, ONLY (names of faults) and SESSION_TIMEOUT change the run.
"""

import os
import random
import shutil
import sys
import tempfile
from itertools import chain, count, islice

from tests.chaos import faults
from tests.chaos.run import Chaos
from tests.support.cluster import Cluster

seed = int(os.environ.get("SEED", 1))
number = int(os.environ.get("FAULTS", 2 * len(faults.ROUND)))
kinds = [getattr(faults, name) for name in os.environ.get("ONLY", "").split()] or faults.ROUND
chance = random.Random(seed)
chosen = list(islice(chain.from_iterable(chance.sample(kinds, len(kinds)) for _ in count()), number))
folder = tempfile.mkdtemp(prefix="lexnorm-chaos-")
print(f"Logs and data are in {folder}, and stay there if anything goes wrong.")
with Cluster(folder) as cluster:
    chaos = Chaos(cluster, folder, seed, say=lambda line: print(line, flush=True))
    damage = chaos.run(chosen)
for name, pauses in sorted(chaos.pauses.items()):
    print(f"{name:28} x{len(pauses):<3} flowing again after at most {max(pauses):.1f} s")
print("\n".join(damage) or f"No damage and no hang: {len(chaos.feed.sent):,} messages, {number} faults, seed {seed}.")
if damage:
    sys.exit(1)
shutil.rmtree(folder)
