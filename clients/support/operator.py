"""Asks the node's own API, as its operator."""

import json
from typing import Any
from urllib.request import Request, urlopen

from support.devnet import API, DEVNET, FOLDER


def reparo(path: str, body: object = None) -> Any:
    token = (FOLDER / DEVNET["nodes"][0]["data"] / "operator.token").read_text().strip()
    headers = {"content-type": "application/json", "authorization": f"Bearer {token}"}
    data = None if body is None else json.dumps(body).encode()
    with urlopen(Request(f"{API}/reparo/v1/{path}", data, headers)) as response:
        return json.load(response)
