"""Webhooks from the real service, to listeners that these tests start."""

import base64
import json
from contextlib import ExitStack
from types import SimpleNamespace

import pytest
from standardwebhooks import Webhook, WebhookVerificationError

from keyjoint_api.webhooks.addresses import parsed_address
from keyjoint_api.webhooks.attempt import Failure
from keyjoint_api.webhooks.courier import MOST_AT_ONCE
from keyjoint_client import Client
from tests.client.listeners import Listener, in_turn
from tests.points.girders import GIRDERS, marks, square
from tests.support.command import keyjoint
from tests.support.databases import BACKENDS, sql
from tests.support.joints import SLAB, as_csv, slab
from tests.support.processes import eventually, start_serve
from tests.support.rest import Api, problem_detail

SECRET, OLD_SECRET, WRONG_SECRET = (f"whsec_{base64.b64encode(bytes([n]) * 32).decode()}" for n in range(3))
on_one_backend = pytest.mark.parametrize("office", ["sqlite"], indirect=True)


@pytest.fixture(scope="module", params=BACKENDS)
def office(request, new_database, tmp_path_factory):
    """A service that may post to `listener` under /hooks, and to `slow`. `stranger` is also named as its proxy."""
    with ExitStack() as stack:
        listener, slow, stranger = (stack.enter_context(Listener()) for _ in range(3))
        settings = {
            "KEYJOINT_DATABASE_URL": new_database(request.param),
            "KEYJOINT_WEBHOOK_URLS": f"{listener.url}/hooks/, {slow.url} http://LOCALHOST:{listener.port}/by/name",
            "KEYJOINT_WEBHOOK_SECRET": f"{SECRET} {OLD_SECRET}",
            "KEYJOINT_WEBHOOK_MAX_ATTEMPTS": 3,
            "KEYJOINT_WEBHOOK_TIMEOUT_SECONDS": 300,
            "KEYJOINT_LOG_LEVEL": "debug",
            **dict.fromkeys(("http_proxy", "all_proxy"), stranger.url),
            **dict.fromkeys(("no_proxy", "NO_PROXY"), ""),
        }
        served = stack.enter_context(start_serve(tmp_path_factory.mktemp("hooks"), "--workers", 1, settings=settings))
        api = stack.enter_context(Api(served.address))
        yield SimpleNamespace(**locals(), url=f"{listener.url}/hooks")
        assert stranger.heard == []
        assert [event for event in served.events() if event["level"] == "error"] == []


@pytest.fixture
def listener(office):
    office.listener.answer = in_turn(204)
    return office.listener


def settled(api, job):
    return eventually(lambda: (callback := api.read(job["links"]["self"])["callback"])["finished_at"] and callback)


def test_a_pass_with_a_point_open_is_not_all_clear(office, listener):
    job = office.api.submit(GIRDERS, callback_url=office.url)
    settled(office.api, job)
    (heard,) = listener.about(job)
    data = json.loads(heard.body)["data"]
    assert (data["passed"], data["all_clear"], data["outcome"]) == (True, False, "3 rows pass, with 1 point open.")
    assert marks(data["open_points"]) == {"unused_moment": ["G1", "G2"]}


def test_a_job_that_ends_posts_once_and_the_makers_library_verifies_it(office, listener):
    joints = [square(), square(id="weak", shear_kn=9000)]
    submission = {"callback_url": f"{office.url}/7?token=PRIVATE", "headers": {"Idempotency-Key": "once"}}
    accepted = office.api.submit(joints, project="A", **submission)
    assert (accepted["callback"]["status"], accepted["callback"]["attempts"]) == ("waiting", 0)
    job, callback = office.api.finished(accepted), settled(office.api, accepted)
    assert (callback["status"], callback["attempts"], callback["url"]) == ("delivered", 1, f"{office.url}/7")

    assert office.api.submit(joints, project="A", **submission)["callback"] == callback
    for other in (f"{office.url}/8", ""):
        problem_detail(office.api.upload(joints, project="A", **submission | {"callback_url": other}), 422)
    settled(office.api, office.api.submit([SLAB], callback_url=office.url))  # a second POST would have come by now
    (heard,) = listener.about(job)

    assert (heard.method, heard.path) == ("POST", "/hooks/7?token=PRIVATE")
    assert (heard.headers["content-type"], heard.headers["webhook-id"]) == ("application/json", callback["webhook_id"])
    message = Webhook(SECRET).verify(heard.body, heard.headers)
    assert Webhook(OLD_SECRET).verify(heard.body, heard.headers) == message
    with pytest.raises(WebhookVerificationError):
        Webhook(WRONG_SECRET).verify(heard.body, heard.headers)
    counts = {"invalid": 0, "not_covered": 0, "no_load": 0, "fail": 1, "pass": 1}
    assert message == {
        "type": "job.successful",
        "timestamp": job["finished_at"],
        "data": {"id": job["id"], "project": "A", "status": "successful", "passed": False, "total": 2}
        | {"counts": counts, "doubted_passes": 0, "unserved_joints": None, "cautions": [], "error": None}
        | {"open_points": [], "all_clear": False, "outcome": "1 of 2 rows fails."},
    }
    shown = office.served.output + json.dumps(office.api.read("/v1/jobs"))
    assert [secret for secret in ("PRIVATE", SECRET[6:]) if secret in shown] == []
    office.api.delete(job["links"]["self"])
    assert (callback["webhook_id"],) not in sql(office.settings["KEYJOINT_DATABASE_URL"], "SELECT id FROM deliveries")


