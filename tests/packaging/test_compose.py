"""No Docker engine is needed: Compose reads the file, and what it finds there runs against real servers."""

import json
import os
import re
import shutil
import subprocess
import sys
from contextlib import ExitStack
from pathlib import Path

import psycopg

from keyjoint_runtime.settings import Settings
from tests.support.command import environment, keyjoint
from tests.support.databases import postgresql_server, sql
from tests.support.joints import SLAB
from tests.support.processes import Process, eventually, free_port, start_keyjoint
from tests.support.programs import COMPOSE, REDIS
from tests.support.rest import Api, problem_detail

ROOT = Path(__file__).parents[2]
PROGRAMS = Path(sys.executable).parent
SECRETS = {"POSTGRES_PASSWORD": "first/sec#ret", "REDIS_PASSWORD": "second/sec#ret"}


def compose_config(folder, values):
    """With these values in .env."""
    shutil.copy(ROOT / "docker-compose.yml", folder)
    (folder / ".env").write_text("".join(f"{name}='{value}'\n" for name, value in values.items()))
    command = [COMPOSE.path, "config", "--format", "json"]
    return subprocess.run(command, cwd=folder, env={"HOME": str(folder)}, capture_output=True, text=True)


def services_with(folder, values):
    return json.loads(compose_config(folder, SECRETS | values).stdout)["services"]


def test_it_meets_the_compose_schema():
    command = [PROGRAMS / "check-jsonschema", "--builtin-schema", "vendor.compose-spec", ROOT / "docker-compose.yml"]
    run = subprocess.run(command, capture_output=True, text=True)
    assert run.returncode == 0, run.stdout + run.stderr


def test_every_setting_in_env_reaches_every_part_and_stopping_waits_for_it(tmp_path):
    given = {f"KEYJOINT_{name.upper()}": "100.5" for name in Settings.model_fields}
    services = services_with(tmp_path, given)
    for name in ("migrate", "api", "worker"):
        assert services[name]["environment"].items() >= given.items()
        assert services[name]["stop_grace_period"] == "1m47.5s"
    usual = services_with(tmp_path, {})["worker"]
    assert float(usual["environment"]["KEYJOINT_SHUTDOWN_SECONDS"]) == Settings.model_fields["shutdown_seconds"].default


def test_it_has_no_default_secret_and_publishes_only_the_api(tmp_path):
    for missing in SECRETS:
        refused = compose_config(tmp_path, {name: value for name, value in SECRETS.items() if name != missing})
        assert (refused.returncode != 0, f"set {missing}" in refused.stderr) == (True, True)
    services = services_with(tmp_path, {})
    assert [name for name, service in services.items() if "ports" in service] == ["api"]
    assert [name for name, service in services.items() if "healthcheck" not in service] == ["migrate"]
    assert re.findall(r"^USER (\S+)", (ROOT / "Dockerfile").read_text(), re.MULTILINE) == ["keyjoint"]


def start_postgresql(stack, service, port):
    """What the image does with its environment: one database, and one user who needs a password but on the socket."""
    server, given = stack.enter_context(postgresql_server()), service["environment"]
    with psycopg.connect(server.get_uri(), autocommit=True) as connection:
        connection.execute(f"CREATE ROLE {given['POSTGRES_USER']} LOGIN PASSWORD '{given['POSTGRES_PASSWORD']}'")
        connection.execute(f"CREATE DATABASE {given['POSTGRES_DB']} OWNER {given['POSTGRES_USER']}")
    server.stop()
    (server.pgdata / "pg_hba.conf").write_text("local all all trust\nhost all all 127.0.0.1/32 scram-sha-256\n")
    server.settings |= {"listen_addresses": "127.0.0.1", "port": port}
    server.start()
    return server


def restore_a_backup(server, folder):
    """By the manual's commands, as they run inside the database's container. Returns the URL of the copy."""
    manual = (ROOT / "docs" / "operations.md").read_text(encoding="utf-8")
    dump, restore = re.findall(r"^docker compose exec -T postgres (.*)", manual, re.MULTILINE)
    inside = {"PATH": str(server.bin_path), "PGHOST": str(server.folder), "PGPORT": server.settings["port"]}
    subprocess.run(dump, shell=True, env=inside, cwd=folder, check=True)
    with psycopg.connect(server.get_uri(), autocommit=True) as connection:
        connection.execute("DROP DATABASE keyjoint WITH (FORCE)")
        connection.execute("CREATE DATABASE keyjoint OWNER keyjoint")
    subprocess.run(restore, shell=True, env=inside, cwd=folder, check=True)
    return server.get_uri("keyjoint")


def test_its_commands_and_settings_work(tmp_path):
    ports = {usual: str(free_port()) for usual in ("5432", "6379", "8000")}
    text = re.sub(r"@(postgres|redis):", "@127.0.0.1:", json.dumps(services_with(tmp_path, {})))
    services = json.loads(re.sub(rf"\b({'|'.join(ports)})\b", lambda usual: ports[usual[0]], text))

    with ExitStack() as stack:
        server = start_postgresql(stack, services["postgres"], ports["5432"])
        programs = (PROGRAMS, server.bin_path, REDIS.path.parent, os.defpath)
        path = {"PATH": os.pathsep.join(map(str, programs)), "no_proxy": "127.0.0.1"}

        def run(name, command):
            settings = services[name]["environment"] | path
            if command[0] == "keyjoint":
                return keyjoint(*command[1:], settings=settings, cwd=tmp_path)
            return subprocess.run(command, env=environment(**settings), cwd=tmp_path, capture_output=True, text=True)

        def start(name, log_path):
            program, *arguments = services[name]["command"]
            assert program == "keyjoint"
            settings = services[name]["environment"] | path
            return stack.enter_context(start_keyjoint(*arguments, log_path=log_path, settings=settings, cwd=tmp_path))

        def is_healthy(name):
            form, *check = services[name]["healthcheck"]["test"]
            if form == "CMD-SHELL":
                check = ["sh", "-c", check[0].replace("redis-cli", f"redis-cli -p {ports['6379']}")]
            return run(name, check).returncode == 0

        broker = [REDIS.path, *services["redis"]["command"][1:], "--bind", "127.0.0.1"]
        stack.enter_context(Process(broker, tmp_path / "redis.log", cwd=tmp_path)).wait_for("Ready to accept")
        eventually(lambda: is_healthy("postgres") and is_healthy("redis"))
        assert run("migrate", services["migrate"]["command"]).returncode == 0
        assert "keyjoint keys create" in run("api", services["api"]["command"]).stderr
        assert (is_healthy("api"), is_healthy("worker")) == (False, False)
        key = run("migrate", ["keyjoint", "keys", "create", "--project", "A"]).stdout.strip()

        names = ["api"] + ["worker"] * services["worker"]["deploy"]["replicas"]
        parts = [start(name, tmp_path / f"{place}.log") for place, name in enumerate(names)]
        eventually(lambda: is_healthy("api") and is_healthy("worker"))
        with Api(parts[0].address, key) as api, Api(parts[0].address) as stranger:
            assert api.solve([SLAB], headers={"Host": "keyjoint.office.example"})["counts"]["pass"] == 1
            problem_detail(stranger.get("/v1/jobs"), 401)
        assert [secret for secret in (*SECRETS.values(), key) for part in parts if secret in part.output] == []
        for part in parts:
            part.kill()
        assert sql(restore_a_backup(server, tmp_path), "SELECT verdict FROM results") == [("pass",)]
