"""For probes and monitors. These need no API key, and tell nothing of any project."""

from fastapi import APIRouter, Depends, HTTPException, Request, Response
from prometheus_client import CONTENT_TYPE_LATEST, generate_latest
from pydantic import BaseModel

from keyjoint import __version__
from keyjoint_api.answers.downloads import documented_file
from keyjoint_api.answers.problems import documented
from keyjoint_api.guards.access import require_metrics_key
from keyjoint_api.service import TheService
from keyjoint_store import activity, reserve
from keyjoint_store.database import DatabaseDownError

router = APIRouter(tags=["Operation"], responses=documented(403))


class Health(BaseModel):
    status: str = "ok"
    version: str = __version__


class Readiness(BaseModel):
    status: str = "ok"
    workers: int


@router.get("/healthz")
async def get_health() -> Health:
    """The API process is alive."""
    return Health()


@router.get("/readyz", responses=documented(503))
def get_readiness(service: TheService) -> Readiness:
    """The database and the broker answer, a worker is alive, and no disk is full."""
    faults = [] if service.broker.is_up() else ["the broker is down"]
    try:
        faults += filter(None, [reserve.full_disk(service.database)])
        workers = len(activity.live_workers(service.database))
        faults += [] if workers else ["no worker is alive"]
    except DatabaseDownError:
        faults.append("the database is down")
    if faults:
        raise HTTPException(503, "; ".join(faults), {"Retry-After": "5"})
    return Readiness(workers=workers)


@router.get(
    "/metrics",
    response_class=Response,
    responses=documented(401, 503) | documented_file(CONTENT_TYPE_LATEST),
    dependencies=[Depends(require_metrics_key)],
)
def get_metrics(request: Request) -> Response:
    return Response(generate_latest(request.app.state.metrics.registry), media_type=CONTENT_TYPE_LATEST)
