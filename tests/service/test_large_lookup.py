"""The lookup arrays of a job too large to sort at once, against polars filtering and sorting its rows."""

import numpy as np
import polars as pl
import pytest

from keyjoint_store import files, jobs
from keyjoint_store.database import Database
from keyjoint_store.lookup import Lookup
from keyjoint_store.lookup_building import PARTS, LookupBuilder
from keyjoint_store.selection import Selection
from tests.support.databases import migrated, new_sqlite

TOTAL = 560_000


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    chance = np.random.default_rng(5)
    # Half the utilisations are one number, and the others often a whole thousandth.
    used = np.where(chance.random(TOTAL) < 0.5, 0.5, np.round(chance.random(TOTAL) * 1.2, 4))
    rows = pl.DataFrame(
        {
            "index": np.arange(1, TOTAL + 1),
            "utilisation": used,
            "strength_kn": pl.Series(np.where(chance.random(TOTAL) < 0.01, np.nan, chance.integers(0, 9000, TOTAL))),
            "id": "K" + pl.Series(chance.integers(0, 400_000, TOTAL)).cast(pl.String),
            "storey": pl.Series(chance.integers(0, 300, TOTAL)).cast(pl.String),
            "governing_case": chance.random(TOTAL) < 0.3,
        }
    ).with_columns(
        pl.col("strength_kn").fill_nan(None),
        *(pl.lit(None, pl.String).alias(name) for name in ("guid", "kind", "load_case", "failure_mode", "warnings")),
        verdict=pl.when(pl.col("utilisation") > 1).then(pl.lit("fail")).otherwise(pl.lit("pass")),
        joint_index="index",
        chunk=0,
    )
    shuffled = rows.sample(fraction=1, shuffle=True, seed=1)
    database = Database(migrated(new_sqlite(tmp_path_factory.mktemp("lookup"))))
    job, _ = jobs.submit(database, "", {}, {}, None, 1)
    with LookupBuilder(lambda _: shuffled.iter_slices(50_000), TOTAL) as builder, database.writing() as connection:
        for part in PARTS:
            builder.add(part)
        for name, content in builder.contents.items():
            files.save(connection, job.id, name, content)
    assert len(files.names(database, job.id, "lookup/id.labels")) > 2
    yield Lookup(database), job.id, rows
    database.close()


@pytest.mark.parametrize(
    ("filters", "keeps"),
    [
        ({}, pl.lit(True)),
        ({"verdict": ["fail"], "governing": True}, (pl.col("utilisation") > 1) & pl.col("governing_case")),
        ({"min_utilisation": 0.5, "max_utilisation": 0.733}, pl.col("utilisation").is_between(0.5, 0.733)),
        ({"min_utilisation": 0.7331}, pl.col("utilisation") >= 0.7331),
        ({"id": ["K7", "K99999", "K250001", "K31"]}, pl.col("id").is_in(["K7", "K99999", "K250001", "K31"])),
    ],
)
def test_every_order_and_page(built, filters, keeps):
    lookup, job_id, rows = built
    kept = rows.filter(keeps)
    for sort in ("-index", "utilisation", "-utilisation", "strength_kn", "-strength_kn", "-id", "storey"):
        order = kept.sort(sort.lstrip("-"), descending=sort[0] == "-", nulls_last=True, maintain_order=True)
        expected, selection = order["index"].to_numpy(), Selection(**filters, sort=sort)
        for start in (0, 900, max(len(expected) - 100, 0)):
            page, total = lookup.page(job_id, TOTAL, selection, start, start + 100)
            assert (page.tolist(), total) == (expected[start : start + 100].tolist(), len(expected)), sort
        assert np.array_equal(lookup.indexes(job_id, TOTAL, selection), expected), sort


def test_a_long_order_that_an_earlier_release_stored_has_no_start_of_its_own(built):
    lookup, job_id, rows = built
    name = "lookup/order.strength_kn.start"
    with lookup._database.writing() as connection:
        assert files.count(connection, job_id, name) == 1
        files.remove(connection, job_id, name)
    expected = rows.sort("strength_kn", nulls_last=True, maintain_order=True)["index"].to_numpy()
    assert np.array_equal(Lookup(lookup._database).indexes(job_id, TOTAL, Selection(sort="strength_kn")), expected)
