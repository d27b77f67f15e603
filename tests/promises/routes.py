"""The promise to HTTP clients: the OpenAPI document."""

from tests.promises.json_schemas import Comparison


def take():
    from service.app import create_app
    from service.common.db.database import Database
    from service.common.settings import Settings

    return create_app(Settings(), Database("sqlite:///never-opened.db")).openapi()


def breaks(old, new):
    named = old["components"]["schemas"], new["components"]["schemas"]
    request, reply = Comparison(*named, is_request=True), Comparison(*named, is_request=False)
    for path, operations in old["paths"].items():
        for method, before in operations.items():
            route = f"{method.upper()} {path}"
            if (after := new["paths"].get(path, {}).get(method)) is None:
                yield f"{route} is gone"
                continue
            if before.get("operationId") != after.get("operationId"):  # generated clients name their methods by it
                yield f"{route} has another operationId"
            yield from request.breaks(_parameters(before), _parameters(after), f"{route} parameters")
            yield from _body_breaks(request, before.get("requestBody", {}), after.get("requestBody", {}), route)
            yield from _reply_breaks(reply, before["responses"], after["responses"], route)


def _parameters(operation):
    """As the schema of one object, whose keys are such as `query.limit`."""
    found = {f"{each['in']}.{each['name']}": each for each in operation.get("parameters", ())}
    return {
        "type": "object",
        "properties": {name: each["schema"] for name, each in found.items()},
        "required": [name for name, each in found.items() if each.get("required")],
    }


def _body_breaks(request, old, new, route):
    if new.get("required") and not old.get("required"):
        yield f"{route} body is now required"
    yield from _content_breaks(request, old, new, f"{route} body")


def _reply_breaks(reply, old, new, route):
    for status, before in old.items():
        if status in new:
            yield from _content_breaks(reply, before, new[status], f"{route} {status}")
        else:
            yield f"{route} {status} is gone"


def _content_breaks(comparison, old, new, place):
    for media_type, before in old.get("content", {}).items():
        if (after := new.get("content", {}).get(media_type)) is None:
            yield f"{place} as {media_type} is gone"
        else:
            yield from comparison.breaks(before.get("schema", {}), after.get("schema", {}), place)
