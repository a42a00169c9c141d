//! `/utils/addresses/xpub`: an address of a wallet, from its account's public key (CIP-1852).

use curve25519_dalek::{EdwardsPoint, Scalar, edwards::CompressedEdwardsY};
use hmac::{Hmac, Mac};
use reparo_ledger::{Address, Credential};
use reparo_primitives::Hash28;
use serde_json::json;
use sha2::Sha512;

use super::{Answer, Ask, Route, path};
use crate::ApiError;

pub const ROUTES: &[Route] = &[("/utils/addresses/xpub/{}/{}/{}", address)];

const STAKING_ROLE: u32 = 2;
/// From here on, a child needs the secret key.
const HARDENED: u32 = 1 << 31;

#[derive(Clone, Copy)]
struct ExtendedKey {
    point: EdwardsPoint,
    chain_code: [u8; 32],
}

impl ExtendedKey {
    fn read(bytes: &[u8]) -> Option<Self> {
        let (key, chain_code) = bytes.split_first_chunk()?;
        Some(Self { point: CompressedEdwardsY(*key).decompress()?, chain_code: chain_code.try_into().ok()? })
    }

    /// BIP32-Ed25519.
    fn child(self, index: u32) -> Self {
        let keyed = |tag: u8| {
            let mac = Hmac::<Sha512>::new_from_slice(&self.chain_code).expect("a key of any length will do");
            mac.chain_update([tag])
                .chain_update(self.point.compress().0)
                .chain_update(index.to_le_bytes())
                .finalize()
                .into_bytes()
        };
        let (offset, code) = (keyed(2), keyed(3));
        let offset =
            Scalar::from_bytes_mod_order(std::array::from_fn(|at| if at < 28 { offset[at] } else { 0 }));
        Self {
            point: self.point + EdwardsPoint::mul_base(&(offset * Scalar::from(8u8))),
            chain_code: std::array::from_fn(|at| code[32 + at]),
        }
    }

    fn credential(self, role: u32, index: u32) -> Credential {
        Credential::Key(Hash28::of(&self.child(role).child(index).point.compress().0))
    }
}

fn address(ask: &Ask<'_>) -> Answer {
    let account = hex::decode(&ask.parts[0]).ok().and_then(|bytes| ExtendedKey::read(&bytes));
    let account = account.ok_or_else(|| {
        ApiError::bad_request("malformed xpub: give a public key and its chain code, as 128 hex digits")
    })?;
    let (role, index): (u32, u32) =
        (path::parse("role", &ask.parts[1])?, path::parse("index", &ask.parts[2])?);
    if role.max(index) >= HARDENED {
        return Err(ApiError::bad_request(format!("the role and the index must be under {HARDENED}")));
    }
    let (payment, stake) = (account.credential(role, index), account.credential(STAKING_ROLE, 0));
    let address = Address::new(ask.node.genesis.globals.network, payment, Some(stake));
    Ok(json!({ "xpub": ask.parts[0], "role": role, "index": index, "address": address }))
}
