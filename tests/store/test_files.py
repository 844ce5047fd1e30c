"""Files in SQL come back byte for byte, whole or as a stream."""

import io
import random
from contextlib import closing

import lz4.frame
import polars as pl
import pytest

from keyjoint_store import files, jobs
from keyjoint_store.database import Database
from keyjoint_store.file_streams import opener
from tests.support.databases import BACKENDS, migrated, sql

PART = files.PART_BYTES
NAME = jobs.INPUT + "schedule"
TEXT = "".join(f"K{number},round,159,{number % 97}\n" for number in range(250_000)).encode()
NOISE = random.Random(0).randbytes(PART)


@pytest.fixture(scope="module", params=BACKENDS)
def store(request, new_database):
    url = migrated(new_database(request.param))
    with closing(Database(url)) as database:
        yield database, url


def uploaded(database, content):
    return jobs.submit(database, "", {}, {"schedule": jobs.Upload("a", io.BytesIO(content))}, None, 100)[0].id


@pytest.mark.parametrize(
    "content",
    [b"", b"a", TEXT[:PART], TEXT[:PART] + NOISE + TEXT[:999], lz4.frame.compress(TEXT[:999])],
    ids=["empty", "one byte", "one whole part", "text and noise", "compressed by its owner"],
)
def test_an_upload_reads_back_as_it_was(store, content):
    database, _ = store
    job_id = uploaded(database, content)
    assert files.load(database, job_id, NAME) == content
    with opener(database, job_id, NAME, len(content))() as stream:
        assert stream.read() == content
        for start in (max(len(content) - 5, 0), PART - 3, 0):
            stream.seek(start)
            assert stream.read(20_000) == content[start : start + 20_000]


def test_a_part_is_compressed_only_where_that_makes_it_shorter(store):
    database, url = store
    job_id = uploaded(database, TEXT[:PART] + NOISE)
    text, noise, end = sql(url, "SELECT data, is_compressed FROM files WHERE job_id = :id ORDER BY part", id=job_id)
    assert (lz4.frame.decompress(text[0]), text[1]) == (TEXT[:PART], True)
    assert (noise, end) == ((NOISE, False), (b"", False))


def test_a_stream_of_a_file_that_lacks_bytes_is_an_error_and_no_shorter_file(store):
    database, url = store
    job_id = uploaded(database, TEXT)
    with pytest.raises(EOFError):
        opener(database, job_id, NAME, len(TEXT) + 1)().read(2 * len(TEXT))
    sql(url, "DELETE FROM files WHERE job_id = :id AND part = 1", id=job_id)
    with pytest.raises(files.GoneError):
        opener(database, job_id, NAME, len(TEXT))().read(len(TEXT))


@pytest.mark.parametrize("pack", [files.packed, files.packed_as_stream])
def test_a_frame_opens_in_either_form(pack):
    frame = pl.DataFrame({"id": ["Ø1", None], "shear_kn": [None, 0.1], "row": [2, 3]})
    assert files.unpacked(pack(frame)).equals(frame)
    assert files.unpacked(pack(frame), ["id", "row"]).equals(frame.drop("shear_kn"))
