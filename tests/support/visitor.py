"""Someone who uses the pages, without a browser."""

import html
import re

SITE = "http://localhost"


class Visitor:
    def __init__(self, client):
        self.client = client

    def sign_in(self, headers):
        token = re.search(r'name="csrf_token" value="(\w+)"', self.get("/sign-in").text)[1]
        return self.post("/sign-in", {"key": headers["Authorization"].removeprefix("Bearer ")}, token)

    def get(self, path, **options):
        return self.client.get(SITE + path, **options)

    def read(self, path):
        reply = self.get(path)
        assert reply.status_code == 200, reply.text
        return text_of(reply)

    def token(self):
        return re.search(r'name="csrf_token" value="(\w+)"', self.get("/import").text)[1]

    def post(self, path, fields=None, token=None, **options):
        return self.client.post(SITE + path, data={"csrf_token": token or self.token(), **(fields or {})}, **options)


def text_of(reply):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", reply.text)).split())


def hidden_fields(reply, action):
    """What the form that posts to an address ending in `action` sends without being typed in."""
    form = re.search(rf'<form[^>]*action="[^"]*{re.escape(action)}".*?</form>', reply.text, re.DOTALL)[0]
    return {
        html.unescape(name): html.unescape(value)
        for name, value in re.findall(r'type="hidden" name="(.*?)" value="(.*?)"', form)
    }
