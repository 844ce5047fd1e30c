import hashlib
import re
from types import SimpleNamespace

import pytest

from keyjoint_client import AccessError, Client, NotFoundError
from tests.support.command import keyjoint
from tests.support.databases import BACKENDS, sql
from tests.support.joints import SLAB, as_csv, slab
from tests.support.processes import start_serve
from tests.support.rest import Api, problem_detail

NEED_NO_KEY = {"/healthz", "/readyz", "/metrics"}
CHANGE_JOBS = {
    ("POST", "/v1/jobs"),
    ("POST", "/v1/designs"),
    ("POST", "/v1/jobs/{job_id}/cancel"),
    ("POST", "/v1/jobs/{job_id}/rerun"),
    ("DELETE", "/v1/jobs/{job_id}"),
}
NOT_IDS = {"index": "1", "extension": "csv", "name": "paper"}
NO_SUCH_ID = "00000000-0000-4000-8000-000000000000"
METRICS_KEY = "for-the-monitor"
MARK = "CONFIDENTIAL-MARK"


@pytest.fixture(scope="module", params=BACKENDS)
def office(request, new_database, tmp_path_factory):
    """Two projects, and a job and a report of the first."""
    settings = {"KEYJOINT_DATABASE_URL": new_database(request.param), "KEYJOINT_LOG_LEVEL": "debug"}
    settings["KEYJOINT_METRICS_KEY"] = METRICS_KEY

    def create(*flags):
        return keyjoint("keys", "create", *flags, settings=settings).stdout.strip()

    keys = [create("--project", "A"), create("--project", "A", "--scope", "read"), create("--project", "B")]
    with start_serve(tmp_path_factory.mktemp("office"), "--workers", 1, settings=settings) as served:
        owner, reader, other, nobody = clients = [Api(served.address, key) for key in (*keys, None)]
        job = owner.solve(
            [slab(id=MARK, location="x=1 y=2")], setup="fixes = false", headers={"Idempotency-Key": "first"}
        )
        ids = {"job_id": job["id"], "report_id": owner.report(job, "json")["id"]}
        yield SimpleNamespace(**locals())
        for client in clients:
            client.close()


def operations(office):
    paths = office.nobody.read("/openapi.json")["paths"]
    return [(method.upper(), path) for path, methods in paths.items() for method in methods if path not in NEED_NO_KEY]


def call(client, method, path, ids):
    """A route with a new kind of parameter stops this with a KeyError, until it is listed as an id or as none."""
    query = {"since": ids["job_id"]} if path.endswith("/changes") else {}
    return client.request(
        method, path.format(**ids, **NOT_IDS), params=query, json={"format": "json"} if method == "POST" else None
    )


def test_every_route_needs_a_key(office):
    with Api(office.served.address, office.keys[0][:-1] + "x") as wrong:
        for method, path in operations(office):
            for client in (office.nobody, wrong):
                answer = call(client, method, path, office.ids)
                problem_detail(answer, 401)
                assert answer.headers["www-authenticate"] == "Bearer"


def test_no_route_tells_another_projects_things_from_things_that_do_not_exist(office):
    with_ids = [
        (method, path) for method, path in operations(office) if set(re.findall(r"\{(\w+)\}", path)) - set(NOT_IDS)
    ]
    assert len(with_ids) >= 11
    for method, path in with_ids:
        theirs = call(office.other, method, path, office.ids)
        missing = call(office.other, method, path, dict.fromkeys(office.ids, NO_SUCH_ID))
        assert (theirs.status_code, theirs.text) == (404, missing.text), path
        assert {**theirs.headers, "date": ""} == {**missing.headers, "date": ""}
    assert office.owner.read(office.job["links"]["self"])["status"] == "successful"


def test_a_key_that_reads_may_do_all_but_change_jobs(office):
    refused = {
        each for each in operations(office) if call(office.reader, *each, office.ids).status_code in (401, 403, 404)
    }
    assert refused == CHANGE_JOBS


def test_lists_revisions_and_idempotency_keys_are_the_projects_own(office):
    own = office.other.solve([slab(id=MARK)], headers={"Idempotency-Key": "first"})
    assert (own["project"], own["id"] != office.job["id"]) == ("B", True)
    assert {job["project"] for job in office.other.read("/v1/jobs")["items"]} == {"B"}
    assert office.other.read("/v1/jobs", project="A")["items"] == []
    theirs, missing = (
        office.other.get(f"/v1/jobs/{own['id']}/changes?since={each}") for each in (office.job["id"], NO_SUCH_ID)
    )
    assert (theirs.status_code, theirs.text) == (404, missing.text)
    problem_detail(office.other.upload([SLAB], project="A"), 403)
    assert office.other.submit([SLAB], setup='project = "A"')["project"] == "B"


