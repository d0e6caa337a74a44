"""Defines the routes, and runs the server."""

import asyncio
import hmac
import logging
import re
import signal
import sys
import time
from contextlib import suppress
from typing import Any

from aiohttp import web
from aiohttp.typedefs import Handler
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest

from lexnorm_core import LexnormError
from worker.correcting.corrector import Outcome
from worker.http.async_corrector import AsyncCorrector
from worker.http.metrics import HttpMetrics
from worker.http.openapi import MAX_BATCH_POSTS, openapi
from worker.posts import json_codec
from worker.posts.failures import to_invalid_post_error
from worker.posts.messages import Message, normalized_message
from worker.posts.parsing import (
    MAX_MESSAGE_BYTES,
    decode_text,
    parse_message,
    parse_single,
    parse_text,
    too_large_error,
)
from worker.posts.post import InvalidPostError, Post, Skipped
from worker.service.counts_topic.follower import CountsFollower
from worker.settings.declaring import Secret
from worker.settings.inputs import FieldSettings

log = logging.getLogger(__name__)
# By an error's reason. Any other reason has the status 400.
_STATUS = {"too_large": 413, "internal_error": 500, "not_a_post": 422, "deleted": 422}
# The live counts are followed this often, between requests.
_REFRESH_SECONDS = 0.2
# A body of this size parses in less time than a thread takes to start.
_SHORT_BYTES = 10_000
# How soon a thread that corrects a long post yields the GIL to the event loop.
_SWITCH_SECONDS = 0.001
# Plain text may begin with a bracket too: "[1] day one".
_is_batch = re.compile(rb'(?:\xef\xbb\xbf)?\s*\[\s*(?:(?:null|true|false|-?[\d.]++)\s*,\s*)*+[{"\]]').match
# If a body has spaces, only a known field name tells a form from text such as "bp=120 today".
_is_form = re.compile(rb"[\w.%\[\]-]++=\S*+\s*+\Z|(?:\w++=[^&]*+&)*?(?:text|body|content|message|post)=").match

Parsed = Post | Skipped | InvalidPostError


