"""What a change to a JSON schema breaks. A request may only widen; a reply may only narrow, and keeps its keys."""

import math
from dataclasses import dataclass

LOWER_LIMITS = ("minimum", "exclusiveMinimum", "minLength", "minItems", "minProperties")
UPPER_LIMITS = ("maximum", "exclusiveMaximum", "maxLength", "maxItems", "maxProperties")
NOT_UNDERSTOOD = {"allOf", "not", "if", "dependentRequired"}


@dataclass(frozen=True)
class Comparison:
    """`old` and `new` are the named schemas of two OpenAPI documents."""

    old: dict
    new: dict
    is_request: bool

    def breaks(self, old, new, place):
        """Each form that the sender may use needs a form of the receiver's that fits it."""
        if self.is_request and "default" in old and old["default"] != new.get("default"):
            yield f"{place} has another default"
        olds, news = list(_forms(old, self.old)), list(_forms(new, self.new))
        sent, received = self._sent_and_received(olds, news)
        for form in sent:
            pairs = [self._sent_and_received(form, other) for other in received if _holds_type(other, form)]
            tries = [list(self._form_breaks(*pair, place)) for pair in pairs]
            yield from min(tries, key=len, default=[self._surplus(place, form.get("type", "anything"))])

    def _sent_and_received(self, old, new):
        """A program sends requests by the old schema, and gets replies by the new. It is its own inverse."""
        return (old, new) if self.is_request else (new, old)

    def _surplus(self, place, what):
        return f"{place} {'no longer takes' if self.is_request else 'may now be'} {what}"

    def _form_breaks(self, old, new, place):
        sent, received = self._sent_and_received(old, new)
        if (allowed := _values(received)) is not None:
            surplus = [repr(value) for value in _values(sent) or () if value not in allowed]
            if surplus or _values(sent) is None:
                yield self._surplus(place, ", ".join(surplus) or "any value")
        for keyword in ("format", "pattern"):
            if keyword in received and received[keyword] != sent.get(keyword):
                yield self._surplus(place, f"text outside the {keyword} {received[keyword]}")
        if self.is_request:
            yield from _tighter_limits(old, new, place)
        if old.get("type") == new.get("type") == "array":
            yield from self._item_breaks(old, new, place)
        if old.get("type") == new.get("type") == "object":
            yield from self._key_breaks(old, new, place)
            yield from self._map_breaks(old, new, place)

    def _item_breaks(self, old, new, place):
        yield from self.breaks(old.get("items", {}), new.get("items", {}), f"{place}[]")
        for index, pair in enumerate(zip(old.get("prefixItems", ()), new.get("prefixItems", ()), strict=False)):
            yield from self.breaks(*pair, f"{place}[{index}]")

    def _key_breaks(self, old, new, place):
        for key, schema in old.get("properties", {}).items():
            if key in new.get("properties", {}):
                yield from self.breaks(schema, new["properties"][key], f"{place}.{key}")
            else:
                yield f"{place}.{key} is gone"
        sent, received = self._sent_and_received(old, new)
        for key in sorted({*received.get("required", ())} - {*sent.get("required", ())}):
            if self.is_request:
                yield f"{place}.{key} is now required"
            elif key in new.get("properties", {}):
                yield f"{place}.{key} may now be missing"

    def _map_breaks(self, old, new, place):
        before, after = _other_keys(old), _other_keys(new)
        if self.is_request and before is not False and after is False:
            yield f"{place} no longer takes other keys"
        elif before is not False and after is not False:
            yield from self.breaks(before, after, f"{place}.*")
        if self.is_request:
            names = [{"type": "string", **schema.get("propertyNames", {})} for schema in (old, new)]
            yield from self.breaks(*names, f"a key of {place}")


def _forms(schema, named):
    """The alternatives of a schema, with references followed."""
    if unknown := NOT_UNDERSTOOD & set(schema):
        raise NotImplementedError(f"schemas with {', '.join(unknown)} cannot be compared yet")
    if "$ref" in schema:
        yield from _forms(named[schema["$ref"].rpartition("/")[2]], named)
    elif alternatives := schema.get("anyOf") or schema.get("oneOf"):
        beside = {key: value for key, value in schema.items() if key not in ("anyOf", "oneOf")}
        yield from (beside | form for alternative in alternatives for form in _forms(alternative, named))
    else:
        yield schema


def _holds_type(outer, inner):
    kinds = outer.get("type"), inner.get("type")
    return kinds[0] in (None, kinds[1]) or kinds == ("number", "integer")


def _values(schema):
    return [schema["const"]] if "const" in schema else schema.get("enum")


def _other_keys(schema):
    """The schema of the values under keys that it does not name; False if there may be none."""
    other = next(iter(schema.get("patternProperties", {}).values()), schema.get("additionalProperties", True))
    return {} if other is True else other


def _tighter_limits(old, new, place):
    raised = [limit for limit in LOWER_LIMITS if new.get(limit, -math.inf) > old.get(limit, -math.inf)]
    lowered = [limit for limit in UPPER_LIMITS if new.get(limit, math.inf) < old.get(limit, math.inf)]
    return [f"{place} has a tighter {limit}" for limit in raised + lowered]
