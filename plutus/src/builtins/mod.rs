//! The built-in functions (`PlutusCore/Default/Builtins.hs`). [`table`] lists them, and the other modules
//! give their meanings. A meaning runs only after its price has been paid.

mod assets;
mod bitwise;
mod bls;
mod bytes;
mod crypto;
mod data;
mod integer;
mod limits;
mod serialise;
mod structure;
mod table;

pub(crate) use limits::check_limits;
pub(crate) use table::Builtin;

use crate::{
    Arena, Language, VAN_ROSSEM,
    cost::Shape,
    value::{Integer, Items, Kind, Node, Type, Value, saturate},
};

/// What was wrong with the arguments. Reads on from "the script gave this builtin".
type Problem = &'static str;
type Checked<T> = Result<T, Problem>;
type Applied<'a> = Checked<Value<'a>>;

const WRONG_TYPE: Problem = "an argument of the wrong type";
const OUT_OF_RANGE: Problem = "a number that is out of range";

/// Room for the most that any builtin takes. The slots beyond its arity hold leftovers.
pub(crate) type Arguments<'a> = [Value<'a>; 6];

pub(crate) struct Row {
    pub name: &'static str,
    pub forces: u8,
    pub arity: u8,
    /// CPU and memory.
    pub cost: [Shape; 2],
    pub run: for<'a> fn(&mut Call<'a>) -> Applied<'a>,
}

impl Builtin {
    /// `builtinsAvailableIn` (`PlutusLedgerApi/Common/Versions.hs`). Tags were handed out in order of arrival.
    pub fn exists(self, language: Language, protocol: u64) -> bool {
        let conversion = matches!(self, Self::IntegerToByteString | Self::ByteStringToInteger);
        match language {
            _ if protocol >= VAN_ROSSEM => true,
            Language::V1 => self <= Self::MkNilPairData,
            Language::V2 => self <= Self::VerifySchnorr || conversion && protocol >= 10,
            Language::V3 => self <= Self::ByteStringToInteger || self <= Self::Ripemd160 && protocol >= 10,
        }
    }
}

/// What a builtin can see and do.
pub(crate) struct Call<'a> {
    arena: &'a Arena,
    language: Language,
    pub protocol: u64,
    pub arguments: Arguments<'a>,
    pub traces: Vec<&'a str>,
}

impl<'a> Call<'a> {
    pub fn new(arena: &'a Arena, language: Language, protocol: u64) -> Self {
        Self { arena, language, protocol, arguments: [Value::Unit; 6], traces: Vec::new() }
    }

    fn any(&self, index: usize) -> Applied<'a> {
        self.arguments.get(index).copied().ok_or(WRONG_TYPE)
    }

    fn integer(&self, index: usize) -> Checked<Integer<'a>> {
        if let Value::Integer(integer) = self.any(index)? { Ok(integer) } else { Err(WRONG_TYPE) }
    }

    /// An integer that must fit both 64 signed bits and `T`.
    fn small<T: TryFrom<i64>>(&self, index: usize) -> Checked<T> {
        let Integer::Small(value) = self.integer(index)? else { return Err(OUT_OF_RANGE) };
        value.try_into().map_err(|_| OUT_OF_RANGE)
    }

    fn bytes(&self, index: usize) -> Checked<&'a [u8]> {
        if let Value::Bytes(bytes) = self.any(index)? { Ok(bytes) } else { Err(WRONG_TYPE) }
    }

    fn string(&self, index: usize) -> Checked<&'a str> {
        if let Value::String(string) = self.any(index)? { Ok(string.text) } else { Err(WRONG_TYPE) }
    }

    fn bool(&self, index: usize) -> Checked<bool> {
        if let Value::Bool(value) = self.any(index)? { Ok(value) } else { Err(WRONG_TYPE) }
    }

    fn unit(&self, index: usize) -> Checked<()> {
        if let Value::Unit = self.any(index)? { Ok(()) } else { Err(WRONG_TYPE) }
    }

    fn data(&self, index: usize) -> Checked<&'a Node<'a>> {
        if let Value::Data(data) = self.any(index)? { Ok(data) } else { Err(WRONG_TYPE) }
    }

    /// A list's type, its items' type and its items.
    fn list(&self, index: usize) -> Checked<(&'a Type<'a>, &'a Type<'a>, Items<'a>)> {
        match self.any(index)? {
            Value::List(list @ Type { kind: Kind::List(item), .. }, items) => Ok((list, item, items)),
            _ => Err(WRONG_TYPE),
        }
    }

    /// The type matters even if the list is empty.
    fn list_of(&self, index: usize, wanted: &Type<'a>) -> Checked<Items<'a>> {
        let (_, item, items) = self.list(index)?;
        if item == wanted { Ok(items) } else { Err(WRONG_TYPE) }
    }

    fn new_bytes(&self, bytes: &[u8]) -> Applied<'a> {
        Ok(Value::Bytes(self.arena.copy(bytes)))
    }
}

/// A length, a byte or a bit's position, as a result.
fn count<'a>(count: impl TryInto<i64>) -> Applied<'a> {
    Ok(Value::Integer(Integer::Small(saturate(count))))
}
