//! Just enough of an assembler for Plutus Core. A term is its flat encoding, spelled in `0` and `1`, with
//! `|` for padding to the next byte.

use reparo_primitives::cbor;

use crate::{Language, Script};

pub const UNIT: &str = "0100100110";
pub const ERROR: &str = "0110";

/// A builtin's tag and the forces that it needs.
pub struct Builtin(u8, usize);
pub const ADD_INTEGER: Builtin = Builtin(0, 0);
pub const EQUALS_INTEGER: Builtin = Builtin(7, 0);
pub const IF_THEN_ELSE: Builtin = Builtin(26, 1);
pub const TRACE: Builtin = Builtin(28, 1);
pub const SND_PAIR: Builtin = Builtin(30, 2);
pub const MK_CONS: Builtin = Builtin(32, 1);
pub const HEAD_LIST: Builtin = Builtin(33, 1);
pub const TAIL_LIST: Builtin = Builtin(34, 1);
pub const LIST_DATA: Builtin = Builtin(39, 0);
pub const UN_CONSTR_DATA: Builtin = Builtin(42, 0);
pub const UN_I_DATA: Builtin = Builtin(45, 0);
pub const EQUALS_DATA: Builtin = Builtin(47, 0);
pub const MK_NIL_DATA: Builtin = Builtin(49, 0);
pub const COUNT_SET_BITS: Builtin = Builtin(84, 0);

/// 1 is the nearest binder.
pub fn var(index: u8) -> String {
    format!("0000{index:08b}")
}

pub fn delay(body: &str) -> String {
    format!("0001{body}")
}

pub fn lambda(body: &str) -> String {
    format!("0010{body}")
}

pub fn apply_to(function: &str, arguments: &[&str]) -> String {
    format!("{}{function}{}", "0011".repeat(arguments.len()), arguments.concat())
}

pub fn force(term: &str) -> String {
    format!("0101{term}")
}

pub fn call(Builtin(tag, forces): Builtin, arguments: &[&str]) -> String {
    apply_to(&format!("{}0111{tag:07b}", "0101".repeat(forces)), arguments)
}

/// Under 2^20.
pub fn integer(value: u32) -> String {
    let [low, middle, high] = [0, 7, 14].map(|shift| (value * 2) >> shift & 0x7f);
    format!("01001000001{low:07b}1{middle:07b}0{high:07b}")
}

/// From 1 to 255 bytes.
pub fn string(text: &str) -> String {
    let bytes: String = text.bytes().map(|byte| format!("{byte:08b}")).collect();
    format!("0100100100|{:08b}{bytes}00000000", text.len())
}

/// A program in Plutus Core 1.`minor`.0.
pub fn assemble(language: Language, minor: u8, term: &str) -> Script {
    let bits = term.split('|').fold(String::new(), |bits, part| {
        format!("{bits}{part}{}1", "0".repeat(7 - (bits.len() + part.len()) % 8))
    });
    let bytes = bits.as_bytes().chunks(8).map(|byte| byte.iter().fold(0, |sum, bit| sum << 1 | bit & 1));
    let flat: Vec<u8> = [1, minor, 0].into_iter().chain(bytes).collect();
    Script::plutus(language, &cbor::encode(|w| _ = w.bytes(flat)))
}
