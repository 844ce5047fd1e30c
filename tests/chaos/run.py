"""A run: rounds of faults, each followed by a check of everything that was submitted during it."""

import time
from collections import Counter
from dataclasses import dataclass, field
from datetime import datetime
from random import Random

from tests.chaos.client import Outage
from tests.chaos.workload import DESIGN, Workload

KINDS = ("read", "solve", "solve", "finish", "report", "judge", "choose")
FAULTS_IN_A_ROUND = 50


@dataclass
class Outcome:
    struck: Counter = field(default_factory=Counter)  # by fault and kind of work
    retried: Counter = field(default_factory=Counter)  # requests, by what they got
    verified: int = 0
    repeated: int = 0  # attempts at an item after its first
    longest_stall: float = 0  # that any item waited for a worker while all parts were up


def run(stage, faults, seed, kinds=KINDS, on_round=None):
    random, outcome = Random(seed), Outcome(retried=stage.client.retried)
    workload = Workload(stage, random)
    for start in range(0, len(faults), FAULTS_IN_A_ROUND):
        with stage.client.looking_on():
            for fault in faults[start : start + FAULTS_IN_A_ROUND]:
                claim = _next_claim(stage, workload, random.choice(kinds))
                time.sleep(random.choice([0, 0, 0.005, 0.02]))
                outage = Outage(time.time(), fault.explains)
                stage.client.outages.append(outage)
                fault.strike(stage, workload, claim)
                stage.wait_until_whole()
                outage.end = time.time()
                outcome.struck[fault.name, claim["kind"]] += 1
            workload.wait()
        workload.verify()
        outcome.verified, outcome.longest_stall = workload.verified, max(_stalls(stage, workload))
        outcome.repeated = sum(event["event"] == "work claimed" and event["attempt"] > 1 for event in stage.events)
        if on_round:
            on_round(outcome)
    workload.verify_nothing_else_is_stored()
    return outcome


def _next_claim(stage, workload, kind):
    since, kind = stage.read_log(), kind if workload.successful else "solve"
    if kind == "report":
        job_id = workload.request_report()
    else:
        job_id = workload.submit(DESIGN if kind in ("judge", "choose") or workload.random.random() < 0.1 else None)
    wanted = {"event": "work claimed", "job_id": job_id, "kind": kind}
    claim = stage.watch_for(since, 90, lambda event: event.items() >= wanted.items())
    assert claim, f"no worker took the {kind} item of job {job_id}"
    return claim


def _stalls(stage, workload):
    """Each claim's wait: since the item's last claim, or for a first one, since its job last moved."""
    logged = [
        (datetime.fromisoformat(event["time"]).timestamp(), event)
        for event in stage.events
        if event["event"] in ("work claimed", "work done")
    ]
    asked = [(moment, {"event": "asked", "job_id": job_id}) for moment, job_id in workload.asked]
    moved, claimed = {}, {}
    for moment, event in sorted(logged + asked, key=lambda pair: pair[0]):
        if event["event"] == "work claimed":
            yield stage.client.seconds_whole(claimed.get(event["item"], moved[event["job_id"]]), moment)
            claimed[event["item"]] = moment
        else:
            moved[event["job_id"]] = moment
