"""What every page's route goes through: the visitor's key, the form's token, and errors shown as pages."""

from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import JSONResponse
from starlette.requests import ClientDisconnect

from service.access.guards import identify
from service.access.sign_ins import bearer_of
from service.common.errors import Unauthorized
from service.common.http.problems import problem_of
from service.common.http.routing import Handler, TransactionalRoute
from service.common.plain_words import in_plain_words
from service.web.asking import Question
from service.web.forms import read_form
from service.web.rendering import render, see_other, url
from service.web.security import SIGN_IN_COOKIE, TOKEN_FIELD, delete_cookie, protect, refuse_forgery
from service.web.wording import without_flags

SIGN_IN = "sign-in"


class OpenRoute(TransactionalRoute):
    """A page that needs no key."""

    async def admit(self, request: Request) -> None:
        if request.method == "POST":
            refuse_forgery(request, (await read_form(request)).get(TOKEN_FIELD))

    def get_route_handler(self) -> Handler:
        handle = super().get_route_handler()

        async def handle_as_page(request: Request) -> Response:
            try:
                await self.admit(request)
                with in_plain_words():
                    response = await handle(request)
            except ClientDisconnect:
                raise
            except Exception as error:
                response = _to_sign_in(request) if isinstance(error, Unauthorized) else error_page(request, error)
            finally:
                await request.close()
            return protect(request, _for_a_script(response) if _is_script(request) else response)

        return handle_as_page


class PageRoute(OpenRoute):
    """Finds the actor that the API's role guards ask for, from the cookie."""

    async def admit(self, request: Request) -> None:
        await run_in_threadpool(_identify, request)
        await super().admit(request)


def _identify(request: Request) -> None:
    token = request.cookies.get(SIGN_IN_COOKIE)
    if actor := token and request.app.state.database.glance(lambda session: bearer_of(session, token)):
        request.state.actor = actor
    else:
        identify(request, None)


def page_router(route_class: type[OpenRoute] = PageRoute) -> APIRouter:
    return APIRouter(route_class=route_class, include_in_schema=False)


def error_page(request: Request, error: Exception) -> Response:
    """A script shows the problem beside its form. It gets 200, since a browser logs any other status as a fault."""
    with in_plain_words():
        problem = problem_of(error)
    faults = [fault.model_copy(update={"message": without_flags(fault.message)}) for fault in problem.errors]
    problem = problem.model_copy(update={"detail": without_flags(problem.detail), "errors": faults})
    if _is_script(request):
        choices = error.choices if isinstance(error, Question) else {}
        return JSONResponse({"problem": {**problem.model_dump(), "choices": choices}})
    return render(request, "error.html", status=problem.status, problem=problem)


def _is_script(request: Request) -> bool:
    return request.headers.get("x-requested-with") == "fetch"


def _for_a_script(response: Response) -> Response:
    """Fetch would follow a redirect unseen, so the script is told where to go."""
    if response.status_code != 303:
        return response
    told = JSONResponse({"location": response.headers["location"]})
    told.raw_headers += [header for header in response.raw_headers if header[0] == b"set-cookie"]
    return told


def _to_sign_in(request: Request) -> Response:
    asked = request.scope.get("raw_path", b"/").decode("latin-1") + f"?{request.url.query}" * bool(request.url.query)
    response = see_other(url(SIGN_IN, next=asked if request.method == "GET" and asked != url() else None))
    delete_cookie(response, SIGN_IN_COOKIE)
    return response