def test_keys_are_stored_hashed_and_can_be_revoked(office):
    key = office.create("--project", "C", "--name", "pipeline")
    stored = str(sql(office.settings["KEYJOINT_DATABASE_URL"], "SELECT * FROM api_keys"))
    listing = keyjoint("keys", "list", settings=office.settings).stdout
    assert hashlib.sha256(key.encode()).hexdigest() in stored
    assert key[-20:] not in stored + listing
    with Api(office.served.address, key) as client:
        assert client.get("/v1/jobs").status_code == 200
        key_id = re.search(r"^(\w+) +C +write +pipeline", listing, re.MULTILINE)[1]
        assert keyjoint("keys", "revoke", key_id, settings=office.settings).returncode == 0
        problem_detail(client.get("/v1/jobs"), 401)
    assert keyjoint("keys", "revoke", "unknown", settings=office.settings).returncode == 2


def test_the_metrics_have_a_key_of_their_own(office, any_api):
    for client in (office.nobody, office.owner):
        assert "KEYJOINT_METRICS_KEY" in problem_detail(client.get("/metrics"), 401)
    problem_detail(office.nobody.get("/metrics", headers={b"Authorization": "Bearer ключ".encode()}), 401)
    with Api(office.served.address, METRICS_KEY) as monitor:
        assert "keyjoint_jobs" in monitor.get("/metrics").text
        problem_detail(monitor.get("/v1/jobs"), 401)
    assert [office.nobody.get(path).status_code for path in ("/healthz", "/readyz")] == [200, 200]
    assert any_api.get("/metrics").status_code == 200


def test_the_client_sends_its_key(office):
    assert Client(office.served.address, office.keys[1]).job(office.job["id"]).passed
    for key, error in ((None, AccessError), (office.keys[2], NotFoundError)):
        with pytest.raises(error):
            Client(office.served.address, key).job(office.job["id"])


def test_the_command_sends_its_key(office):
    arguments = ("check", "-", "--server", office.served.address)
    assert keyjoint(*arguments, stdin=as_csv([SLAB]), settings={"KEYJOINT_API_KEY": office.keys[0]}).returncode == 0
    refused = keyjoint(*arguments, stdin=as_csv([SLAB]))
    assert (refused.returncode, "KEYJOINT_API_KEY" in refused.stderr) == (2, True)


def test_logs_and_errors_hold_no_key_and_no_schedule(office):
    owner = office.owner
    owner.finished(owner.submit(f"{MARK},key_height\n{MARK},1\n", name=f"{MARK}.csv"))
    owner.results(office.job, id=MARK)
    errors = [
        owner.post("/v1/jobs", content=f'{{"joints": [{{"id": "{MARK}"', headers={"content-type": "application/json"}),
        owner.post("/v1/charts", json={"vary": [MARK]}),
        owner.get(f"/v1/jobs/{office.keys[0]}"),
    ]
    assert all(answer.is_client_error for answer in errors)
    metrics = owner.get("/metrics", headers={"Authorization": f"Bearer {METRICS_KEY}"}).raise_for_status()
    everything = office.served.output + metrics.text + "".join(answer.text for answer in errors)
    assert [secret for secret in (MARK, METRICS_KEY, *office.keys) if secret in everything] == []
    parts = {event["part"] for event in office.served.events() if event.get("job_id") == office.job["id"]}
    assert parts == {"api", "worker"}


@pytest.mark.parametrize(
    "headers",
    [
        {"Origin": "https://other.example"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Host": "other.example"},
        {"Host": "127.0.0.1.other.example", "Origin": "http://127.0.0.1.other.example"},
        {"Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "script"},
    ],
)
def test_a_page_from_another_site_can_neither_post_nor_read(any_api, headers):
    for answer in (any_api.upload([SLAB], headers=headers), any_api.get("/v1/jobs", headers=headers)):
        problem_detail(answer, 403)
        assert "access-control-allow-origin" not in answer.headers


def test_our_own_pages_and_links_to_them_work(any_api):
    assert any_api.upload([SLAB], headers={"Origin": any_api.address}).status_code == 201
    link = {"Host": "localhost:9", "Sec-Fetch-Site": "cross-site", "Sec-Fetch-Dest": "document"}
    assert any_api.get("/docs", headers=link).status_code == 200


@pytest.mark.parametrize("command", ["serve", "api"])
def test_any_other_address_needs_a_key(tmp_path, command):
    revoked = keyjoint("keys", "create", "--project", "A", "--data", tmp_path).stdout.strip()
    keyjoint("keys", "revoke", revoked, "--data", tmp_path)
    refused = keyjoint(command, "--host", "0.0.0.0", "--port", 0, "--data", tmp_path)
    assert refused.returncode == 2
    assert "keyjoint keys create" in refused.stderr
