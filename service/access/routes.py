from service.access import actions
from service.access.guards import Admin, Viewer
from service.access.schemas import Caller, KeyOut
from service.common.db.paging import Page
from service.common.http.routing import Paged, Reading, subject_router

router = subject_router("access")


@router.get("/me")
def read_caller(actor: Viewer) -> Caller:
    """Whose key this is, and its role."""
    return Caller.model_validate(actor)


@router.get("/keys")
def list_keys(session: Reading, paging: Paged, _: Admin) -> Page[KeyOut]:
    """Keys are made and revoked with `taktline keys`; their secrets are never shown."""
    return actions.list_keys(session, paging)
