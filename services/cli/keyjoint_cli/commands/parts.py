"""keyjoint api, worker and migrate: the parts of serve, for a deployment."""

import socket
from typing import Annotated

import typer

from keyjoint_cli.service_flags import DEFAULT_HOST, DEFAULT_PORT, Data, Host, Port
from keyjoint_cli.start_up import importing

app = typer.Typer()


@app.command()
def api(
    host: Host = DEFAULT_HOST,
    port: Port = DEFAULT_PORT,
    data: Data = None,
    fd: Annotated[int | None, typer.Option(hidden=True, help="A socket that serve has opened and vouches for.")] = None,
) -> None:
    """Run the API and the web pages alone."""
    with importing():
        from keyjoint_cli.serving import preparation
        from keyjoint_runtime.allocator import share_freed_memory
        from keyjoint_runtime.settings import load_settings

        preparation.limit_threads(preparation.API_THREADS)
        share_freed_memory()
        from keyjoint_api.main import run_api
        from keyjoint_api.settings import load_api_settings

    settings = load_settings(data=data)
    load_api_settings()  # a bad one is refused before anything is announced
    if fd is None:
        with preparation.existing(settings) as database:
            listener = preparation.listen(database, host, port)
        typer.echo(f"keyjoint is serving at {preparation.address_of(listener)}")
    else:
        listener = socket.socket(fileno=fd)
    run_api(settings, listener)


@app.command()
def worker(
    data: Data = None,
    check: Annotated[
        bool, typer.Option("--check", help="Only test that a worker on this machine is alive; exit 1 if none is.")
    ] = False,
) -> None:
    """Run one worker. It uses one core, so run one for each."""
    with importing():
        from keyjoint_cli.serving import preparation
        from keyjoint_runtime.settings import load_settings

    settings = load_settings(data=data)
    if check:
        from keyjoint_store.activity import live_workers

        with preparation.existing(settings) as database:
            hosts = {name.rpartition(":")[0] for name in live_workers(database)}
        raise typer.Exit(int(socket.gethostname() not in hosts))

    preparation.require_database(settings)
    preparation.limit_threads()
    with importing():
        from keyjoint_worker.main import run_worker

    raise typer.Exit(run_worker(settings))


@app.command()
def migrate(data: Data = None) -> None:
    """Create the database's tables, or bring them up to date."""
    with importing():
        from keyjoint_cli.serving.preparation import migrated
        from keyjoint_runtime.settings import load_settings
        from keyjoint_store.tables import SCHEMA_VERSION

    with migrated(load_settings(data=data)):
        typer.echo(f"the database is at version {SCHEMA_VERSION}")
