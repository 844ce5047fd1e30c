"""The two steps that a design job takes between reading and solving. Each is one transaction under a claim."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

import polars as pl

from keyjoint.detail_choice.choosing import Choice
from keyjoint.detail_choice.pairs import Pairs
from keyjoint_store import files, work
from keyjoint_store.database import Database
from keyjoint_store.progress import SCRATCH, advance
from keyjoint_store.tables import jobs

_PAIRS, _CHOICE, _ACCOUNT = f"{SCRATCH}pairs/", f"{SCRATCH}choice/", f"{SCRATCH}account"


def store_pairs(database: Database, held: work.Claim, pairs: Pairs) -> list[work.Message]:
    """The chunk that brings `judged` to `total` also adds the item that chooses."""
    packed, rows = pairs.packed(), len(pairs.joint)
    with work.completing(database, held, rows) as connection:
        files.save(connection, held.job_id, _PAIRS + held.subject, packed)
        job = advance(connection, held, judged=jobs.c.judged + rows)
        return work.add(connection, held.job_id, "choose") if job["judged"] == job["total"] else []


def load_pairs(database: Database, job_id: str) -> dict[str, Pairs]:
    """By the chunk's number, in order."""
    return {number: Pairs.unpacked(content) for number, content in files.load_numbered(database, job_id, _PAIRS)}


def store_choices(
    database: Database,
    held: work.Claim,
    choices: Mapping[str, Choice],
    account: Mapping[str, Any],
    cautions: Sequence[str],
    coded_cautions: Sequence[Mapping[str, Any]] | None = None,
) -> list[work.Message]:
    """From here on the job goes as a check does."""
    contents = {_CHOICE + number: files.packed(pl.DataFrame(vars(choice))) for number, choice in choices.items()}
    contents[_ACCOUNT] = json.dumps(account).encode()
    with work.completing(database, held) as connection:
        files.remove_all(connection, held.job_id, _PAIRS)
        for name, content in contents.items():
            files.save(connection, held.job_id, name, content)
        coded = {} if coded_cautions is None else {"coded_cautions": list(coded_cautions)}
        advance(connection, held, cautions=list(cautions), **coded)
        return work.add(connection, held.job_id, "solve", list(choices))


def load_choice(database: Database, held: work.Claim) -> Choice:
    frame = files.load_frame(database, held.job_id, _CHOICE + held.subject)
    return Choice(**{cells.name: cells.to_numpy() for cells in frame})


def load_account(database: Database, job_id: str) -> dict[str, Any]:
    return json.loads(files.load(database, job_id, _ACCOUNT))
