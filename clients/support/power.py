"""A Plutus V3 script that needs protocol version 11, assembled here because the SDKs' assemblers predate it."""

import cbor2

EQUALS_INTEGER, SND_PAIR, HEAD_LIST, UN_CONSTR_DATA, UN_I_DATA = 7, 30, 33, 42, 45
EXP_MOD_INTEGER, DROP_LIST = 87, 88


def call(tag: int, forces: int, *arguments: str) -> str:
    """The bits of a builtin, forced and then applied."""
    return "0011" * len(arguments) + "0101" * forces + f"0111{tag:07b}" + "".join(arguments)


def integer(value: int) -> str:
    """The bits of a constant from 0 to 63."""
    assert 0 <= value < 64
    return f"0100100000{2 * value:08b}"


def logarithm_policy(base: int, modulus: int, power: int) -> bytes:
    """Succeeds if `base` to the redeemer is `power`, modulo `modulus`."""
    context, error, unit = "000000000001", "0110", "0100100110"
    fields = call(SND_PAIR, 2, call(UN_CONSTR_DATA, 0, context))
    redeemer = call(UN_I_DATA, 0, call(HEAD_LIST, 1, call(DROP_LIST, 1, integer(1), fields)))
    found = call(EXP_MOD_INTEGER, 0, integer(base), redeemer, integer(modulus))
    case_on_boolean = f"1001{call(EQUALS_INTEGER, 0, found, integer(power))}1{error}1{unit}0"
    bits = f"0010{case_on_boolean}"
    bits += "1".rjust(8 - len(bits) % 8, "0")
    return cbor2.dumps(bytes([1, 1, 0]) + int(bits, 2).to_bytes(len(bits) // 8))
