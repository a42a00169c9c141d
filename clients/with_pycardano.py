"""PyCardano against a devnet, as its wallet user3: stake, pay, mint, a Plutus script, rewards."""

import hashlib
import logging

import pycardano as pc

from support.devnet import API, DEVNET, FOLDER, HASHLOCK_FILE, confirmed, step, until

# It would print its whole state for the refusal that we ask for below.
logging.getLogger("PyCardano").setLevel(logging.ERROR)

# PyCardano adds /v0 itself.
chain = pc.BlockFrostChainContext("devnet", base_url=f"{API}/api")

payment_key = pc.PaymentSigningKey.load(str(FOLDER / "wallets/user3.skey"))
stake_key = pc.StakeSigningKey.load(str(FOLDER / "wallets/user3.stake.skey"))
payment_hash, stake_hash = (key.to_verification_key().hash() for key in (payment_key, stake_key))
address = pc.Address(payment_hash, stake_hash, pc.Network.TESTNET)
stake_address = pc.Address(staking_part=stake_hash, network=pc.Network.TESTNET)


def new_tx() -> pc.TransactionBuilder:
    return pc.TransactionBuilder(chain).add_input_address(address)


def send(builder: pc.TransactionBuilder) -> str:
    tx = builder.build_and_sign([payment_key, stake_key], change_address=address)
    return confirmed(chain.submit_tx(tx))


def balance(holder: pc.Address) -> pc.Value:
    return sum((utxo.output.amount for utxo in chain.utxos(holder)), pc.Value())


def register_and_delegate() -> None:
    credential = pc.StakeCredential(stake_hash)
    pool = pc.PoolKeyHash(bytes.fromhex(DEVNET["nodes"][1]["pool_id"]))
    tx = new_tx()
    tx.certificates = [
        pc.StakeRegistration(credential),
        pc.StakeDelegation(credential, pool),
        # Conway allows a withdrawal only from an account whose votes are delegated too.
        pc.VoteDelegation(credential, pc.DRep(pc.DRepKind.ALWAYS_ABSTAIN)),
    ]
    send(tx)
    account = chain.api.accounts(str(stake_address))
    assert chain.api.pool(account.pool_id).hex == str(pool)


def pay_and_await() -> None:
    friend = pc.Address(pc.PaymentKeyPair.generate().verification_key.hash(), network=pc.Network.TESTNET)
    tx_id = send(new_tx().add_output(pc.TransactionOutput(friend, pc.Value(12_500_000))))
    assert chain.api.transaction(tx_id).valid_contract
    assert balance(friend) == pc.Value(12_500_000)


def mint() -> None:
    policy = pc.ScriptPubkey(payment_hash)
    tx = new_tx()
    tx.native_scripts = [policy]
    tx.mint = pc.MultiAsset({policy.hash(): pc.Asset({pc.AssetName(b"PyCardano"): 1_000})})
    send(tx)
    assert balance(address).multi_asset == tx.mint


def lock_and_spend() -> None:
    hashlock = pc.PlutusV3Script.load(str(HASHLOCK_FILE))
    vault = pc.Address(pc.plutus_script_hash(hashlock), stake_hash, pc.Network.TESTNET)
    # This output holds only the datum's hash, so the spender has to show the datum.
    datum = hashlib.sha256(b"open sesame").digest()
    send(new_tx().add_output(pc.TransactionOutput(vault, pc.Value(50_000_000), pc.datum_hash(datum))))
    [locked] = chain.utxos(vault)

    def unlock(secret: bytes) -> pc.TransactionBuilder:
        return new_tx().add_script_input(locked, hashlock, datum, pc.Redeemer(secret))

    refusal = ""
    try:
        send(unlock(b"open barley"))
    except pc.TransactionFailedException as error:
        refusal = str(error)
    assert "wrong secret" in refusal
    send(unlock(b"open sesame"))
    assert chain.utxos(vault) == []


def withdraw_rewards() -> None:
    before = balance(address).coin
    rewards = until("a reward", lambda: int(chain.api.accounts(str(stake_address)).withdrawable_amount))
    # PyCardano selects no input if the reward covers the fee, and a transaction must have one.
    tx = new_tx().add_input(chain.utxos(address)[0])
    tx.withdrawals = pc.Withdrawals({bytes(stake_address): rewards})
    fee = int(chain.api.transaction(send(tx)).fees)
    assert balance(address).coin == before + rewards - fee


if __name__ == "__main__":
    step("pycardano: register and delegate", register_and_delegate)
    step("pycardano: pay and await", pay_and_await)
    step("pycardano: mint", mint)
    step("pycardano: lock at a Plutus script and spend from it", lock_and_spend)
    step("pycardano: withdraw rewards", withdraw_rewards)
