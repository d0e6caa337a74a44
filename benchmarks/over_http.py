"""`lexnorm serve` under ten clients at once."""

import asyncio
import time

import aiohttp
import numpy as np

from benchmarks.tables import print_table
from benchmarks.through_kafka import cut_short
from tests.support.workers import Worker

# Enough that a request is always waiting.
CLIENTS = 10
# For each client. That many give a steady 99th percentile.
REQUESTS = 10_000


async def client(url, posts):
    outcomes = []
    async with aiohttp.ClientSession() as session:
        for post in posts:
            started = time.perf_counter()
            async with session.post(url, json=post) as response:
                is_right = response.status == 200 and (await response.json())["text"] == post["text"]
            outcomes.append((time.perf_counter() - started, is_right))
    return outcomes


async def load(url, posts):
    return np.concatenate(await asyncio.gather(*(client(url, posts[first::CLIENTS]) for first in range(CLIENTS))))


def serve(data, folder):
    posts = cut_short(data, CLIENTS * REQUESTS)
    server = Worker(["serve"], {}, folder / "log", port_option="--port")
    try:
        server.wait_until_ready()
        started = time.perf_counter()
        seconds, right = asyncio.run(load(f"{server.url}/normalize", posts)).T
        rate = len(posts) / (time.perf_counter() - started)
    finally:
        server.kill()
    row = [
        f"{len(posts):,}",
        int(len(posts) - right.sum()),
        f"{rate:,.0f}",
        *(f"{1000 * np.quantile(seconds, q):.1f} ms" for q in (0.5, 0.99)),
    ]
    print_table("HTTP", ["Requests", "Failed", "A second", "Median", "p99"], [row])
