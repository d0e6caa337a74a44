"""The peer for short posts: a Faust agent that only copies each post to two topics."""

import os

import faust

app = faust.App(
    os.environ["LEXNORM_GROUP"],
    broker=f"kafka://{os.environ['LEXNORM_BROKERS']}",
    datadir=os.environ["LEXNORM_DATADIR"],
    value_serializer="raw",
    topic_disable_leader=True,
    web_enabled=False,
)
source = app.topic(os.environ["LEXNORM_INPUT_TOPIC"])
sinks = [app.topic(os.environ[f"LEXNORM_{name}_TOPIC"]) for name in ("OUTPUT", "CORRECTIONS")]


@app.agent(source)
async def copy(posts):
    async for post in posts:
        for sink in sinks:
            await sink.send(value=post)


if __name__ == "__main__":
    app.main()
