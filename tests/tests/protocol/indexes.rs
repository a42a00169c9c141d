//! The query indexes against a model that knows only the selected chain, through forks and restarts.

use std::collections::{BTreeMap, BTreeSet};

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use reparo_chain::CheckedBlock;
use reparo_engine::Chain;
use reparo_governance::Vote;
use reparo_ledger::{
    Address, AssetId, AssetName, AuxData, Certificate, Credential, DRep, Datum, Delegatee, NativeScript,
    Network, Output, OutputRef, PlutusData, RewardAddress, Tx, VerifiedTx,
};
use reparo_primitives::{Hash32, Lovelace, TxId};
use reparo_query::{
    AcquireError, Cursor, Made, Pattern, Step, explorer::Labels, history, outputs, point_at, unspent, view_at,
};
use reparo_store::{
    DataFolder, FileStore, Reader, View, Walk,
    index::{self, Table, boundaries::*, explorer::*, topic::*},
};
use reparo_tests::workbench::{Workbench, blueprint};
use reparo_wire::Point;
use tempfile::TempDir;

const PAYERS: [&str; 4] = ["user1", "user2", "pool1-owner", "pool2-owner"];
const DATUMS_USED: u8 = 40;
const SECRET: &str = "words that only the block may hold";

struct Indexed {
    chain: Chain,
    reader: Reader,
    labels: Labels,
}

/// Knows only what a follower is told: the unspent outputs after each block.
struct Indexer {
    cursor: Cursor,
    sets: Vec<(Point, BTreeMap<OutputRef, Output>)>,
    settlements: BTreeSet<TxId>,
    settlements_undone: usize,
}

impl Indexer {
    fn new(view: &View) -> Self {
        let funds = view.genesis_funds().unwrap().into_iter().flat_map(|fund| fund.added);
        Self {
            cursor: Cursor::at(view, 0),
            sets: vec![(Point::Origin, funds.collect())],
            settlements: BTreeSet::new(),
            settlements_undone: 0,
        }
    }

    fn catch_up(&mut self, view: &View) {
        while let Some(step) = self.cursor.advance(view).unwrap() {
            let mut set = self.sets.last().unwrap().1.clone();
            match step {
                Step::Backward { point, .. } => {
                    self.sets.truncate(self.sets.iter().position(|(known, _)| *known == point).unwrap() + 1);
                    let settled =
                        |set: &BTreeMap<OutputRef, _>| set.keys().any(|at| self.settlements.contains(&at.tx));
                    self.settlements_undone +=
                        usize::from(settled(&set) && !settled(&self.sets.last().unwrap().1));
                }
                Step::Forward { block, settlements, .. } => {
                    for settlement in settlements {
                        settlement.removed.iter().for_each(|at| drop(set.remove(at).unwrap()));
                        set.extend(settlement.added);
                        self.settlements.insert(settlement.id);
                    }
                    for tx in block.body().unwrap().txs().iter().map(|raw| raw.decode().unwrap()) {
                        tx.consumed().for_each(|at| drop(set.remove(at).unwrap()));
                        set.extend(tx.produced().map(|(at, output)| (at, output.clone())));
                    }
                    self.sets.push((Point::of(block.header()), set));
                }
            }
        }
        assert!(self.sets.last().unwrap().1.iter().eq(view.state().ledger().outputs()));
    }
}

impl Indexed {
    fn open(folder: &TempDir, bench: &Workbench) -> Self {
        let store = FileStore::open(DataFolder::at(folder.path()), bench.rules.clone()).unwrap();
        let reader = store.reader();
        Self {
            chain: Chain::open(bench.rules.clone(), Box::new(store)).unwrap(),
            reader,
            labels: Labels::default(),
        }
    }

    /// Hands over the blocks from height `from` on, which must make the longest chain, and checks every table.
    fn follow(&mut self, bench: &Workbench, from: usize) {
        for block in bench.blocks().skip(from) {
            self.chain.extend(CheckedBlock::trust(block.clone()).unwrap()).unwrap();
        }
        self.chain.commit().unwrap();
        let view = self.reader.view();
        assert_eq!(view.state().tip_hash(), bench.tip().tip_hash());
        check_outputs(&view, bench);
        check_earlier(&view, bench);
        check_epochs(&view, bench);
        check_history(&view, bench);
        check_accounts(&view, bench);
        check_blocks(&view, bench);
        let labelled = self.labels.read(&view, |all| all.get(&674).cloned().unwrap_or_default()).unwrap();
        let labelled = view.sources(labelled.into_iter().map(Ok)).map(|source| source.unwrap().id());
        assert!(labelled.eq(txs(bench).filter(|tx| tx.aux_data().is_some()).map(Tx::id)));
    }
}

