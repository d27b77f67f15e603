"""Refusals that are not bad input. Each has one HTTP status and one exit code."""


class Refusal(Exception):
    """The request is understood but cannot be done; the message says why."""

    status = 400
    exit_code = 2

    def __init__(self, reason: str | None, remedy: str | None = None) -> None:
        """The remedy is kept apart for an interface where it does not apply."""
        super().__init__(f"{reason}; {remedy}" if remedy else reason)
        self.reason = reason


class NotFound(Refusal):
    status = 404


class Conflict(Refusal):
    status = 409


class TooLarge(Refusal):
    status = 413


class NoLayout(Refusal):
    status = 422
    exit_code = 1


class Unauthorized(Refusal):
    status = 401


class Forbidden(Refusal):
    status = 403


class NotAcceptable(Refusal):
    status = 406


class Busy(Refusal):
    status = 429


class Unavailable(Refusal):
    status = 503


class PreconditionFailed(Refusal):
    status = 412
