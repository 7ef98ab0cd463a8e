"""The words of each rendering, read back by another program than the one that wrote it."""

import html
import io
import json
import re
import zipfile


def on_screen(part):
    """Of an answer's slots."""
    if isinstance(part, dict):
        return on_screen(part["props"].get("children") if "props" in part else [*part.values()])
    return "".join(map(on_screen, part)) if isinstance(part, list) else str(part or "")


def in_office_file(content):
    """Without a deck's speaker notes, which nobody in the room sees."""
    with zipfile.ZipFile(io.BytesIO(content)) as file:
        names = (
            n
            for n in file.namelist()
            if re.search(r"(/slide\d+|/chart\d+|document|Strings)\.xml$", n)
        )
        return html.unescape(re.sub("<[^>]+>", "", "".join(file.read(n).decode() for n in names)))


def answer_of(client, view):
    path, query = view.split("?")
    return client.post("/answer", json={"path": f"/{path}", "query": query}).json


def slide_of(client, view):
    path, query = view.split("?")
    body = {"format_version": 1, "views": [{"title": "", "page": path, "query": query}]}
    response = client.post("/deck", data=json.dumps(body))
    assert response.status_code == 200, response.text
    return response.data
