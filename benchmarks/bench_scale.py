"""A million tower rows against 100,000: time, pages of results, and others' use of the service meanwhile."""

import asyncio
import statistics
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import httpx
import numpy as np

from benchmarks.service import ROWS, Service, TimedJob, serving, tower_file
from benchmarks.timing import Figure, best_over_best, seconds
from tests.support.processes import eventually

LARGE_ROWS, SMALL_ROWS, PAGE_ROWS, WAITING_CLIENTS = 1_000_000, 100, 100, 100
_LISTINGS = (
    {"verdict": "fail"},
    {"sort": "-utilisation"},
    {"failure_mode": "key_shear", "sort": "strength_kn"},
    {"min_utilisation": 0.9, "governing": True, "sort": "-utilisation"},
    {"kind": "slab_girder", "sort": "storey"},
)


def figures(folder: Path) -> Iterator[Figure]:
    usual_file, large_file = tower_file(folder, ROWS), tower_file(folder, LARGE_ROWS)
    with serving(folder / "service") as service:
        turns = [(service.solve_and_rest(large_file), service.solve_and_rest(usual_file)) for _ in range(3)]
        times = [(large.seconds, usual.seconds) for large, usual in turns]
        yield best_over_best("1,000,000 rows, over 100,000", times, at_most=12)
        yield from (_serial_share(service, run) for run, _ in turns)

        large, usual = min(turns, key=lambda turn: turn[0].seconds)
        download = seconds(lambda: service.download(large.job, folder / "results.csv"), repeats=2)
        detail = f"{download:.2f} s against {large.seconds:.1f} s"
        yield Figure("its results.csv, over the job", download / large.seconds, detail=detail, at_most=0.25)

        yield from _pages(service, usual.job, large.job)
        yield from _meanwhile(service, large_file, tower_file(folder, SMALL_ROWS))


def _serial_share(service: Service, run: TimedJob) -> Figure:
    """The time in which no two steps ran together, the upload included, over all the work."""
    spans = service.spans(run.job)
    moments = sorted([(start, 1) for _, start, _ in spans] + [(end, -1) for *_, end in spans])
    times, busy = np.array([moment for moment, _ in moments]), np.cumsum([change for _, change in moments])
    alone = run.seconds - np.diff(times)[busy[:-1] > 1].sum()
    work = run.upload_seconds + sum(end - start for _, start, end in spans)
    detail = f"{alone:.2f} s, of which {run.upload_seconds:.2f} s is the upload, against {work:.1f} s"
    detail += f"; the workers spent: {service.steps(run.job)}"
    return Figure("the part that only one process can do, over all its work", alone / work, "", detail, at_most=0.05)


def _pages(service: Service, usual: dict[str, Any], large: dict[str, Any]) -> Iterator[Figure]:
    def page_seconds(job: dict[str, Any], listing: dict[str, Any]) -> tuple[float, float, float]:
        def get(repeats: int, **place: int) -> float:
            return seconds(lambda: service.api.read(job["links"]["results"], **listing, **place), repeats)

        first_time = get(1)
        total = service.api.read(job["links"]["results"], **listing)["total"]
        assert total >= PAGE_ROWS, listing
        return first_time, get(3), get(3, offset=total - PAGE_ROWS)

    def in_a_new_process() -> list[Any]:
        service.restart_api()
        service.api.read(usual["links"]["results"], sort="-id")  # the process's own first request is slow
        return [(page_seconds(large, listing), page_seconds(usual, listing)) for listing in _LISTINGS]

    times = np.min([in_a_new_process() for _ in range(3)], axis=0)
    for place, name in enumerate(("a listing's first page, never asked for before", "its first page", "its last page")):
        pairs = [(at_large[place], at_usual[place]) for at_large, at_usual in times]
        detail = "the worst of " + ", ".join(f"{one * 1e3:.0f}/{other * 1e3:.0f} ms" for one, other in pairs)
        worst = max(one / other for one, other in pairs)
        yield Figure(f"{name}, 1,000,000 rows over 100,000", worst, detail=detail, at_most=2)


def _meanwhile(service: Service, large_file: Path, small_file: Path) -> Iterator[Figure]:
    with ThreadPoolExecutor() as pool:
        running = pool.submit(service.solve, large_file, project="large")
        listed = eventually(
            lambda: [job for job in service.api.read("/v1/jobs", project="large")["items"] if job["done"]]
        )
        path = listed[0]["links"]["self"]
        small = max(service.solve(small_file, project="small").seconds for _ in range(3))
        alone = _poll_seconds(service, path)
        waiting = pool.submit(asyncio.run, _hold_waits(service.api.address + path))
        time.sleep(1)  # until they all hold
        crowded = _poll_seconds(service, path)
        assert not running.done(), "the large job ended before the polls did"
        large = running.result().seconds
        assert waiting.result() == {"successful"}

    detail = f"the slowest of three took {small:.2f} s, and the large job {large:.1f} s"
    yield Figure("100 rows sent during 1,000,000, over the large job", small / large, detail=detail, at_most=0.1)
    medians = statistics.median(crowded), statistics.median(alone)
    detail = f"medians {medians[0] * 1e3:.1f} and {medians[1] * 1e3:.1f} ms; the slowest {max(crowded) * 1e3:.0f} ms"
    name = f"a poll during that job while {WAITING_CLIENTS} clients wait, over one while none does"
    yield Figure(name, medians[0] / medians[1], detail=detail)


def _poll_seconds(service: Service, path: str) -> list[float]:
    return [seconds(lambda: service.api.read(path), repeats=1) for _ in range(200)]


async def _hold_waits(url: str) -> set[str]:
    async with httpx.AsyncClient(limits=httpx.Limits(max_connections=None), timeout=None, trust_env=False) as client:

        async def final_status() -> str:
            while (status := (await client.get(url, params={"wait": 60})).json()["status"]) == "running":
                pass
            return status

        return set(await asyncio.gather(*(final_status() for _ in range(WAITING_CLIENTS))))
