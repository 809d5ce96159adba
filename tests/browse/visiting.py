"""Reads the service's pages as a browser without JavaScript would."""

import re
from html.parser import HTMLParser

from plantledger.model import SHIPPED
from plantledger.readers import Source
from plantledger.store import CommitOptions, Loading

EXAMPLE = sorted((SHIPPED / "data" / "plant").glob("*.ttl"))
FAULTY = SHIPPED / "data" / "faulty.ttl"

_VOID = {"input", "img", "link", "meta"}


def load(store, *files):
    return store.load(Loading([Source(file, file.name) for file in files]), CommitOptions())


class Visit(HTMLParser):
    """A page. `text(id)` and `links(id)` are those inside the element with that id."""

    def __init__(self, served, path="/resource", status=200, **parameters):
        headers = {"Accept": "text/html"}
        self._read(served.client.get(path, params=parameters or None, headers=headers))
        assert self.response.status_code == status

    @classmethod
    def of(cls, response):
        visit = cls.__new__(cls)
        visit._read(response)
        return visit

    def _read(self, response):
        super().__init__()
        self.elements, self._open, self._texts, self.response = [], [], [], response
        assert self.response.headers["content-type"] == "text/html; charset=utf-8"
        self.feed(self.response.text)

    def text(self, within="content"):
        pieces = (text for ids, text in self._texts if within in ids)
        return re.sub(r" (?=[,.)])", "", " ".join(" ".join(pieces).split()))

    def links(self, within="content", kind=None):
        return [
            attributes["href"]
            for tag, attributes, ids in self.elements
            if tag == "a" and within in ids and kind in (None, attributes.get("class"))
        ]

    def form(self, action):
        """The address of the first form whose action has this text, and what it would send."""
        address, fields, select = None, {}, None
        for tag, attributes, _ in self.elements:
            if tag == "form" and address:
                break
            if tag == "form" and action in attributes["action"]:
                address = attributes["action"]
            elif address and tag == "select":
                select = attributes["name"]
            elif address and tag == "option" and "selected" in attributes:
                fields[select] = attributes["value"]
            elif address and tag == "input":
                is_sent = attributes.get("type") not in ("checkbox", "radio", "file")
                if (is_sent or "checked" in attributes) and attributes.get("value"):
                    fields.setdefault(attributes["name"], []).append(attributes["value"])
        return address, fields

    def handle_starttag(self, tag, attrs):
        self.elements.append((tag, dict(attrs), set(self._open)))
        if tag not in _VOID:
            self._open.append(dict(attrs).get("id"))

    def handle_endtag(self, tag):
        self._open.pop()

    def handle_data(self, data):
        self._texts.append((set(self._open), data))
