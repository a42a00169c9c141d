//! A request, read into types before anything is asked of the node.

use std::collections::{BTreeMap, BTreeSet};

use reparo_files::ids;
use reparo_ledger::{Address, Credential, GovActionId, Output, OutputRef, RewardAddress};
use reparo_primitives::{Hash28, Hash32, Lovelace, PoolId, Slot, TxId};
use reparo_wire::Point;
use serde::Deserialize;
use serde_json::value::RawValue;

use super::{
    fault::{Envelope, Fault, INVALID_PARAMS, INVALID_REQUEST, NOT_JSON, UNKNOWN_METHOD},
    supplied::Supplied,
};

/// An id is kept for as long as its request waits.
const MAX_ID_BYTES: usize = 1 << 10;
/// The answer has an entry for each of these and each pool.
const MAX_PROJECTIONS: usize = 100;

pub struct Request {
    pub(super) envelope: Envelope,
    pub(super) call: Result<Call, Fault>,
}

pub enum Call {
    FindIntersection(Vec<Point>),
    NextBlock,
    Submit(Result<Vec<u8>, hex::FromHexError>),
    Evaluate(Result<Vec<u8>, hex::FromHexError>, BTreeMap<OutputRef, Output>),
    Acquire(Point),
    Release,
    Ledger(LedgerQuery),
    Utxo(UtxoQuery),
    Dump(String),
    Genesis(Era),
    Mempool(MempoolCall),
}

/// A query that one state answers. An empty set of DReps, proposals or pools asks for all.
pub enum LedgerQuery {
    BlockHeight,
    Committee,
    Constitution,
    DReps(BTreeSet<Credential>),
    Epoch,
    EraStart,
    EraSummaries,
    LiveStake,
    Nonces,
    OperationalCertificates,
    Parameters,
    Performances,
    Pools { ids: BTreeSet<PoolId>, with_stake: bool },
    ProjectedRewards(BTreeSet<Lovelace>, BTreeSet<Credential>),
    Proposals(BTreeSet<GovActionId>),
    RewardAccounts(BTreeSet<Credential>),
    RewardsProvenance,
    StartTime,
    Tip,
    TreasuryAndReserves,
}

pub enum UtxoQuery {
    All,
    At(BTreeSet<Address>),
    Of(BTreeSet<OutputRef>),
}

pub enum MempoolCall {
    Acquire,
    Next { in_full: bool },
    Has(TxId),
    Size,
    Release,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Era {
    Byron,
    Shelley,
    Alonzo,
    Conway,
}

/// The parameters of every method. No name has two meanings.
#[derive(Default, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields, expecting = "an object")]
struct Params {
    additional_utxo: Option<Vec<Supplied>>,
    addresses: Option<Vec<String>>,
    era: Option<Era>,
    fields: Option<String>,
    id: Option<TxId>,
    include_stake: Option<bool>,
    keys: Option<Vec<String>>,
    output_references: Option<Vec<Reference>>,
    point: Option<Box<RawValue>>,
    points: Option<Vec<Box<RawValue>>>,
    proposals: Option<Vec<Reference>>,
    scripts: Option<Vec<String>>,
    stake: Option<Vec<Amount>>,
    stake_pools: Option<Vec<Id<String>>>,
    to: Option<String>,
    transaction: Option<Cbor>,
}

#[derive(Deserialize)]
struct Id<T> {
    id: T,
}

#[derive(Deserialize)]
struct Reference {
    transaction: Id<TxId>,
    index: u16,
}

#[derive(Deserialize)]
struct Cbor {
    cbor: String,
}

#[derive(Deserialize)]
struct Amount {
    ada: Ada,
}

#[derive(Deserialize)]
struct Ada {
    lovelace: u64,
}

impl Request {
    pub fn parse(bytes: &[u8]) -> Self {
        #[derive(Deserialize)]
        #[serde(expecting = "one JSON-RPC request")]
        struct Fields<'t> {
            jsonrpc: Option<String>,
            method: Option<String>,
            #[serde(borrow)]
            params: Option<&'t RawValue>,
            id: Option<Box<RawValue>>,
        }
        let refused = |id, code, cause: String| Self {
            envelope: Envelope { method: None, id },
            call: Err(Fault::new(code, cause)),
        };
        let Fields { jsonrpc, method, params, id } = match serde_json::from_slice(bytes) {
            Ok(fields) => fields,
            Err(cause) => {
                return refused(
                    None,
                    if cause.is_data() { INVALID_REQUEST } else { NOT_JSON },
                    cause.to_string(),
                );
            }
        };
        if id.as_ref().is_some_and(|id| id.get().len() > MAX_ID_BYTES) {
            return refused(None, INVALID_REQUEST, format!("an id has at most {MAX_ID_BYTES} bytes"));
        }
        let Some(method) = method.filter(|_| jsonrpc.as_deref() == Some("2.0")) else {
            return refused(id, INVALID_REQUEST, r#"a request needs "jsonrpc": "2.0" and a "method""#.into());
        };
        let Some(read) = reader(&method) else {
            return refused(id, UNKNOWN_METHOD, format!("Ogmios 6.14 has no method {method:?}"));
        };
        let params = params.map_or(Ok(Params::default()), |params| serde_json::from_str(params.get()));
        let call = (params.map_err(|cause| cause.to_string()).and_then(read))
            .map_err(|cause| Fault::new(INVALID_PARAMS, format!("cannot read the params: {cause}")));
        Self { envelope: Envelope { method: Some(method), id }, call }
    }