/// Anyone can mint it.
fn policy() -> NativeScript {
    NativeScript::All(Vec::new())
}

fn token() -> AssetId {
    AssetId { policy: policy().hash(), name: AssetName::new(b"token").unwrap() }
}

fn stake_address(bench: &Workbench, wallet: &str) -> RewardAddress {
    let credential = Credential::Key(bench.wallet(wallet).stake.public().hash());
    RewardAddress { network: Network::Testnet, credential }
}

fn random_tx(bench: &Workbench, payer: &str, random: &mut ChaCha8Rng) -> VerifiedTx {
    let to = &bench.wallet(PAYERS[random.random_range(0..PAYERS.len())]).address;
    let (amount, from) = (Lovelace::ada(random.random_range(2..1_000)), stake_address(bench, payer));
    let (credential, abstain) = (from.credential, Delegatee::Vote(DRep::AlwaysAbstain));
    let account = bench.now().ledger().account(&credential).cloned();
    let datum = Datum::Inline(PlutusData::integer(random.random_range(0..DATUMS_USED)));
    let (first, held) = bench.outputs_at(&bench.wallet(payer).address).remove(0);
    bench.tx(payer, |tx| match (random.random_range(0..5), account) {
        (0, _) => tx.mint(policy(), token().name, random.random_range(1..100)),
        (1, _) => tx.output(Output::from_parts(to, &amount.into(), Some(&datum), None).unwrap()),
        (2, None) => tx.certificate(Certificate::Register { credential, deposit: None }),
        (2, Some(account)) if account.drep.is_some() => tx.input(first, held).withdraw(from, account.rewards),
        (2, Some(_)) => tx.certificate(Certificate::Delegate { credential, to: abstain }),
        _ => tx.pay(to, amount).metadata(AuxData::message(SECRET)),
    })
}

fn grow(bench: &mut Workbench, blocks: usize, random: &mut ChaCha8Rng) {
    for _ in 0..blocks {
        bench.seek_leader();
        let mut txs = Vec::new();
        for payer in PAYERS {
            if random.random_bool(0.3) {
                txs.push(random_tx(bench, payer, random));
            }
        }
        bench.forge(Vote::Yes, &txs);
    }
}

fn txs(bench: &Workbench) -> impl Iterator<Item = &Tx> {
    bench.links.iter().flat_map(|link| &link.applied.txs).map(|applied| &*applied.tx)
}

fn values<V: index::Record>(view: &View, table: Table<V>, key: &[u8]) -> Vec<V> {
    view.scan(table, &[key]).unwrap().into_iter().map(|(_, value)| value).collect()
}

fn references(rows: reparo_query::Rows<'_, Made>) -> Vec<OutputRef> {
    rows.map(|made| made.unwrap().reference).collect()
}

fn check_outputs(view: &View, bench: &Workbench) {
    let changes = bench.links.iter().flat_map(|link| link.applied.changes()).flat_map(|change| change.added);
    let made: Vec<_> =
        bench.rules.genesis.ledger().outputs().chain(changes.map(|(at, output)| (at, output))).collect();
    let (address, last) = (&bench.wallet("user1").address, *made.last().unwrap().0);
    for pattern in [
        Pattern::All,
        Pattern::Address(address.clone()),
        Pattern::Payment(address.payment().unwrap()),
        Pattern::Stake(address.stake().unwrap()),
        Pattern::Policy(token().policy),
        Pattern::Asset(token()),
        Pattern::Tx(last.tx),
        Pattern::Output(last),
    ] {
        let mut expected: Vec<_> =
            made.iter().filter(|(at, output)| pattern.matches(at, output)).map(|(at, _)| **at).collect();
        assert_eq!(references(outputs(view, &pattern, Walk::FORWARD).unwrap()), expected, "{pattern:?}");
        expected.retain(|at| bench.tip().ledger().output(at).is_some());
        assert_eq!(references(unspent(view, &pattern, Walk::FORWARD).unwrap()), expected, "{pattern:?}");
        expected.reverse();
        assert_eq!(references(unspent(view, &pattern, Walk::BACKWARD).unwrap()), expected, "{pattern:?}");
    }
}

