"""A submission's body, multipart or JSON, as files and options. The rows themselves are left for a reader."""

import json
import mmap
import re
import tempfile
from collections.abc import AsyncIterator, Collection, Mapping, Sequence
from contextlib import asynccontextmanager
from dataclasses import dataclass, replace
from typing import IO, Any

import msgspec
from fastapi import HTTPException, Request
from fastapi.concurrency import run_in_threadpool
from starlette.datastructures import FormData, UploadFile

from keyjoint.detail_choice.details import require_details
from keyjoint.detail_choice.limits import LIMIT_HELP, Limits
from keyjoint.errors import InputError
from keyjoint.options import FACTOR_RANGES, METHOD_FACTOR_RANGES
from keyjoint_api.guards.middleware import SMALL_BODY_BYTES
from keyjoint_api.requests.forms import whole_form
from keyjoint_schedule.cells.spelling import listed
from keyjoint_schedule.options import FILE_OPTIONS, JobOptions
from keyjoint_schedule.schedule import distinct_names
from keyjoint_store import roles
from keyjoint_store.jobs import Upload
from keyjoint_store.keys import checked_project

FILE_ROLES = ("schedule", "forces", "model")
JSON_NAME = "joints.json"
SINCE = "since"
_LISTS = ("method", "coefficients", "same", "max_details", "without")
_FLAGS = [name for name, default in JobOptions().as_mapping().items() if isinstance(default, bool)]
_NUMBERS = (*FACTOR_RANGES, *METHOD_FACTOR_RANGES, "max_utilisation", "time_limit")
_FLAG_WORDS = dict.fromkeys(("true", "1", "yes", "on"), True) | dict.fromkeys(("false", "0", "no", "off"), False)
_LONGEST_OPTION_BYTES = 2**18
_LONGEST_FILE_NAME = 255
_NO_JOINTS = 'the body must be a JSON object like {"joints": [...]}, with at least one joint'


@dataclass(frozen=True)
class Submission:
    uploads: dict[str, Upload]
    options: JobOptions
    given: Collection[str] = ()  # the names of the options that the request has
    design: Limits | None = None
    callback_url: str | None = None
    since: str | None = None  # the id of an earlier design's job


@asynccontextmanager
async def received(request: Request, is_design: bool = False) -> AsyncIterator[Submission]:
    if _media_type(request) == "multipart/form-data":
        async with whole_form(request, _LONGEST_OPTION_BYTES) as form:
            yield await run_in_threadpool(_from_form, form, is_design)
    elif _media_type(request) == "application/json":
        async with received_json(request, is_design) as submission:
            yield submission
    else:
        raise HTTPException(415, "send multipart/form-data with a file named schedule, or application/json")


@asynccontextmanager
async def received_json(request: Request, is_design: bool = False) -> AsyncIterator[Submission]:
    if _media_type(request) != "application/json":
        raise HTTPException(415, "send the body as application/json")
    with tempfile.TemporaryFile() as body:
        async for piece in request.stream():
            body.write(piece)
        body.flush()
        options = await run_in_threadpool(_json_options, body)
        yield submission_of({"schedule": Upload(JSON_NAME, body)}, options, is_design)


@asynccontextmanager
async def received_changes(request: Request) -> AsyncIterator[tuple[dict[str, Upload], dict[str, Any]]]:
    """The files and the options of a request that need not have any."""
    if _media_type(request) == "multipart/form-data":
        async with whole_form(request, _LONGEST_OPTION_BYTES) as form:
            yield await run_in_threadpool(_parts, form)
        return
    body = b""
    async for piece in request.stream():
        if len(body := body + piece) > _LONGEST_OPTION_BYTES:
            raise InputError(f"the options are over {_LONGEST_OPTION_BYTES:,} bytes")
    if body and _media_type(request) != "application/json":
        raise HTTPException(415, "send multipart/form-data, application/json or no body")
    try:
        options = json.loads(body or "{}")
    except (ValueError, RecursionError):
        options = None
    if not isinstance(options, dict):
        raise InputError("the body must be a JSON object of options")
    yield {}, options


async def refuse_options_in_query(request: Request) -> None:
    """Ignored, `?dynamic=true` would give a result that looks as if it had counted."""
    if request.method == "POST" and request.query_params:
        raise InputError(f"the query has {listed(request.query_params)}: a POST takes all its options in the body")


def checked_options(given: Mapping[str, Any]) -> JobOptions:
    project = given.get("project")
    options = JobOptions.from_mapping({**given, "project": None if project in (None, "") else checked_project(project)})
    if options.solving.project:  # it may be the setup's
        options = replace(options, solving=replace(options.solving, project=checked_project(options.solving.project)))
    try:
        text = json.dumps(options.as_mapping(), ensure_ascii=False, allow_nan=False).encode()
    except (ValueError, TypeError, RecursionError):
        raise InputError("an option holds something that is neither text nor a finite number") from None
    if b"\\u0000" in text:
        raise InputError("an option holds a NUL character")
    return options