    pub fn is_valid(&self) -> bool {
        self.call.is_ok()
    }
}

type Read<T> = Result<T, String>;

fn reader(method: &str) -> Option<fn(Params) -> Read<Call>> {
    use Call::{Ledger, Mempool};
    use LedgerQuery as Query;
    Some(match method {
        "findIntersection" => |params| {
            let points = params.points.iter().flatten().map(|text| point(text));
            Ok(Call::FindIntersection(points.collect::<Read<_>>()?))
        },
        "nextBlock" => |_| Ok(Call::NextBlock),
        "submitTransaction" => {
            |params| Ok(Call::Submit(hex::decode(given("transaction", params.transaction)?.cbor)))
        }
        "evaluateTransaction" => |params| {
            let supplied = params.additional_utxo.into_iter().flatten().map(Supplied::read);
            let cbor = hex::decode(given("transaction", params.transaction)?.cbor);
            Ok(Call::Evaluate(cbor, supplied.collect::<Read<_>>()?))
        },
        "acquireLedgerState" => |params| Ok(Call::Acquire(point(&given("point", params.point)?)?)),
        "releaseLedgerState" => |_| Ok(Call::Release),
        "acquireMempool" => |_| Ok(Mempool(MempoolCall::Acquire)),
        "nextTransaction" => |params| match params.fields.as_deref() {
            None | Some("all") => Ok(Mempool(MempoolCall::Next { in_full: params.fields.is_some() })),
            Some(_) => Err(r#"`fields` is "all", or left out"#.into()),
        },
        "hasTransaction" => |params| Ok(Mempool(MempoolCall::Has(given("id", params.id)?))),
        "sizeOfMempool" => |_| Ok(Mempool(MempoolCall::Size)),
        "releaseMempool" => |_| Ok(Mempool(MempoolCall::Release)),
        "queryNetwork/blockHeight" => |_| Ok(Ledger(Query::BlockHeight)),
        "queryNetwork/genesisConfiguration" => |params| Ok(Call::Genesis(given("era", params.era)?)),
        "queryNetwork/startTime" => |_| Ok(Ledger(Query::StartTime)),
        "queryNetwork/tip" => |_| Ok(Ledger(Query::Tip)),
        _ => match method.strip_prefix("queryLedgerState/")? {
            "constitution" => |_| Ok(Ledger(Query::Constitution)),
            "constitutionalCommittee" => |_| Ok(Ledger(Query::Committee)),
            "delegateRepresentatives" => |params| Ok(Ledger(Query::DReps(params.credentials()?))),
            "dump" => |params| Ok(Call::Dump(given("to", params.to)?)),
            "epoch" => |_| Ok(Ledger(Query::Epoch)),
            "eraStart" => |_| Ok(Ledger(Query::EraStart)),
            "eraSummaries" => |_| Ok(Ledger(Query::EraSummaries)),
            "governanceProposals" => |params| {
                let id = |at: Reference| GovActionId { tx: at.transaction.id, index: at.index };
                Ok(Ledger(Query::Proposals(params.proposals.into_iter().flatten().map(id).collect())))
            },
            "liveStakeDistribution" => |_| Ok(Ledger(Query::LiveStake)),
            "nonces" => |_| Ok(Ledger(Query::Nonces)),
            "operationalCertificates" => |_| Ok(Ledger(Query::OperationalCertificates)),
            "projectedRewards" => |params| {
                let amounts: BTreeSet<_> =
                    params.stake.iter().flatten().map(|stake| Lovelace(stake.ada.lovelace)).collect();
                let credentials = params.credentials()?;
                match amounts.len() + credentials.len() {
                    ..=MAX_PROJECTIONS => Ok(Ledger(Query::ProjectedRewards(amounts, credentials))),
                    _ => Err(format!("ask for at most {MAX_PROJECTIONS} projections at once")),
                }
            },
            "protocolParameters" => |_| Ok(Ledger(Query::Parameters)),
            "rewardAccountSummaries" => |params| Ok(Ledger(Query::RewardAccounts(params.credentials()?))),
            "rewardsProvenance" => |_| Ok(Ledger(Query::RewardsProvenance)),
            "stakePools" => |params| {
                let ids = params.stake_pools.iter().flatten().map(|pool| ids::parse_pool(&pool.id));
                let ids = ids.collect::<Result<_, _>>().map_err(|cause| cause.to_string())?;
                Ok(Ledger(Query::Pools { ids, with_stake: params.include_stake == Some(true) }))
            },
            "stakePoolsPerformances" => |_| Ok(Ledger(Query::Performances)),
            "tip" => |_| Ok(Ledger(Query::Tip)),
            "treasuryAndReserves" => |_| Ok(Ledger(Query::TreasuryAndReserves)),
            "utxo" => |params| {
                let reference = |at: Reference| OutputRef { tx: at.transaction.id, index: at.index };
                Ok(Call::Utxo(match (params.addresses, params.output_references) {
                    (None, None) => UtxoQuery::All,
                    (Some(addresses), None) => {
                        UtxoQuery::At(addresses.iter().map(|text| address(text)).collect::<Read<_>>()?)
                    }
                    (None, Some(references)) => {
                        UtxoQuery::Of(references.into_iter().map(reference).collect())
                    }
                    _ => return Err("give `addresses` or `outputReferences`, not both".into()),
                }))
            },
            _ => return None,
        },
    })
}

fn given<T>(name: &str, value: Option<T>) -> Read<T> {
    value.ok_or_else(|| format!("`{name}` is missing"))
}

fn address(text: &str) -> Read<Address> {
    let read = hex::decode(text).map_or_else(|_| text.parse(), |bytes| Address::from_bytes(&bytes));
    read.map_err(|cause| cause.to_string())
}

fn point(text: &RawValue) -> Read<Point> {
    #[derive(Deserialize)]
    struct Block {
        slot: u64,
        id: Hash32,
    }
    match serde_json::from_str(text.get()) {
        Ok(Block { slot, id }) => Ok(Point::Block { slot: Slot(slot), hash: id }),
        Err(_) if text.get() == r#""origin""# => Ok(Point::Origin),
        Err(_) => Err(r#"a point is "origin", or has a block's `slot` and `id`"#.into()),
    }
}

impl Params {
    fn credentials(&self) -> Read<BTreeSet<Credential>> {
        let keys = self.keys.iter().flatten().map(|text| credential(text, Credential::Key));
        keys.chain(self.scripts.iter().flatten().map(|text| credential(text, Credential::Script))).collect()
    }
}

/// A reward address says itself whether it is a key's or a script's, as clients list either under `keys`.
fn credential(text: &str, kind: fn(Hash28) -> Credential) -> Read<Credential> {
    const PREFIXES: [&str; 5] = ["stake_vkh", "script", "drep", "drep_vkh", "drep_script"];
    let from_bech32 = || {
        let (_, bytes) =
            bech32::decode(text).ok().filter(|(prefix, _)| PREFIXES.contains(&prefix.as_str()))?;
        // CIP-129 puts a byte before the hash.
        Hash28::from_slice(&bytes).or_else(|| Hash28::from_slice(bytes.get(1..)?))
    };
    (text.parse().ok().map(|address: RewardAddress| address.credential))
        .or_else(|| text.parse().ok().or_else(from_bech32).map(kind))
        .ok_or_else(|| {
            format!("{text:?} is not a credential; give its hash in hex or bech32, or a reward address")
        })
}
