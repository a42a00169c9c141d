//! A pool's terms as an operator types them.

use std::net::IpAddr;

use reparo_chain::printable;
use reparo_files::topology::Endpoint;
use reparo_ledger::{PoolMetadata, Relay};
use reparo_primitives::{Hash32, Ratio};
use serde_json::json;

/// The ledger's limit on a URL or a host name.
const MAX_NAME_BYTES: usize = 128;
const INLINE_METADATA: &str = "data:application/json,";

pub fn margin(text: &str) -> Result<Ratio, &'static str> {
    let percent = |share: Ratio| Ratio::new(share.numerator(), share.denominator().checked_mul(100)?);
    let share = match text.trim().strip_suffix('%') {
        Some(number) => number.trim().parse().ok().and_then(percent),
        None => text.trim().parse().ok(),
    };
    share.filter(|share| *share <= Ratio::ONE).ok_or("a margin is from 0 to 1, written as 2%, 0.02 or 1/50")
}

/// The document stands in its own URL, so nobody has to host or fetch it.
pub fn named(name: &str) -> Result<PoolMetadata, String> {
    let name = name.trim();
    if name.is_empty() || printable(name) != name {
        return Err("a name is printable text".into());
    }
    let document = json!({ "name": name }).to_string();
    let url = format!("{INLINE_METADATA}{document}");
    match url.len().saturating_sub(MAX_NAME_BYTES) {
        0 => Ok(PoolMetadata { url, hash: Hash32::of(document.as_bytes()).0.into() }),
        excess => Err(format!("the name is {excess} byte(s) too long for the chain")),
    }
}

/// An IPv6 address goes on the wire as four little-endian words (`Cardano/Ledger/Binary`, `ipv6ToBytes`).
pub fn relay(text: &str) -> Result<Relay, String> {
    let Endpoint { host, port } = text.parse()?;
    let port = Some(port);
    match host.parse() {
        Ok(IpAddr::V4(ip)) => Ok(Relay::Address { port, ipv4: Some(ip.octets()), ipv6: None }),
        Ok(IpAddr::V6(ip)) => {
            let mut bytes = ip.octets();
            bytes.chunks_exact_mut(4).for_each(<[u8]>::reverse);
            Ok(Relay::Address { port, ipv4: None, ipv6: Some(bytes) })
        }
        Err(_) if host.len() <= MAX_NAME_BYTES => Ok(Relay::Host { port, name: host }),
        Err(_) => Err(format!("a relay's name takes at most {MAX_NAME_BYTES} bytes")),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_margin_is_a_share_of_at_most_one() {
        for text in ["2.5%", " 2.5 % ", "0.025", "1/40"] {
            assert_eq!(margin(text).ok(), Ratio::new(1, 40), "{text}");
        }
        assert_eq!(margin("100%"), Ok(Ratio::ONE));
        assert!(["2", "101%", "-1%", "%", ""].iter().all(|text| margin(text).is_err()));
    }

    #[test]
    fn a_name_fits_in_the_url_that_it_is_hashed_from() {
        let PoolMetadata { url, hash } = named(" A \"B\" ").unwrap();
        assert_eq!(url, r#"data:application/json,{"name":"A \"B\""}"#);
        assert_eq!(hash, Hash32::of(br#"{"name":"A \"B\""}"#).0);
        assert_eq!(named(&"x".repeat(95)).unwrap().url.len(), MAX_NAME_BYTES);
        assert!([&"x".repeat(96), "", "a\u{1b}[2J"].iter().all(|name| named(name).is_err()));
    }

    #[test]
    fn relays_take_the_wires_byte_order() {
        let address = |ipv4, ipv6| Ok(Relay::Address { port: Some(7), ipv4, ipv6 });
        assert_eq!(relay("127.0.0.1:7"), address(Some([127, 0, 0, 1]), None));
        assert_eq!(relay("[::1]:7"), address(None, Some([0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0])));
        assert_eq!(relay("A.test"), Ok(Relay::Host { port: Some(3001), name: "a.test".into() }));
    }
}
