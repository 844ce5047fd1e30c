"""Every error is an RFC 9457 problem document."""

import errno
from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import Response
from pydantic import BaseModel
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from keyjoint.errors import InputError
from keyjoint_store.database import DatabaseDownError
from keyjoint_store.files import GoneError
from keyjoint_store.jobs import BacklogFullError, KeyReusedError

MEDIA_TYPE = "application/problem+json"
_RETRY_LATER = {"Retry-After": "5"}
_MEANINGS = {
    400: "The request is malformed.",
    401: "The API key is missing, unknown or revoked.",
    403: "The key may not do this, or the request came from another site.",
    404: "There is no such thing, or it belongs to another project.",
    409: "It has not finished successfully.",
    413: "The body is over the limit.",
    415: "The body is neither multipart nor JSON.",
    422: "The input cannot be used; `detail` says why.",
    429: "Too many requests, or too much unfinished work. See `Retry-After`.",
    503: "The database is down or a disk is full; nothing was stored. See `Retry-After`.",
}


class Problem(BaseModel):
    type: str = "about:blank"
    title: str
    status: int
    detail: str


def problem(status: int, detail: str, headers: Mapping[str, str] | None = None) -> Response:
    text = detail.encode(errors="replace").decode()
    body = Problem(title=HTTPStatus(status).phrase, status=status, detail=text).model_dump_json()
    return Response(body, status, headers, MEDIA_TYPE)


def documented(*statuses: int) -> dict[int | str, dict[str, Any]]:
    content = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}}
    return {status: {"description": _MEANINGS[status], "content": content} for status in statuses}


def as_problem(error: Exception) -> Response | None:
    """None for an error that is a fault of ours."""
    match error:
        case HTTPException():
            return problem(error.status_code, error.detail, error.headers)
        case InputError():
            return problem(422, str(error))
        case RequestValidationError():
            # Only where and why: the values may be a schedule's content.
            causes = [f"{'.'.join(map(str, each['loc'][1:])) or 'body'}: {each['msg']}" for each in error.errors()]
            return problem(422, "; ".join(causes[:10]))
        case GoneError():
            return problem(404, "the job has been deleted")
        case KeyReusedError():
            return problem(422, "this Idempotency-Key was used for other files or options: use a new key")
        case BacklogFullError():
            return problem(
                429, "this project has too much unfinished work (KEYJOINT_MAX_UNFINISHED_JOBS)", _RETRY_LATER
            )
        case DatabaseDownError():
            return problem(503, "the database is down, busy or full: try again later", _RETRY_LATER)
        case OSError(errno=errno.ENOSPC | errno.EDQUOT | errno.EFBIG):
            return problem(
                503, "the server's disk is full, and nothing was stored: delete jobs, or try later", _RETRY_LATER
            )
        case ClientDisconnect():
            return problem(400, "the request was cut short, and nothing was stored")
    return None


def answer_with_problems(app: FastAPI) -> None:
    """Replaces FastAPI's own handlers. All other errors reach `Outermost`."""

    async def handle(_: Request, error: Exception) -> Response:
        answer = as_problem(error)
        assert answer is not None
        return answer

    app.add_exception_handler(HTTPException, handle)
    app.add_exception_handler(RequestValidationError, handle)
