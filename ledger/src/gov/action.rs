//! The seven actions and the proposal that carries one (`Conway/Governance/Procedures.hs`).

use std::{
    collections::{BTreeMap, BTreeSet},
    fmt,
    str::FromStr,
};

use minicbor::{Decode, Encode};
use reparo_primitives::{
    Epoch, Hash28, Lovelace, Ratio, TxId,
    cbor::{self, DecodeError, Reader, Writer},
    serde_as_text,
};

use super::ParamUpdate;
use crate::{
    Anchor, Credential, OutputRef, RewardAddress,
    codec::{self, Decoded, definite, write_nullable},
};

/// A hard fork may name the first version of the next era, and no later one.
const MAX_HARD_FORK_MAJOR: u64 = 12;

/// A transaction, and a place among its proposals. Displays as `txid#index`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash, Encode, Decode)]
pub struct GovActionId {
    #[n(0)]
    pub tx: TxId,
    #[n(1)]
    pub index: u16,
}

impl GovActionId {
    pub(super) fn read(r: &mut Reader<'_>) -> Decoded<Self> {
        definite(r, "an action's id", 2, |r| Ok(Self { tx: r.hash()?, index: r.uint()? }))
    }

    pub(super) fn write(self, w: &mut Writer) {
        w.array(2).bytes(self.tx).uint(self.index);
    }
}

impl fmt::Display for GovActionId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        OutputRef { tx: self.tx, index: self.index }.fmt(f)
    }
}

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("expected an action as txid#index (64 hex digits, '#', a number up to 65535), found {0:?}")]
pub struct GovActionIdError(String);

impl FromStr for GovActionId {
    type Err = GovActionIdError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let OutputRef { tx, index } =
            text.parse().map_err(|_| GovActionIdError(text.chars().take(80).collect()))?;
        Ok(Self { tx, index })
    }
}

serde_as_text!(GovActionId);

#[derive(Debug, Clone, Default, PartialEq, Eq, Encode, Decode)]
pub struct Constitution {
    #[n(0)]
    pub anchor: Anchor,
    /// The script that must allow each parameter change and treasury withdrawal.
    #[n(1)]
    pub guardrail: Option<Hash28>,
}

/// Actions that change the same thing form a chain: each names the one that must be enacted just before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Encode, Decode)]
#[cbor(index_only)]
pub enum Lineage {
    #[n(0)]
    Parameters,
    #[n(1)]
    HardFork,
    #[n(2)]
    Committee,
    #[n(3)]
    Constitution,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum GovAction {
    ParameterChange {
        previous: Option<GovActionId>,
        update: ParamUpdate,
        guardrail: Option<Hash28>,
    },
    HardFork {
        previous: Option<GovActionId>,
        major: u64,
        minor: u64,
    },
    TreasuryWithdrawals {
        withdrawals: BTreeMap<RewardAddress, Lovelace>,
        guardrail: Option<Hash28>,
    },
    NoConfidence {
        previous: Option<GovActionId>,
    },
    UpdateCommittee {
        previous: Option<GovActionId>,
        remove: BTreeSet<Credential>,
        /// Cold credentials, each with the last epoch of its term.
        add: BTreeMap<Credential, Epoch>,
        threshold: Ratio,
    },
    NewConstitution {
        previous: Option<GovActionId>,
        constitution: Constitution,
    },
    Info,
}

impl GovAction {
    pub fn lineage(&self) -> Option<Lineage> {
        match self {
            Self::ParameterChange { .. } => Some(Lineage::Parameters),
            Self::HardFork { .. } => Some(Lineage::HardFork),
            Self::NoConfidence { .. } | Self::UpdateCommittee { .. } => Some(Lineage::Committee),
            Self::NewConstitution { .. } => Some(Lineage::Constitution),
            Self::TreasuryWithdrawals { .. } | Self::Info => None,
        }
    }

    /// `None` for the first of a lineage, and for an action that has none.
    pub fn previous(&self) -> Option<GovActionId> {
        match self {
            Self::ParameterChange { previous, .. }
            | Self::HardFork { previous, .. }
            | Self::NoConfidence { previous }
            | Self::UpdateCommittee { previous, .. }
            | Self::NewConstitution { previous, .. } => *previous,
            Self::TreasuryWithdrawals { .. } | Self::Info => None,
        }
    }

    /// The script that must allow proposing this.
    pub fn guardrail(&self) -> Option<Hash28> {
        match self {
            Self::ParameterChange { guardrail, .. } | Self::TreasuryWithdrawals { guardrail, .. } => {
                *guardrail
            }
            _ => None,
        }
    }

    pub fn to_cbor(&self) -> Vec<u8> {
        cbor::encode(|w| self.write(w))
    }

