//! Who may spend or stake: a key or a script.

use std::fmt;

use minicbor::{Decode, Encode};
use reparo_primitives::{
    Hash28,
    cbor::{Reader, Writer},
};

use crate::codec::{self, Decoded};

/// Scripts sort before keys, as upstream: redeemer indices depend on it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Encode, Decode)]
pub enum Credential {
    #[n(1)]
    Script(#[n(0)] Hash28),
    #[n(0)]
    Key(#[n(0)] Hash28),
}

impl Credential {
    pub fn hash(self) -> Hash28 {
        let (Self::Script(hash) | Self::Key(hash)) = self;
        hash
    }

    pub fn is_script(self) -> bool {
        matches!(self, Self::Script(_))
    }

    pub(crate) fn read(r: &mut Reader<'_>) -> Decoded<Self> {
        codec::variant(r, "a credential", |r, kind| {
            Ok(match kind {
                0 => Some((2, Self::Key(r.hash()?))),
                1 => Some((2, Self::Script(r.hash()?))),
                _ => None,
            })
        })
    }

    pub(crate) fn write(self, w: &mut Writer) -> &mut Writer {
        w.array(2).uint(self.is_script()).bytes(self.hash())
    }
}

impl fmt::Display for Credential {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} {}", if self.is_script() { "script" } else { "key" }, self.hash())
    }
}