class Api:
    """Handles the requests of `lexnorm serve`."""

    def __init__(
        self, corrector: AsyncCorrector, paths: FieldSettings, token: Secret | None, follower: CountsFollower | None
    ) -> None:
        self._corrector = corrector
        self._paths = paths
        self._token = token
        self._follower = follower
        self._metrics = HttpMetrics()

    def application(self) -> web.Application:
        application = web.Application(
            middlewares=[self._record_metrics, _json_errors], client_max_size=MAX_MESSAGE_BYTES + 1
        )
        application.router.add_post("/normalize", self._normalize)
        application.router.add_get("/metrics", self._scrape)
        application.add_routes([web.get("/healthz", _ok), web.get("/readyz", _ok), web.get("/openapi.json", _spec)])
        return application

    def refresh(self) -> None:
        """Picks up changes to the user's files and to the live counts."""
        if outcome := self._corrector.reload():
            self._metrics.reload_failing.set(outcome == "failed")
        if self._follower:
            self._follower.update()

    async def _normalize(self, request: web.Request) -> web.Response:
        if not self._is_allowed(request):
            response = _error(
                401, "unauthorized", "send the header 'Authorization: Bearer TOKEN', with the right token"
            )
            response.headers["WWW-Authenticate"] = "Bearer"
            return response
        body = await request.read()
        kind = request.content_type
        # curl sends every body as a form by default, so the body must also look like one.
        if kind == "multipart/form-data" or (kind == "application/x-www-form-urlencoded" and _is_form(body)):
            return _error(415, "form_body", "send the post as JSON or as plain text, not as a form")
        # A large body is parsed in a thread, because HTML is slow to parse.
        if len(body) > _SHORT_BYTES:
            parsed = await asyncio.to_thread(self._parse, body, kind)
        else:
            parsed = self._parse(body, kind)
        results = await self._results(parsed)
        if _is_batch(body):
            return _json(200, results)
        (result,) = results
        if "normalized" in result:
            return _json(200, result)
        return _json(_STATUS.get(result["error"], 400), result)

    def _parse(self, body: bytes, kind: str) -> list[Parsed]:
        if _is_batch(body):
            return self._parse_batch(body)
        return [parse_message(body, self._paths, plain_text=kind != "application/json")]

    def _parse_batch(self, body: bytes) -> list[Parsed]:
        items = json_codec.decode(decode_text(body))
        if len(items) > MAX_BATCH_POSTS:
            raise InvalidPostError(
                "too_large", f"the batch has more than {MAX_BATCH_POSTS:,} posts, which is the limit"
            )
        return list(map(self._parse_item, items))

    def _parse_item(self, item: Any) -> Parsed:
        try:
            return parse_text(item) if isinstance(item, str) else parse_single(item, self._paths)
        except Exception as error:
            return to_invalid_post_error(error, "reader")

    async def _results(self, parsed: list[Parsed]) -> list[Message]:
        outcomes = iter(await self._corrector.correct_all([one for one in parsed if isinstance(one, Post)]))
        return [self._result(next(outcomes) if isinstance(one, Post) else one) for one in parsed]

    def _result(self, outcome: Outcome | Skipped) -> Message:
        if isinstance(outcome, Skipped):
            return {"error": outcome.reason, "detail": "the event holds no post"}
        if isinstance(outcome, InvalidPostError):
            return {"error": outcome.reason, "detail": str(outcome)}
        self._metrics.posts.inc()
        for edit in outcome[1].edits:
            self._metrics.edits.labels(edit.kind).inc()
        return normalized_message(*outcome)

    async def _scrape(self, _: web.Request) -> web.Response:
        return web.Response(body=generate_latest(self._metrics.registry), headers={"Content-Type": CONTENT_TYPE_LATEST})

    @web.middleware
    async def _record_metrics(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        started = time.monotonic()
        response = await handler(request)
        if request.path == "/normalize":
            self._metrics.requests.labels(response.status).inc()
            self._metrics.seconds.observe(time.monotonic() - started)
        return response

    def _is_allowed(self, request: web.Request) -> bool:
        if self._token is None:
            return True
        scheme, _, given = request.headers.get("Authorization", "").partition(" ")
        is_right = hmac.compare_digest(given.encode(errors="replace"), self._token.reveal().encode())
        return scheme.lower() == "bearer" and is_right


def serve_api(api: Api, host: str, port: int) -> None:
    """Serves requests until SIGTERM or SIGINT."""
    sys.setswitchinterval(_SWITCH_SECONDS)
    asyncio.run(_serve(api, host, port))


async def _serve(api: Api, host: str, port: int) -> None:
    stop = asyncio.Event()
    for number in (signal.SIGTERM, signal.SIGINT):
        asyncio.get_running_loop().add_signal_handler(number, stop.set)
    # aiohttp logs a malformed request with its bytes, which may be a post.
    logging.getLogger("aiohttp.server").addFilter(lambda record: record.exc_info is None)
    runner = web.AppRunner(api.application(), access_log=None, shutdown_timeout=5)
    await runner.setup()
    try:
        try:
            await web.TCPSite(runner, host, port).start()
        except OSError as error:
            raise LexnormError(f"cannot listen on {host}:{port}: {error.strerror}") from None
        log.info("Listening on http://%s:%d/normalize", host, runner.addresses[0][1])
        while not stop.is_set():
            api.refresh()
            with suppress(TimeoutError):
                await asyncio.wait_for(stop.wait(), _REFRESH_SECONDS)
    finally:
        await runner.cleanup()


@web.middleware
async def _json_errors(request: web.Request, handler: Handler) -> web.StreamResponse:
    try:
        return await handler(request)
    except InvalidPostError as error:
        return _error(_STATUS.get(error.reason, 400), error.reason, str(error))
    except web.HTTPRequestEntityTooLarge:
        return _error(413, "too_large", str(too_large_error()))
    except web.RequestPayloadError:
        return _error(400, "not_text", "the body cannot be decoded as its Content-Encoding says")
    except web.HTTPException as error:
        response = _error(error.status, error.reason.lower().replace(" ", "_"), "send a post to POST /normalize")
        response.headers.update({name: value for name, value in error.headers.items() if name == "Allow"})
        return response


async def _ok(_: web.Request) -> web.Response:
    return web.Response(text="ok\n")


async def _spec(_: web.Request) -> web.Response:
    return _json(200, openapi())


def _error(status: int, reason: str, detail: str) -> web.Response:
    return _json(status, {"error": reason, "detail": detail})


def _json(status: int, body: object) -> web.Response:
    return web.Response(status=status, body=json_codec.encode(body), content_type="application/json")
