"""An earlier job's files and options, with a request's changes."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from keyjoint.errors import InputError
from keyjoint_api.requests.uploads import FILE_ROLES, SINCE, Submission, by_role, submission_of
from keyjoint_schedule.cells.spelling import listed, quoted
from keyjoint_schedule.options import JobOptions
from keyjoint_store import roles
from keyjoint_store.database import Database
from keyjoint_store.file_streams import opener
from keyjoint_store.jobs import INPUT, Job, Upload

_KINDS = {"check": False, "design": True}


def changed(database: Database, job: Job, uploads: Mapping[str, Upload], given: Mapping[str, Any]) -> Submission:
    given = dict(given)
    kind, without = given.pop("kind", "design" if job.design else "check"), given.pop("without", [])
    if not isinstance(kind, str) or kind not in _KINDS:
        raise InputError(f"kind is {quoted(kind)}: use check or design")
    options = _own_options(job) | (_own_limits(job) if _KINDS[kind] else {})
    left_out = [*map(str, without)] if isinstance(without, list) else [str(without)]
    known = [*(file["name"] for file in job.inputs.values()), *job.options, *(job.design or ()), *FILE_ROLES, SINCE]
    if unknown := [name for name in left_out if name not in known]:
        raise InputError(f"without names {listed(unknown)}: give a role such as forces, a file's name or an option")
    if "method" in given or "method" in left_out:
        options.pop("type_methods", None)
    if SINCE in uploads:
        left_out.append(SINCE)

    files: dict[str, Upload] = {}
    for role in (*FILE_ROLES, SINCE) if _KINDS[kind] and SINCE not in given else FILE_ROLES:
        stored = [] if role in left_out else [_stored(database, job, key) for key in roles.of_role(job.inputs, role)]
        stored = [upload for upload in stored if upload.name not in left_out]
        files |= by_role(role, _merged(stored, [uploads[key] for key in roles.of_role(uploads, role)]))
    if "schedule" not in files:
        raise InputError("that leaves no schedule: send one")
    options = {name: value for name, value in options.items() if name not in left_out}
    submission = submission_of(
        files | {key: each for key, each in uploads.items() if key == SINCE}, options | given, _KINDS[kind]
    )
    return replace(submission, given=given.keys())


def _merged(stored: list[Upload], sent: list[Upload]) -> list[Upload]:
    """A file replaces the one of its name, or the only one of its role. Beside several, another is added."""
    if len(stored) == 1 and sent:
        return sent
    by_name = {upload.name: upload for upload in sent}
    return [by_name.pop(upload.name, upload) for upload in stored] + list(by_name.values())


def _stored(database: Database, job: Job, key: str) -> Upload:
    return Upload(job.inputs[key]["name"], opener(database, job.id, INPUT + key, job.inputs[key]["size"])())


def _own_options(job: Job) -> dict[str, Any]:
    """Those that were given beside the setup, so that a new setup's own options count."""
    stored = JobOptions.from_mapping(job.options)
    return stored.beside_setup() | {"setup": stored.reading.setup, "project": stored.solving.project}


def _own_limits(job: Job) -> dict[str, Any]:
    of_setup = JobOptions.from_mapping(job.options).reading.parsed_setup.rules.limits.as_mapping()
    return {name: limit for name, limit in (job.design or {}).items() if limit != of_setup.get(name)}
