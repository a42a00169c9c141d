//! Reads the Haskell ledger's `NewEpochState`, as its traces dump it.

use std::{collections::BTreeMap, fs, path::Path, sync::Arc};

use reparo_ledger::{
    Account, Certificate, Committee, CommitteeKey, Constitution, Credential, DRep, DRepState, ExUnits,
    GovParams, GovProposal, GovState, Language, Lineage, OpenAction, Output, OutputRef, Pool, PoolParams,
    Pots, ProtocolParams, Voter,
};
use reparo_primitives::{PoolId, Ratio, cbor::Reader};

use super::read_utxo;

const VOTING: [usize; 4] = [3, 1, 0, 0];
const GOVERNANCE: [usize; 4] = [3, 1, 1, 3];

/// An item of nested CBOR arrays.
#[derive(Clone, Copy)]
pub struct Node<'b>(pub &'b [u8]);

impl<'b> Node<'b> {
    pub fn children(self) -> Vec<Self> {
        let mut reader = Reader::new(self.0);
        // A set has a tag.
        _ = reader.tag();
        reader.list(|r| r.raw().map(Self)).unwrap()
    }

    pub fn at(self, path: &[usize]) -> Self {
        path.iter().fold(self, |node, index| node.children()[*index])
    }

    pub fn get<T: minicbor::Decode<'b, ()>>(self, path: &[usize]) -> T {
        minicbor::decode(self.at(path).0).unwrap()
    }

    pub fn bytes(self, path: &[usize]) -> &'b [u8] {
        Reader::new(self.at(path).0).bytes().unwrap()
    }

    pub fn map<K: Ord, V>(self, read: impl Fn(Self, Self) -> (K, V)) -> BTreeMap<K, V> {
        let mut pairs = Vec::new();
        let pair = |r: &mut Reader<'b>| {
            pairs.push(read(Self(r.raw()?), Self(r.raw()?)));
            Ok(())
        };
        Reader::new(self.0).entries(pair).unwrap();
        pairs.into_iter().collect()
    }

    /// An array of none or one.
    pub fn maybe<T>(self, read: impl Fn(Self) -> T) -> Option<T> {
        self.children().pop().map(read)
    }

    fn nullable<T>(self, read: impl Fn(Self) -> T) -> Option<T> {
        (self.0 != [0xf6]).then(|| read(self))
    }

    pub fn credential(self) -> Credential {
        [Credential::Key, Credential::Script][self.get::<usize>(&[0])](self.get(&[1]))
    }

    pub fn drep(self) -> DRep {
        match self.get(&[0]) {
            2 => DRep::AlwaysAbstain,
            3 => DRep::AlwaysNoConfidence,
            _ => DRep::Credential(self.credential()),
        }
    }
}

/// The parameters in the file that `label` names.
fn params(root: &Path, label: &[u8]) -> (ProtocolParams, GovParams) {
    let file = fs::read(root.join("pparams").join(hex::encode(label))).unwrap();
    let p = Node(&file);
    let units = |index| ExUnits { memory: p.get(&[index, 0]), steps: p.get(&[index, 1]) };
    let mut models: BTreeMap<u8, Vec<i64>> = p.get(&[15]);
    let mut gov = GovParams::default();
    gov.unknown_cost_models = models.split_off(&3);
    gov.pool_thresholds = p.get::<[Ratio; 5]>(&[22]).into();
    gov.drep_thresholds = p.get::<[Ratio; 10]>(&[23]).into();
    [gov.committee_min_size, gov.committee_max_term, gov.action_lifetime, gov.drep_activity] =
        [24, 25, 26, 29].map(|index| p.get(&[index]));
    let params = ProtocolParams {
        min_fee_a: p.get(&[0]),
        min_fee_b: p.get(&[1]),
        max_block_body_size: p.get(&[2]),
        max_block_header_size: p.get(&[4]),
        max_tx_size: p.get(&[3]),
        key_deposit: p.get(&[5]),
        pool_deposit: p.get(&[6]),
        max_retirement_epochs: p.get(&[7]),
        desired_pools: p.get(&[8]),
        pledge_influence: p.get(&[9]),
        monetary_expansion: p.get(&[10]),
        treasury_cut: p.get(&[11]),
        protocol_major: p.get(&[12, 0]),
        protocol_minor: p.get(&[12, 1]),
        min_pool_cost: p.get(&[13]),
        coins_per_utxo_byte: p.get(&[14]),
        cost_models: models.into_iter().map(|(id, model)| (Language::ALL[usize::from(id)], model)).collect(),
        price_memory: p.get(&[16, 0]),
        price_steps: p.get(&[16, 1]),
        max_tx_ex_units: units(17),
        max_block_ex_units: units(18),
        max_value_size: p.get(&[19]),
        collateral_percent: p.get(&[20]),
        max_collateral_inputs: p.get(&[21]),
        gov_action_deposit: p.get(&[27]),
        drep_deposit: p.get(&[28]),
        ref_script_cost_per_byte: p.get(&[30]),
        ..ProtocolParams::public_network()
    };
    (params, gov)
}

pub fn current_params(root: &Path, state: Node<'_>) -> (ProtocolParams, GovParams) {
    params(root, state.at(&GOVERNANCE).bytes(&[3]))
}

pub fn previous_params(root: &Path, state: Node<'_>) -> ProtocolParams {
    params(root, state.at(&GOVERNANCE).bytes(&[4])).0
}

