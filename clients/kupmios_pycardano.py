"""PyCardano through Ogmios and Kupo: pay, mint, a Plutus script."""

import hashlib
import logging
from urllib.parse import urlparse

import pycardano as pc
from pycardano.backend.kupo import KupoChainContextExtension

from support.devnet import DEVNET, HASHLOCK_FILE, confirmed, step, until
from support.operator import reparo

for name in ("PyCardano", "ogmios"):
    logging.getLogger(name).setLevel(logging.ERROR)

pool = DEVNET["nodes"][0]
url = urlparse(pool["ogmios"])
ogmios = pc.OgmiosV6ChainContext(str(url.hostname), url.port or 1337)
chain = KupoChainContextExtension(ogmios, pool["kupo"])

key = pc.PaymentSigningKey.generate()
address = pc.Address(key.to_verification_key().hash(), network=pc.Network.TESTNET)


def new_tx() -> pc.TransactionBuilder:
    return pc.TransactionBuilder(chain).add_input_address(address)


def settle(tx_id: str) -> None:
    """PyCardano keeps outputs by the tip's slot, and the slot for a second."""
    slot = reparo(f"txs/{confirmed(tx_id)}")["block"]["slot"]
    until("PyCardano to see the block", lambda: chain.last_block_slot >= slot)


def send(builder: pc.TransactionBuilder) -> None:
    tx = builder.build_and_sign([key], change_address=address)
    chain.submit_tx(tx)
    settle(str(tx.id))


def balance(holder: pc.Address, context: pc.ChainContext = chain) -> pc.Value:
    return sum((utxo.output.amount for utxo in context.utxos(holder)), pc.Value())


def read_genesis() -> None:
    assert chain.genesis_param.slot_length == DEVNET["slot_config"]["slotLength"]
    assert chain.genesis_param.network_magic == DEVNET["network_magic"]


def pay() -> None:
    settle(reparo("faucet", {"address": str(address), "amount": "1000ada"})["id"])
    friend = pc.Address(pc.PaymentKeyPair.generate().verification_key.hash(), network=pc.Network.TESTNET)
    send(new_tx().add_output(pc.TransactionOutput(friend, pc.Value(12_500_000))))
    assert balance(friend) == balance(friend, ogmios) == pc.Value(12_500_000)


def mint() -> None:
    policy = pc.ScriptPubkey(key.to_verification_key().hash())
    tx = new_tx()
    tx.native_scripts = [policy]
    tx.mint = pc.MultiAsset({policy.hash(): pc.Asset({pc.AssetName(b"PyCardano"): 1_000})})
    send(tx)
    assert balance(address).multi_asset == balance(address, ogmios).multi_asset == tx.mint


def lock_and_spend() -> None:
    hashlock = pc.PlutusV3Script.load(str(HASHLOCK_FILE))
    vault = pc.Address(pc.plutus_script_hash(hashlock), key.to_verification_key().hash(), pc.Network.TESTNET)
    datum = hashlib.sha256(b"open sesame").digest()
    send(new_tx().add_output(pc.TransactionOutput(vault, pc.Value(50_000_000), datum=datum)))
    [locked] = chain.utxos(vault)
    send(new_tx().add_script_input(locked, hashlock, redeemer=pc.Redeemer(b"open sesame")))
    assert chain.utxos(vault) == []


def bound_validity_after_a_jump() -> None:
    jump = reparo("devnet/advance", {"by": "1h", "empty": True})
    until("PyCardano to see the jump", lambda: chain.last_block_slot >= jump["slot"] - 1_000)
    tx = new_tx()
    tx.validity_start = chain.last_block_slot
    tx.ttl = tx.validity_start + 60_000 // DEVNET["slot_config"]["slotLength"]
    send(tx)


if __name__ == "__main__":
    step("pycardano, kupmios: read the genesis of each era", read_genesis)
    step("pycardano, kupmios: pay", pay)
    step("pycardano, kupmios: mint", mint)
    step("pycardano, kupmios: lock at a Plutus script and spend from it", lock_and_spend)
    step("pycardano, kupmios: bound a transaction's validity after a jump", bound_validity_after_a_jump)
