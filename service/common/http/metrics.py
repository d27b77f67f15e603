"""What this process counts for Prometheus. No label holds a user's text, so series are few and tell nothing."""

from http import HTTPMethod

from prometheus_client import Counter, Histogram
from starlette.types import Scope

from service.common.http.routing import API

REQUESTS = Counter("taktline_http_requests", "Requests answered.", ["method", "route", "status"])
DURATIONS = Histogram("taktline_http_request_duration_seconds", "Time to answer a request.", ["method", "route"])


def count_request(scope: Scope, status: int, seconds: float) -> None:
    method = scope["method"] if scope["method"] in HTTPMethod.__members__ else "other"
    route = getattr(scope.get("route"), "path", "other")
    if scope["path"].startswith(API) and "route" in scope:
        route = API + route.removeprefix(API)  # a route does not know the prefix that it is included under
    REQUESTS.labels(method, route, status).inc()
    DURATIONS.labels(method, route).observe(seconds)