def test_a_failed_job_posts_its_error(office, listener):
    job = office.api.post("/v1/jobs", json={"joints": [slab(compresion_level=1)], "callback_url": office.url}).json()
    told = listener.about(job)[0].data
    assert (told["status"], told["passed"], "compression_level" in told["error"]) == ("failed", False, True)


@on_one_backend
def test_the_client_and_the_command_ask_for_one(office, listener, tmp_path):
    (tmp_path / "joints.csv").write_text(as_csv([SLAB]), encoding="utf-8")
    setup = {"details": {"plain": {"cost": 1, "key_depth_mm": 75}}}
    job = Client(office.api.address).design(
        tmp_path / "joints.csv", setup=setup, max_utilisation=0.01, callback_url=office.url
    )
    told = listener.about(job.data)[0].data
    assert (told["counts"]["pass"], told["unserved_joints"], told["passed"]) == (1, 1, False)

    check = ("check", tmp_path / "joints.csv", "--callback-url", f"http://localhost:{listener.port}/by/name")
    assert keyjoint(*check, "--server", office.api.address).returncode == 0
    assert listener.about(office.api.read("/v1/jobs")["items"][0])[0].data["passed"]
    local = keyjoint(*check)
    assert (local.returncode, "needs --server" in local.stderr) == (2, True)


def test_it_is_sent_again_ever_later_with_the_same_id_and_body(office, listener):
    listener.answer = in_turn(None, 500, 200)
    job = office.api.submit([SLAB], callback_url=office.url)
    assert settled(office.api, job).items() >= {"status": "delivered", "attempts": 3, "error": None}.items()
    first, second, third = tries = listener.about(job)
    assert (second.at - first.at >= 1, third.at - second.at >= 2) == (True, True)
    assert len({(each.headers["webhook-id"], each.body) for each in tries}) == 1
    assert first.headers["webhook-timestamp"] < third.headers["webhook-timestamp"]
    assert all(Webhook(SECRET).verify(each.body, each.headers) for each in tries)


@on_one_backend
def test_a_redirect_is_a_failure_and_failures_come_to_an_end(office, listener):
    listener.answer = in_turn((307, {"location": f"{office.stranger.url}/hooks", "retry-after": 2}, b""))
    job = office.api.submit([SLAB], callback_url=office.url)
    callback = settled(office.api, job)
    assert (callback["status"], callback["attempts"], "307" in callback["error"]) == ("failed", 3, True)
    first, second, _ = listener.about(job)
    assert second.at - first.at >= 2
    assert (office.stranger.heard, office.api.finished(job)["status"]) == ([], "successful")

    listener.answer = in_turn(410)
    gone = settled(office.api, office.api.submit([SLAB], callback_url=office.url))
    assert (gone["status"], gone["attempts"]) == ("failed", 1)


def test_the_pauses_double_up_to_four_hours():
    for attempts, least in ((1, 1), (2, 2), (11, 1024)):
        assert least <= Failure("").pause_after(attempts) <= 1.2 * least
    assert Failure("").pause_after(5000) == Failure("", retry_after=float("inf")).pause_after(1) == 14_400


def test_a_listener_that_hangs_holds_up_neither_solving_nor_other_listeners(office, listener):
    office.slow.answer = office.slow.hang
    held = [office.api.submit([SLAB], callback_url=office.slow.url) for _ in range(MOST_AT_ONCE + 2)]
    assert {office.api.finished(job)["status"] for job in held} == {"successful"}
    eventually(lambda: len(office.slow.heard) >= MOST_AT_ONCE)
    assert settled(office.api, office.api.submit([SLAB], callback_url=office.url))["status"] == "delivered"
    assert len(office.slow.heard) == MOST_AT_ONCE
    office.slow.released.set()
    assert {settled(office.api, job)["attempts"] for job in held} == {1}