/// The deepest state that is kept answers as the tip did then.
fn check_earlier(view: &View, bench: &Workbench) {
    let len = view.state().len().saturating_sub(bench.rules.praos.k);
    let earlier = view_at(view, point_at(view, len)).unwrap();
    let then = len.checked_sub(1).map_or(&bench.rules.genesis, |height| &bench.links[height as usize].state);
    let listed = BTreeSet::from_iter(references(unspent(&earlier, &Pattern::All, Walk::FORWARD).unwrap()));
    assert!(listed.iter().eq(then.ledger().outputs().map(|(at, _)| at)));
    if view.settled_len() > 0 {
        assert_eq!(view_at(view, point_at(view, view.settled_len() - 1)).err(), Some(AcquireError::TooOld));
    }
    let stranger = Point::Block { slot: bench.slot, hash: Hash32::of(b"no block") };
    assert_eq!(view_at(view, stranger).err(), Some(AcquireError::NotOnChain));
}

fn check_epochs(view: &View, bench: &Workbench) {
    for entry in bench.links.iter().flat_map(|link| &link.applied.entered) {
        let ledger = entry.state.ledger();
        assert_eq!(view.parameters(ledger.epoch()).unwrap().protocol, *ledger.params());
        let (since, _) = view.in_force(DELEGATOR_COUNTS, ledger.epoch()).unwrap();
        let stakes = values(view, STAKES, &since.0.to_be_bytes());
        assert!(
            stakes
                .iter()
                .all(|(pool, account, stake)| ledger.active_delegation(account) == Some((*pool, *stake)))
        );
        assert_eq!(stakes.iter().map(|(.., stake)| stake.0).sum::<u64>(), ledger.distribution().total().0);
    }
}

fn check_history(view: &View, bench: &Workbench) {
    let mut expected = BTreeMap::<Address, Vec<TxId>>::new();
    for (address, _) in &bench.testnet.genesis.funds {
        expected.insert(address.clone(), vec![OutputRef::genesis(address).tx]);
    }
    for change in bench.links.iter().flat_map(|link| link.applied.changes()) {
        let touched = change.removed.iter().chain(change.added).map(|(_, output)| output.address());
        for address in touched.collect::<BTreeSet<_>>() {
            expected.entry(address).or_default().push(change.by);
        }
    }
    for (address, ids) in expected {
        let listed = history(view, &Pattern::Address(address), Walk::FORWARD).unwrap();
        assert_eq!(view.sources(listed).map(|source| source.unwrap().id()).collect::<Vec<_>>(), ids);
    }

    let mints: Vec<_> = txs(bench).filter_map(|tx| tx.body().mint.get(&token()).copied()).collect();
    assert_eq!(values(view, MINTS, &Topic::Asset(&token()).key()), mints);
    assert_eq!(view.script(policy().hash()).unwrap().is_some(), !mints.is_empty());
    for group in [ALL_ASSETS, ALL_SCRIPTS, policy_group(token().policy)] {
        assert_eq!(view.debuts(group, false).unwrap().count(), mints.len().min(1));
    }
    for datum in (0..DATUMS_USED).map(|number| PlutusData::integer(number).to_cbor()) {
        let shows =
            |tx: &&Tx| tx.body().outputs.iter().any(|output| output.inline_datum_cbor() == Some(&datum));
        assert_eq!(view.datum(Hash32::of(&datum)).unwrap(), txs(bench).find(shows).map(|_| datum.clone()));
    }
}

