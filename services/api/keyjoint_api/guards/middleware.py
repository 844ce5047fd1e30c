"""What every request passes through: the same-site guard, the cap on its size, safe headers, errors and the log."""

import logging
import re
import time
from collections.abc import Callable

from fastapi import HTTPException
from starlette.datastructures import Headers, MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from keyjoint_api.answers.problems import as_problem, problem
from keyjoint_api.guards.same_site import refuse_other_sites
from keyjoint_api.service import Service
from keyjoint_runtime.logs import log

SMALL_BODY_BYTES = 4 * 2**20
_SUBMISSIONS = re.compile("/v1/(jobs|designs|jobs/[^/]+/rerun)")
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data: blob:; connect-src 'self'; "
    "base-uri 'none'; form-action 'self'; frame-ancestors 'none'"
)
_HEADERS = {
    "Content-Security-Policy": _POLICY,
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "Referrer-Policy": "same-origin",
    "Cache-Control": "no-store",
}


class Outermost:
    def __init__(self, app: ASGIApp, service: Service, observe: Callable[[str, int, float], None]) -> None:
        self._app = app
        self._service = service
        self._observe = observe

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        started, status = time.perf_counter(), 0

        async def send_safely(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status, headers = message["status"], MutableHeaders(scope=message)
                for name, value in _HEADERS.items():
                    headers.setdefault(name, value)
            await send(message)

        try:
            if self._service.is_on_loopback:
                refuse_other_sites(scope, self._service.settings.allowed_hosts)
            await self._app(scope, self._capped(scope, receive), send_safely)
        except Exception as error:
            answer = as_problem(error)
            if answer is None:
                log("request raised an error", logging.ERROR, error=error, **_about(scope))
                answer = problem(500, "something went wrong on the server; its log has the place")
            # An answer that has begun is left unfinished, so that the client cannot take it for whole.
            if not status:
                await answer(scope, receive, send_safely)
        finally:
            about, seconds = _about(scope), time.perf_counter() - started
            self._observe(f"{scope['method']} {about['route']}" if about["route"] else "other", status, seconds)
            level = logging.DEBUG if scope["method"] == "GET" and status < 500 else logging.INFO
            log("request", level, method=scope["method"], status=status, seconds=round(seconds, 3), **about)

    def _capped(self, scope: Scope, receive: Receive) -> Receive:
        is_upload = bool(_SUBMISSIONS.fullmatch(scope["path"]))
        limit = self._service.settings.max_upload_bytes if is_upload else SMALL_BODY_BYTES
        remedy = "split it, or raise KEYJOINT_MAX_UPLOAD_BYTES" if is_upload else "submit a large schedule as a job"
        refusal = HTTPException(413, f"the body is over the limit of {limit:,} bytes: {remedy}")
        stated = Headers(scope=scope).get("content-length", "")
        size = 0

        async def receive_capped() -> Message:
            nonlocal size
            if stated.isdecimal() and int(stated) > limit:
                raise refusal
            message = await receive()
            size += len(message.get("body", b""))
            if size > limit:
                raise refusal
            return message

        return receive_capped


def _about(scope: Scope) -> dict[str, str | None]:
    """The route's pattern and the job that it reached. The address itself may hold marks, or a misplaced key."""
    route = getattr(scope.get("route"), "path", None)
    if route and scope["path"].startswith("/v1/"):  # FastAPI leaves the outer router's prefix out
        route = "/v1" + route.removeprefix("/v1")
    return {"route": route, "job_id": scope.get("state", {}).get("job_id")}
