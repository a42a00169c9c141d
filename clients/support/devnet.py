"""What the examples need to know of a running devnet. $REPARO_DEVNET names its folder."""

import json
import os
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar
from urllib.request import urlopen

T = TypeVar("T")

FOLDER = Path(os.environ.get("REPARO_DEVNET", "devnet"))
DEVNET = json.loads((FOLDER / "devnet.json").read_text())
API: str = DEVNET["nodes"][0]["api"]
HASHLOCK_FILE = Path(__file__).parent.parent / "contract" / "hashlock.plutus"


def until(what: str, check: Callable[[], T]) -> T:
    """Poll until `check` gives something."""
    deadline = time.monotonic() + 150
    while time.monotonic() < deadline:
        if found := check():
            return found
        time.sleep(0.25)
    raise TimeoutError(f"gave up waiting for {what}")


def confirmed(tx_id: str) -> str:
    """Wait until the transaction is deeper than a battle for a slot can undo."""

    def is_deep() -> bool:
        with urlopen(f"{API}/reparo/v1/txs/{tx_id}") as response:
            tx: dict[str, Any] = json.load(response)
        if tx["reason"]:
            raise RuntimeError(f"transaction {tx_id} was dropped: {tx['reason']}")
        return bool(tx["block"] and tx["block"]["confirmations"] >= 4)

    until(f"transaction {tx_id}", is_deep)
    return tx_id


def step(name: str, body: Callable[[], None]) -> None:
    """Print `ok` or `not ok` for one step. A failure ends the example, as its steps build on each other."""
    try:
        body()
    except Exception:
        print(f"not ok {name}", flush=True)
        raise
    print(f"ok {name}", flush=True)
