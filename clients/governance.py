"""PyCardano at protocol version 11: become a DRep, propose an action, vote on it, and run new builtins."""

import hashlib
import logging

import pycardano as pc

from support.devnet import API, confirmed, step
from support.operator import reparo
from support.power import logarithm_policy

# It would print its whole state for the refusal that we ask for below.
logging.getLogger("PyCardano").setLevel(logging.ERROR)

chain = pc.BlockFrostChainContext("devnet", base_url=f"{API}/api")
payment, stake, drep = pc.PaymentKeyPair.generate(), pc.StakeKeyPair.generate(), pc.StakeKeyPair.generate()
stake_hash, drep_hash = stake.verification_key.hash(), drep.verification_key.hash()
address = pc.Address(payment.verification_key.hash(), stake_hash, pc.Network.TESTNET)
stake_address = pc.Address(staking_part=stake_hash, network=pc.Network.TESTNET)


def new_tx() -> pc.TransactionBuilder:
    return pc.TransactionBuilder(chain).add_input_address(address)


def send(builder: pc.TransactionBuilder) -> str:
    keys: list[pc.SigningKey | pc.ExtendedSigningKey] = [pair.signing_key for pair in (payment, stake, drep)]
    builder.witness_override = len(keys)
    return confirmed(chain.submit_tx(builder.build_and_sign(keys, change_address=address, force_skeys=True)))


def become_a_drep() -> None:
    confirmed(reparo("faucet", {"address": str(address), "amount": "200000ada"})["id"])
    deposit = int(chain.api.epoch_latest_parameters().drep_deposit)
    account = pc.StakeCredential(stake_hash)
    tx = new_tx()
    tx.certificates = [
        pc.RegDRepCert(pc.DRepCredential(drep_hash), deposit),  # type: ignore[list-item]
        pc.StakeRegistration(account),
        pc.VoteDelegation(account, pc.DRep(pc.DRepKind.VERIFICATION_KEY_HASH, drep_hash)),
    ]
    send(tx)
    assert str(drep_hash) in [known["id"]["hash"] for known in reparo("gov")["dreps"]]


def propose_and_vote() -> None:
    deposit = int(chain.api.epoch_latest_parameters().gov_action_deposit)
    change = pc.ParameterChangeAction(None, pc.ProtocolParamUpdate(max_collateral_inputs=4), None)
    rationale = pc.Anchor(
        "data:,More collateral", pc.AnchorDataHash(hashlib.blake2b(b"", digest_size=32).digest())
    )
    tx_id = send(new_tx().add_proposal(deposit, bytes(stake_address), change, rationale))

    action_id = pc.GovActionId(pc.TransactionId(bytes.fromhex(tx_id)), 0)
    send(new_tx().add_vote(pc.Voter(drep_hash, pc.VoterType.DREP), action_id, pc.Vote.YES))

    action = reparo(f"gov/actions/{tx_id}")
    assert action["changes"] == ["maxCollateralInputs = 4"]
    [dreps] = [count for count in action["tally"]["bodies"] if count["body"] == "dreps"]
    # The deposit still votes with the account that it will return to.
    assert int(dreps["yes"]) == sum(utxo.output.amount.coin for utxo in chain.utxos(address)) + deposit


def mint_with_new_builtins() -> None:
    secret = 10**30 + 7
    policy = pc.PlutusV3Script(logarithm_policy(base=2, modulus=61, power=pow(2, secret, 61)))
    tokens = pc.MultiAsset({pc.plutus_script_hash(policy): pc.Asset({pc.AssetName(b"eleven"): 11})})

    def mint(exponent: int) -> pc.TransactionBuilder:
        tx = new_tx().add_minting_script(policy, pc.Redeemer(exponent))
        tx.mint = tokens
        return tx

    refusal = ""
    try:
        send(mint(secret + 1))
    except pc.TransactionFailedException as error:
        refusal = str(error)
    assert "ScriptFailures" in refusal
    send(mint(secret))
    assert sum((utxo.output.amount for utxo in chain.utxos(address)), pc.Value()).multi_asset == tokens


if __name__ == "__main__":
    step("governance: become a DRep", become_a_drep)
    step("governance: propose an action and vote on it", propose_and_vote)
    step("governance: mint under a script with protocol 11's builtins", mint_with_new_builtins)