@on_one_backend
def test_any_other_address_is_refused_at_submission(office, listener):
    here, there = f"127.0.0.1:{listener.port}", f"127.0.0.1:{office.stranger.port}"
    paths = ("", "/", "/hooks2", "/Hooks", "/other/hooks", "//hooks", "/hooks%2Fa", "/hooks;a", "?/hooks", "/hooks#a")
    climbs = ("..", "%2e%2E", ".%2e", "%252e%252e", "..;", "..%20", ".", "a%2F..%2F..", "a%5C..%5C..", "a\\..\\..")
    refused = [
        *(f"http://{here}{path}" for path in paths),
        *(f"{office.url}/{climb}/other" for climb in (*climbs, "%c0%ae%c0%ae", "%00", "a b", "%zz", "é")),
        *(f"{start}/hooks" for start in (f"https://{here}", f"ftp://{here}", here, f"//{here}", f"http://{there}")),
        *(f"http://{user}@{host}/hooks" for user, host in ((here, there), ("name:word", here), ("", here))),
        *(f"{office.url}{end}" for end in ("/..", "\n", "/" + "a" * 2000)),
        f"http://localhost:{listener.port}/hooks",
        f"http://{here}/by/name",
        [office.url],
    ]
    before = office.api.read("/v1/jobs", limit=1)["items"]
    for url in refused:
        answer = office.api.post("/v1/jobs", json={"joints": [SLAB], "callback_url": url})
        assert answer.status_code == 422, url
        assert "callback_url" in problem_detail(answer, 422)
    at_once = office.api.post("/v1/checks", json={"joints": [SLAB], "callback_url": office.url})
    assert "callback_url" in problem_detail(at_once, 422)
    assert [job["id"] for job in office.api.read("/v1/jobs", limit=1)["items"]] == [job["id"] for job in before]

    for url in (f"HTTP://{here}/hooks/", f"http://{here}/%68ooks/group%2Fproject/v1..2?next=../a"):
        assert settled(office.api, office.api.submit([SLAB], callback_url=url))["status"] == "delivered"


def test_a_default_port_may_be_left_out():
    assert parsed_address("HTTPS://CI.example:443/a/", "") == parsed_address("https://ci.example/a", "")


def test_they_are_off_until_addresses_are_listed(any_api):
    with Listener() as listener:
        assert "webhooks are off" in problem_detail(any_api.upload([SLAB], callback_url=listener.url), 422)


def test_deliveries_outlive_the_api_process_and_the_job(deployment):
    """There is no worker, so each job waits until it is dismissed."""
    deployment.broker.start()
    with Listener() as listener, Listener(in_turn(503)) as withdrawn:
        settings = {"KEYJOINT_WEBHOOK_SECRET": SECRET, "KEYJOINT_WEBHOOK_TIMEOUT_SECONDS": 1}
        urls = {"KEYJOINT_WEBHOOK_URLS": f"{listener.url},{withdrawn.url}"}
        first = deployment.start("api", "--port", 0, settings=settings | urls)
        listener.answer = listener.hang
        with Api(first.address) as api:
            cancelled, deleted, later = (api.submit([SLAB], callback_url=listener.url) for _ in range(3))
            no_longer_allowed = api.submit([SLAB], callback_url=withdrawn.url)
            api.post(f"{cancelled['links']['self']}/cancel")
            eventually(lambda: "within 1 s" in (api.read(cancelled["links"]["self"])["callback"]["error"] or ""))
            api.delete(deleted["links"]["self"])
            listener.about(deleted)
        first.kill()  # in the middle of that POST
        listener.answer = in_turn(204)
        before = len(listener.heard)

        settings = {"KEYJOINT_WEBHOOK_SECRET": SECRET, "KEYJOINT_WEBHOOK_URLS": listener.url}
        second, third = (deployment.start("api", "--port", 0, settings=settings) for _ in range(2))
        with Api(second.address) as api, Api(third.address) as other:
            for job in (later, no_longer_allowed):
                api.post(f"{job['links']['self']}/cancel")
            assert [settled(other, job)["status"] for job in (cancelled, later)] == ["delivered"] * 2
            url = deployment.settings["KEYJOINT_DATABASE_URL"]
            eventually(lambda: sql(url, "SELECT id FROM deliveries WHERE job_id IS NULL") == [])
            refusal = eventually(lambda: api.read(no_longer_allowed["links"]["self"])["callback"]["error"])
        told = [(heard.data["id"], heard.data["status"], heard.data["passed"]) for heard in listener.heard[before:]]
        assert set(told) == {(job["id"], "dismissed", False) for job in (cancelled, deleted, later)}
        assert len(listener.about(later)) == 1, "both API processes sent it"
        assert ("KEYJOINT_WEBHOOK_URLS" in refusal, withdrawn.heard) == (True, [])