/// What was paid, less what was withdrawn, must be the ledger's own balance.
fn check_accounts(view: &View, bench: &Workbench) {
    for from in PAYERS.map(|payer| stake_address(bench, payer)) {
        let key = credential_key(from.credential);
        let made: Vec<_> = txs(bench).filter_map(|tx| tx.body().withdrawals.get(&from).copied()).collect();
        assert_eq!(values(view, WITHDRAWALS, &Topic::Account(from.credential).key()), made);
        let paid: u64 = values(view, REWARDS, &key).iter().map(|payout| payout.amount.0).sum();
        let left = bench.tip().ledger().account(&from.credential).map_or(0, |account| account.rewards.0);
        assert_eq!(paid, left + made.iter().map(|amount| amount.0).sum::<u64>());
    }
    let deposits: i64 = values(view, CHARGES, &[]).iter().map(|(_, deposit)| deposit).sum();
    let held = |state: &reparo_chain::ChainState| state.ledger().pots().deposits.0 as i64;
    assert_eq!(deposits, held(bench.tip()) - held(&bench.rules.genesis));
}

fn check_blocks(view: &View, bench: &Workbench) {
    for pool in bench.testnet.pools.iter().map(|pool| pool.keys.pool_id()) {
        let made = bench.blocks().map(|block| block.header()).filter(|header| header.pool_id() == pool);
        assert_eq!(values(view, POOL_BLOCKS, &pool.0), made.map(|header| header.hash()).collect::<Vec<_>>());
    }
    let totals = values(view, BLOCK_TOTALS, &[]);
    assert_eq!(totals.iter().map(|block| block.txs).sum::<u64>(), txs(bench).count() as u64);
    assert_eq!(
        totals.iter().map(|block| block.fees.0).sum::<u64>(),
        txs(bench).map(|tx| tx.body().fee.0).sum::<u64>()
    );
}

#[test]
fn the_indexes_describe_the_selected_chain_through_forks_and_restarts() {
    let (folder, mut random) = (TempDir::new().unwrap(), ChaCha8Rng::seed_from_u64(7));
    let mut bench = Workbench::new(&blueprint(1));
    let mut node = Indexed::open(&folder, &bench);
    let targets = bench.outputs_at(&bench.wallet("user3").address);
    let repair = bench.propose(&bench.reassignment(&targets, &bench.wallet("user1").address, false));
    node.follow(&bench, 0);
    let mut indexer = Indexer::new(&node.reader.view());

    let (mut rounds, mut boundaries_undone) = (0, 0);
    while bench.tip().epoch().0 < 5 {
        let (shared, depth) = (bench.links.len(), random.random_range(1..=9));
        // The loser starts late, so that it often crosses a boundary that the winner has yet to reach.
        let mut loser = bench.clone();
        loser.slot = loser.slot.plus(random.random_range(1..40));
        grow(&mut loser, depth, &mut random);
        node.follow(&loser, shared);
        indexer.catch_up(&node.reader.view());
        boundaries_undone += usize::from(loser.tip().epoch() > bench.tip().epoch());
        rounds += 1;
        if rounds % 7 == 0 {
            drop(node);
            node = Indexed::open(&folder, &bench);
        }
        grow(&mut bench, depth + 1, &mut random);
        node.follow(&bench, shared);
        indexer.catch_up(&node.reader.view());
    }

    let view = node.reader.view();
    assert!(boundaries_undone >= 3, "only {boundaries_undone} forks crossed a boundary");
    assert_eq!(view.epoch(reparo_primitives::Epoch(2)).unwrap().unwrap().summary.enacted, [repair]);
    assert!(values(&view, WITHDRAWALS, &[]).iter().any(|amount| amount.0 > 0));
    assert!(indexer.settlements_undone > 0, "no fork undid the settlement");
    drop((view, node));

    // Once a block is flushed, nothing that it spent is left in a list.
    let node = Indexed::open(&folder, &bench);
    let view = node.reader.view();
    let settled = view.rewound(view.settled_len()).unwrap();
    let places = settled.state().ledger().outputs().map(|(_, output)| 1 + output.value().assets().len());
    assert_eq!(values(&settled, OUTPUTS, &[]).len(), places.sum::<usize>());

    let holds_secret = |name: &str| {
        let bytes = std::fs::read(folder.path().join(name)).unwrap();
        bytes.windows(SECRET.len()).any(|window| window == SECRET.as_bytes())
    };
    assert!(txs(&bench).any(|tx| tx.aux_data().is_some()) && !holds_secret("state.redb"));
}
