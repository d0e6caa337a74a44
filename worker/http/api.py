"""The HTTP interface of `lexnorm serve`."""

import asyncio
import hmac
import logging
import signal
from contextlib import suppress

from aiohttp import web
from aiohttp.typedefs import Handler

from lexnorm_core import LexnormError
from worker.correcting.corrector import Corrector
from worker.options import Secret
from worker.posts import json_codec
from worker.posts.messages import normalized_message
from worker.posts.parsing import MAX_MESSAGE_BYTES, parse_message, too_large
from worker.posts.post import Skipped, UnusableError
from worker.service.follower import Follower
from worker.settings import FieldSettings

log = logging.getLogger(__name__)

_STATUS = {"too_large": 413, "internal_error": 500}
_REFRESH_SECONDS = 0.2


class Api:
    def __init__(
        self, corrector: Corrector, paths: FieldSettings, token: Secret | None, follower: Follower | None
    ) -> None:
        self._corrector = corrector
        self._paths = paths
        self._token = token
        self._follower = follower

    def application(self) -> web.Application:
        application = web.Application(middlewares=[_json_errors], client_max_size=MAX_MESSAGE_BYTES + 1)
        application.add_routes(
            [web.post("/normalize", self._normalize), web.get("/healthz", _ok), web.get("/readyz", _ok)]
        )
        return application

    def refresh(self) -> None:
        self._corrector.reload_protected_words()
        if self._follower:
            self._follower.update()

    async def _normalize(self, request: web.Request) -> web.Response:
        if not self._is_allowed(request):
            response = _error(
                401, "unauthorized", "send the header 'Authorization: Bearer TOKEN', with the right token"
            )
            response.headers["WWW-Authenticate"] = "Bearer"
            return response
        plain_text = request.content_type != "application/json"
        parsed = parse_message(await request.read(), self._paths, plain_text=plain_text)
        if isinstance(parsed, Skipped):
            return _error(422, parsed.reason, "the event holds no post")
        return _json(200, normalized_message(*self._corrector.correct(parsed)))

    def _is_allowed(self, request: web.Request) -> bool:
        if self._token is None:
            return True
        scheme, _, given = request.headers.get("Authorization", "").partition(" ")
        return scheme.lower() == "bearer" and hmac.compare_digest(
            given.encode(errors="replace"), self._token.reveal().encode()
        )


def serve_api(api: Api, host: str, port: int) -> None:
    """Until SIGTERM or SIGINT."""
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
    except UnusableError as error:
        return _error(_STATUS.get(error.reason, 400), error.reason, str(error))
    except web.HTTPRequestEntityTooLarge:
        return _error(413, "too_large", str(too_large()))
    except web.RequestPayloadError:
        return _error(400, "not_text", "the body cannot be decoded as its Content-Encoding says")
    except web.HTTPException as error:
        response = _error(error.status, error.reason.lower().replace(" ", "_"), "send a post to POST /normalize")
        response.headers.update({name: value for name, value in error.headers.items() if name == "Allow"})
        return response


async def _ok(_: web.Request) -> web.Response:
    return web.Response(text="ok\n")


def _error(status: int, reason: str, detail: str) -> web.Response:
    return _json(status, {"error": reason, "detail": detail})


def _json(status: int, body: object) -> web.Response:
    return web.Response(status=status, body=json_codec.encode(body), content_type="application/json")
