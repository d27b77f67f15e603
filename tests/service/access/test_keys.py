import pytest
from sqlalchemy import select

from service.access import actions
from service.access.actor import Actor, Role
from service.access.schemas import KeyIn
from service.access.tables import ApiKey
from service.common.errors import Conflict, NotFound
from solvers.errors import InputError

ANNA = KeyIn(name="anna", role=Role.PLANNER)


def test_a_key_names_its_holder_and_is_stored_only_as_a_hash(session, actor):
    secret = actions.create_key(session, actor, ANNA)
    assert actions.holder_of(session, secret) == Actor("anna", Role.PLANNER)
    assert actions.holder_of(session, secret[:-1]) is None
    assert secret[3:] not in str(session.execute(select(ApiKey.__table__)).all())


def test_a_revoked_key_is_not_recognised_and_its_name_is_not_reused(session, actor):
    secret = actions.create_key(session, actor, ANNA)
    assert actions.revoke_key(session, actor, "anna")
    assert not actions.revoke_key(session, actor, "anna")
    assert actions.holder_of(session, secret) is None
    with pytest.raises(Conflict, match="not reused"):
        actions.create_key(session, actor, ANNA)
    with pytest.raises(NotFound, match="bert"):
        actions.revoke_key(session, actor, "bert")


def test_the_first_key_is_made_once_and_never_comes_back_after_it_is_revoked(session, actor):
    secret = "s" * 24
    assert actions.create_first_key(session, actor, secret)
    assert actions.holder_of(session, secret).role is Role.ADMIN
    actions.revoke_key(session, actor, "admin")
    assert not actions.create_first_key(session, actor, secret)
    assert actions.holder_of(session, secret) is None


@pytest.mark.parametrize("backend", ["sqlite"])
@pytest.mark.parametrize("secret", ["short", "with spaces " * 3, "é" * 30])
def test_a_first_key_that_is_weak_or_cannot_be_sent_is_refused(session, actor, secret):
    with pytest.raises(InputError, match="at least 24"):
        actions.create_first_key(session, actor, secret)