    fn read(r: &mut Reader<'_>) -> Decoded<Self> {
        codec::variant(r, "a governance action", |r, kind| {
            let previous = match kind {
                0 | 1 | 3..=5 => r.nullable(GovActionId::read)?,
                _ => None,
            };
            let script = |r: &mut Reader<'_>| r.nullable(Reader::hash);
            Ok(Some(match kind {
                0 => (
                    4,
                    Self::ParameterChange { previous, update: ParamUpdate::read(r)?, guardrail: script(r)? },
                ),
                1 => {
                    let (major, minor) = r.record("a version", 2, |r| Ok((r.u64()?, r.uint::<u32>()?)))?;
                    if major > MAX_HARD_FORK_MAJOR {
                        return Err(r.error(format!("Conway cannot fork to protocol version {major}")));
                    }
                    (3, Self::HardFork { previous, major, minor: minor.into() })
                }
                2 => {
                    let withdrawals = codec::distinct_map(r, "the withdrawals", |r| {
                        Ok((RewardAddress::read(r)?, codec::lovelace(r)?))
                    })?;
                    (3, Self::TreasuryWithdrawals { withdrawals, guardrail: script(r)? })
                }
                3 => (2, Self::NoConfidence { previous }),
                4 => {
                    let remove = codec::tagged_list(r, Credential::read)?;
                    let remove = codec::distinct(r, "the members to remove", remove)?;
                    let add = codec::distinct_map(r, "the members to add", |r| {
                        Ok((Credential::read(r)?, Epoch(r.u64()?)))
                    })?;
                    (5, Self::UpdateCommittee { previous, remove, add, threshold: codec::unit_interval(r)? })
                }
                5 => {
                    let constitution = definite(r, "a constitution", 2, |r| {
                        Ok(Constitution { anchor: Anchor::read_definite(r)?, guardrail: script(r)? })
                    })?;
                    (3, Self::NewConstitution { previous, constitution })
                }
                6 => (1, Self::Info),
                _ => return Ok(None),
            }))
        })
    }

    fn write(&self, w: &mut Writer) {
        let open = |w: &mut Writer, len: usize, kind: u8| {
            write_nullable(w.array(len).uint(kind), self.previous(), GovActionId::write);
        };
        let script =
            |w: &mut Writer, hash: Option<Hash28>| write_nullable(w, hash, |hash, w| _ = w.bytes(hash));
        match self {
            Self::ParameterChange { update, guardrail, .. } => {
                open(w, 4, 0);
                update.write(w);
                script(w, *guardrail);
            }
            Self::HardFork { major, minor, .. } => {
                open(w, 3, 1);
                w.array(2).uint(*major).uint(*minor);
            }
            Self::TreasuryWithdrawals { withdrawals, guardrail } => {
                w.array(3).uint(2u8).map(withdrawals.len());
                withdrawals.iter().for_each(|(to, amount)| _ = w.bytes(to.to_bytes()).uint(amount.0));
                script(w, *guardrail);
            }
            Self::NoConfidence { .. } => open(w, 2, 3),
            Self::UpdateCommittee { remove, add, threshold, .. } => {
                open(w, 5, 4);
                codec::write_list(w.tag(codec::SET_TAG), remove, |member, w| _ = member.write(w));
                add.iter().fold(w.map(add.len()), |w, (member, term)| member.write(w).uint(term.0));
                w.item(threshold);
            }
            Self::NewConstitution { constitution, .. } => {
                open(w, 3, 5);
                constitution.anchor.write(w.array(2));
                script(w, constitution.guardrail);
            }
            Self::Info => _ = w.array(1).uint(6u8),
        }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct GovProposal {
    pub deposit: Lovelace,
    /// Gets the deposit back, whatever becomes of the action.
    pub return_address: RewardAddress,
    pub action: GovAction,
    pub anchor: Anchor,
}

impl GovProposal {
    pub fn decode(bytes: &[u8]) -> Result<Self, DecodeError> {
        cbor::decode_all(bytes, Self::read)
    }

    pub fn to_cbor(&self) -> Vec<u8> {
        cbor::encode(|w| {
            self.action.write(w.array(4).uint(self.deposit.0).bytes(self.return_address.to_bytes()));
            self.anchor.write(w);
        })
    }

    fn read(r: &mut Reader<'_>) -> Decoded<Self> {
        definite(r, "a proposal", 4, |r| {
            Ok(Self {
                deposit: codec::lovelace(r)?,
                return_address: RewardAddress::read(r)?,
                action: GovAction::read(r)?,
                anchor: Anchor::read_definite(r)?,
            })
        })
    }

    /// A transaction's proposals: an ordered set.
    pub(crate) fn read_all(r: &mut Reader<'_>) -> Decoded<Vec<Self>> {
        let all = codec::nonempty_list(r, "the proposals", Self::read)?;
        if u16::try_from(all.len()).is_err() {
            return Err(r.error("a transaction has more than 65535 proposals"));
        }
        codec::distinct(r, "the proposals", all.iter().map(Self::to_cbor).collect()).map(|_| all)
    }
}

codec::stored_as_bytes!(GovProposal, to_cbor, decode);