/// Those that the ratified actions will leave.
pub fn next_params(root: &Path, state: Node<'_>) -> (ProtocolParams, GovParams) {
    params(root, state.at(&GOVERNANCE).bytes(&[6, 1, 0, 2]))
}

pub fn outputs(state: Node<'_>) -> BTreeMap<OutputRef, Output> {
    read_utxo(state.at(&[3, 1, 1, 0]).0)
}

pub fn pots(state: Node<'_>) -> Pots {
    Pots {
        treasury: state.get(&[3, 0, 0]),
        reserves: state.get(&[3, 0, 1]),
        deposits: state.get(&[3, 1, 1, 1]),
        fees: state.get(&[3, 1, 1, 2]),
        donations: state.get(&[3, 1, 1, 5]),
    }
}

pub fn accounts(state: Node<'_>) -> BTreeMap<Credential, Account> {
    state.at(&[3, 1, 0, 2, 0, 0]).map(|credential, entry| {
        let account = Account {
            rewards: entry.get(&[0, 0, 0]),
            deposit: entry.get(&[0, 0, 1]),
            pool: entry.at(&[2]).maybe(|pool| pool.get(&[])),
            drep: entry.at(&[3]).maybe(Node::drep),
        };
        (credential.credential(), account)
    })
}

pub fn pool_params(fields: &Node<'_>) -> Arc<PoolParams> {
    match Certificate::decode(&[&[0x8a, 3], &fields.0[1..]].concat()) {
        Ok(Certificate::RegisterPool(params)) => params,
        other => panic!("not a pool: {other:?}"),
    }
}

pub fn pools(state: Node<'_>) -> Vec<Pool> {
    let [current, next, retiring, deposits] = [0, 1, 2, 3]
        .map(|index| state.at(&[3, 1, 0, 1, index]).map(|id, value| (id.get::<PoolId>(&[]), value)));
    let pools = current.iter().map(|(id, fields)| Pool {
        params: pool_params(fields),
        next_params: next.get(id).map(pool_params),
        deposit: deposits[id].get(&[]),
        retiring: retiring.get(id).map(|epoch| epoch.get(&[])),
    });
    pools.collect()
}

pub fn dreps(state: Node<'_>) -> BTreeMap<Credential, DRepState> {
    state.at(&VOTING).at(&[0]).map(|credential, drep| {
        let anchor = drep.at(&[1]).maybe(|anchor| anchor.get(&[]));
        (credential.credential(), DRepState { deposit: drep.get(&[2]), expiry: drep.get(&[0]), anchor })
    })
}

fn open_action(open: Node<'_>) -> OpenAction {
    let mut votes = open.at(&[1]).map(|hot, vote| (Voter::Committee(hot.credential()), vote.get(&[])));
    votes.extend(open.at(&[2]).map(|drep, vote| (Voter::DRep(drep.credential()), vote.get(&[]))));
    votes.extend(open.at(&[3]).map(|pool, vote| (Voter::Pool(pool.get(&[])), vote.get(&[]))));
    let proposal = GovProposal::decode(open.at(&[4]).0).unwrap();
    OpenAction {
        id: open.get(&[0]),
        proposal,
        proposed_in: open.get(&[5]),
        expires_after: open.get(&[6]),
        votes,
    }
}

pub fn governance(root: &Path, state: Node<'_>) -> GovState {
    let (dumped, voting, mut gov) = (state.at(&GOVERNANCE), state.at(&VOTING), GovState::default());
    gov.params = current_params(root, state).1;
    let lineages = [Lineage::Parameters, Lineage::HardFork, Lineage::Committee, Lineage::Constitution];
    for (lineage, root) in lineages.into_iter().zip(dumped.at(&[0, 0]).children()) {
        gov.roots.extend(root.maybe(|id| (lineage, id.get(&[]))));
    }
    gov.actions = dumped.at(&[0, 1]).children().into_iter().map(|open| open_action(open).into()).collect();
    gov.committee = dumped.at(&[1]).maybe(|committee| Committee {
        members: committee.at(&[0]).map(|cold, term| (cold.credential(), term.get(&[]))),
        threshold: committee.get(&[1]),
    });
    let guardrail = dumped.at(&[2, 1]).nullable(|hash| hash.get(&[]));
    gov.constitution = Constitution { anchor: dumped.get(&[2, 0]), guardrail };
    gov.committee_keys = voting.at(&[1]).map(|cold, key| {
        let key = match key.get(&[0]) {
            0 => CommitteeKey::Hot(key.at(&[1]).credential()),
            _ => CommitteeKey::Resigned(key.at(&[1]).maybe(|anchor| anchor.get(&[]))),
        };
        (cold.credential(), key)
    });
    gov.dormant_epochs = voting.get(&[2]);

    let (snapshot, result) = (dumped.at(&[6, 0]), dumped.at(&[6, 1]));
    gov.ratified.enacted = result.at(&[1]).children().iter().map(|open| open.get(&[0])).collect();
    gov.ratified.expired = result.at(&[2]).children().iter().map(|id| id.get(&[])).collect();
    gov.ratified.delayed = result.get(&[3]);
    let stake = std::sync::Arc::make_mut(&mut gov.voting_stake);
    stake.dreps = snapshot.at(&[1]).map(|drep, stake| (drep.drep(), stake.get(&[])));
    stake.pools = snapshot.get(&[3]);
    gov
}
