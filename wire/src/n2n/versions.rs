//! What nodes settle in the handshake. We always offer to run both the clients and the servers, and never
//! share peers.

use reparo_primitives::cbor::{Reader, Writer};

use super::repair;
use crate::{
    codec::Decoded,
    handshake::{Terms, Versions},
};

/// Version 15 between two Reparo nodes. Other nodes pass over a version that they do not know.
pub const REPARO_VERSION: u64 = repair::PROTOCOL.number as u64;
/// What Reparo 0.1.0 accepts from us.
const FIRST_RELEASE_VERSION: u64 = 15;

/// The public ones differ only in eras and features that we do not run.
pub const VERSIONS: Versions =
    Versions { public: &[13, 14, 15], private: Some(REPARO_VERSION), write_terms, read_terms };

/// Whether a peer is a Reparo node. Only one that is meets the repair mini-protocol and our wider windows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Kinship {
    Reparo,
    /// We dialled it, and it shook hands as both Reparo 0.1.0 and cardano-node would.
    Undecided,
    Plain,
}

/// What the accepted version says of the peer. A Reparo 0.1.0 that dials us makes itself known by its hello.
pub fn kinship(version: u64, outbound: bool) -> Kinship {
    match version {
        REPARO_VERSION => Kinship::Reparo,
        FIRST_RELEASE_VERSION if outbound => Kinship::Undecided,
        _ => Kinship::Plain,
    }
}

fn write_terms(w: &mut Writer, terms: Terms) -> &mut Writer {
    const NO_PEER_SHARING: u8 = 0;
    w.array(4).uint(terms.network_magic).bool(!terms.duplex).uint(NO_PEER_SHARING).bool(terms.query)
}

fn read_terms(r: &mut Reader<'_>) -> Decoded<Terms> {
    r.record("the version data", 4, |r| {
        let (network_magic, initiator_only, _peer_sharing) = (r.uint()?, r.bool()?, r.u64()?);
        Ok(Terms { network_magic, duplex: !initiator_only, query: r.bool()? })
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::handshake::Handshake;

    fn answer_to(offers: &[(u64, &str)]) -> Handshake {
        VERSIONS.answer(
            42,
            &offers.iter().map(|(version, terms)| (*version, hex::decode(terms).unwrap())).collect(),
        )
    }

    #[test]
    fn takes_the_highest_common_version_and_the_clients_mode() {
        let offers = [(7, "82182af5"), (13, "84182af400f4"), (14, "84182af501f4"), (99, "a0")];
        let terms = hex::decode("84182af500f4").unwrap();
        assert_eq!(answer_to(&offers), Handshake::Accept { version: 14, terms });
        let ours = VERSIONS.answer(42, &VERSIONS.proposal(42));
        assert!(matches!(ours, Handshake::Accept { version: REPARO_VERSION, .. }));
    }

    #[test]
    fn a_query_hears_only_of_cardanos_versions() {
        let listed = [13, 14, 15].map(|version| (version, hex::decode("84182af400f4").unwrap()));
        assert_eq!(answer_to(&[(14, "84182af500f5")]), Handshake::QueryReply(listed.into()));
    }

    #[test]
    fn refuses_with_the_reason() {
        let refusal = |offers| match answer_to(offers) {
            Handshake::Refuse(refusal) => refusal.to_string(),
            other => panic!("{other:?}"),
        };
        assert_eq!(
            refusal(&[(7, "82182af5")]),
            "no version in common; the listening side speaks [13, 14, 15]"
        );
        assert_eq!(refusal(&[(14, "8402f400f4")]), "the networks differ: one has magic 42, the other 2");
        assert!(refusal(&[(14, "82182af5")]).starts_with("the terms of version 14 are unreadable"));
    }
}