def submission_of(uploads: dict[str, Upload], given: dict[str, Any], is_design: bool) -> Submission:
    limits = {name: given.pop(name) for name in LIMIT_HELP if name in given}
    if limits and not is_design:
        raise InputError(f"{next(iter(limits))} is a limit of a design: send this to /v1/designs")
    since = given.pop(SINCE, None) or None
    if (since or SINCE in uploads) and not is_design:
        raise InputError("since names an earlier design to keep: send this to /v1/designs")
    if not (since is None or (isinstance(since, str) and since.isprintable())):
        raise InputError("since must be the id of an earlier job")
    callback_url = given.pop("callback_url", None)
    if not isinstance(callback_url, str | None):
        raise InputError("callback_url must be text: an http or https address")
    submission = Submission(uploads, checked_options(given), given.keys(), callback_url=callback_url or None)
    if not is_design:
        return submission
    rules = submission.options.reading.parsed_setup.rules
    require_details(rules.details, submission.options.solving)
    return replace(submission, design=rules.limits.overridden_by(limits), since=since)


def _media_type(request: Request) -> str:
    return request.headers.get("content-type", "").partition(";")[0].strip().lower()


def _from_form(form: FormData, is_design: bool) -> Submission:
    uploads, options = _parts(form)
    if "schedule" not in uploads:
        raise InputError("there is no file named schedule in the form")
    return submission_of(uploads, options, is_design)


def _parts(form: FormData) -> tuple[dict[str, Upload], dict[str, Any]]:
    uploads: dict[str, Upload] = {}
    options = {}
    for name in form:
        # A browser sends the fields that were left empty too.
        values = [
            each for each in form.getlist(name) if (each if isinstance(each, str) else each.filename or each.size)
        ]
        if len(values) > 1 and name not in (*_LISTS, *FILE_ROLES):
            raise InputError(f"{name} is given {len(values)} times: give it once")
        if values and (name in FILE_ROLES or (name == SINCE and not isinstance(values[0], str))):
            uploads |= _uploads(name, values)
        elif values:
            options[name] = _option(name, values)
    return uploads, options


def _uploads(role: str, values: list[str | UploadFile]) -> dict[str, Upload]:
    files = [each for each in values if not isinstance(each, str)]
    if len(files) < len(values):
        raise InputError(f"{role} must be a file: with curl, write -F {role}=@FILE")
    return by_role(role, [Upload(_file_name(file.filename) or role, file.file) for file in files])


def by_role(role: str, uploads: Sequence[Upload]) -> dict[str, Upload]:
    """Under the keys of a job's inputs, and each with a name of its own."""
    named = zip(distinct_names(upload.name for upload in uploads), uploads, strict=True)
    return {roles.numbered(role, place): replace(upload, name=name) for place, (name, upload) in enumerate(named)}


def _option(name: str, values: list[str | UploadFile]) -> object:
    """A field as the type of its option. What doesn't fit stays text, for the option's own check to refuse."""
    first = values[0]
    if name in FILE_OPTIONS and not isinstance(first, str):
        if (first.size or 0) > _LONGEST_OPTION_BYTES:
            raise InputError(f"{name} is over {_LONGEST_OPTION_BYTES:,} bytes")
        return first.file.read()
    texts = [value for value in values if isinstance(value, str)]
    if len(texts) < len(values):
        raise InputError(f"{name} is a file, but the files are {', '.join(FILE_ROLES + FILE_OPTIONS)}")
    if name in _LISTS:
        return texts
    if name in _FLAGS:
        return _FLAG_WORDS.get(texts[0].lower(), texts[0])
    if name in _NUMBERS and re.fullmatch(r"[0-9]*\.?[0-9]+", texts[0].strip()):
        return float(texts[0])
    return texts[0]


def _file_name(sent: str | None) -> str:
    """Only ever shown. It is never used as a path."""
    return "".join(letter for letter in sent or "" if letter.isprintable())[-_LONGEST_FILE_NAME:]


def _json_options(body: IO[bytes]) -> dict[str, Any]:
    if body.tell() == 0:
        raise InputError(_NO_JOINTS)
    try:
        document = _parsed_but_for_joints(body)
    except RecursionError:
        raise InputError("the JSON body is nested too deeply") from None
    except ValueError as error:
        raise InputError(f"the body is not valid JSON: {error}") from None
    if not isinstance(document, dict) or not isinstance(joints := document.pop("joints", None), list) or not joints:
        raise InputError(_NO_JOINTS)
    return document


def _parsed_but_for_joints(body: IO[bytes]) -> object:
    if body.tell() <= SMALL_BODY_BYTES:
        body.seek(0)
        return json.loads(body.read())
    # Skipped over rather than parsed, so that memory stays flat. The map closes with the last view of it.
    content = mmap.mmap(body.fileno(), 0, access=mmap.ACCESS_READ)
    parts = msgspec.json.decode(content, type=dict[str, msgspec.Raw])
    joints = memoryview(parts.pop("joints", b""))
    if sum(map(len, parts.values())) > _LONGEST_OPTION_BYTES:
        raise InputError(f"the options beside joints are over {_LONGEST_OPTION_BYTES:,} bytes")
    return {name: json.loads(bytes(part)) for name, part in parts.items()} | {
        "joints": [...] if bytes(joints[:1]) == b"[" else []
    }
