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
use reparo_store::{
    DataFolder, FileStore, Reader, View,
    index::{self, Table, explorer::*},
};
use reparo_tests::workbench::{Workbench, blueprint};
use tempfile::TempDir;

const PAYERS: [&str; 4] = ["user1", "user2", "pool1-owner", "pool2-owner"];
const DATUMS_USED: u8 = 40;
const SECRET: &str = "words that only the block may hold";

struct Indexed {
    chain: Chain,
    reader: Reader,
}

impl Indexed {
    fn open(folder: &TempDir, bench: &Workbench) -> Self {
        let store = FileStore::open(DataFolder::at(folder.path()), bench.rules.clone()).unwrap();
        let reader = store.reader();
        Self { chain: Chain::open(bench.rules.clone(), Box::new(store)).unwrap(), reader }
    }

    /// Hands over the blocks from height `from` on, which must make the longest chain, and checks every table.
    fn follow(&mut self, bench: &Workbench, from: usize) {
        for block in bench.blocks().skip(from) {
            self.chain.extend(CheckedBlock::trust(block.clone()).unwrap()).unwrap();
        }
        self.chain.commit().unwrap();
        let view = self.reader.view();
        assert_eq!(view.state().tip_hash(), bench.tip().tip_hash());
        check_unspent(&view, bench);
        check_history(&view, bench);
        check_accounts(&view, bench);
        check_blocks(&view, bench);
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

fn check_unspent(view: &View, bench: &Workbench) {
    let check = |table, key: &[u8], belongs: &dyn Fn(&Output) -> bool| {
        let listed = view.scan::<Position>(table, &[key]).unwrap();
        let listed: BTreeSet<_> = listed.iter().filter_map(|(rest, _)| index::output_in_key(rest)).collect();
        let held = bench.tip().ledger().outputs().filter(|(_, output)| belongs(output));
        assert_eq!(listed, held.map(|(reference, _)| *reference).collect());
    };
    check(ADDRESS_OUTPUTS, &[], &|_| true);
    for address in bench.testnet.wallets.iter().map(|wallet| &wallet.address) {
        let at_address = |output: &Output| output.address() == *address;
        check(ADDRESS_OUTPUTS, &address_key(address.as_bytes()), &at_address);
        check(ADDRESS_OUTPUTS, &payment_key(address.payment().unwrap()), &at_address);
    }
    check(ASSET_OUTPUTS, &asset_key(&token()), &|output| output.value().quantity(&token()) > 0);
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
    let id = |(key, issue): (Vec<u8>, Option<TxId>)| {
        let at = Position::in_key(&key).unwrap();
        let tx = |index| bench.links[at.height() as usize].applied.txs[usize::from(index)].tx.id();
        at.tx_index().map(tx).xor(issue).unwrap()
    };
    for (address, ids) in expected {
        let listed = view.scan(ADDRESS_HISTORY, &[&address_key(address.as_bytes())]).unwrap();
        assert_eq!(listed.into_iter().map(id).collect::<Vec<_>>(), ids);
    }

    let mints: Vec<_> = txs(bench).filter_map(|tx| Some((tx.id(), *tx.body().mint.get(&token())?))).collect();
    assert_eq!(values(view, MINTS, &asset_key(&token())), mints);
    assert_eq!(view.get(SCRIPTS, &[&policy().hash().0]).unwrap(), mints.last().map(|(id, _)| *id));
    for datum in (0..DATUMS_USED).map(|number| PlutusData::integer(number).to_cbor()) {
        let shows =
            |tx: &&Tx| tx.body().outputs.iter().any(|output| output.inline_datum_cbor() == Some(&datum));
        assert_eq!(
            view.get(DATUMS, &[&Hash32::of(&datum).0]).unwrap(),
            txs(bench).filter(shows).last().map(Tx::id)
        );
    }
}

/// What was paid, less what was withdrawn, must be the ledger's own balance.
fn check_accounts(view: &View, bench: &Workbench) {
    for from in PAYERS.map(|payer| stake_address(bench, payer)) {
        let key = account_key(from.credential);
        let made: Vec<_> =
            txs(bench).filter_map(|tx| Some((tx.id(), *tx.body().withdrawals.get(&from)?))).collect();
        assert_eq!(values(view, WITHDRAWALS, &key), made);
        let paid: u64 = values(view, REWARDS, &key).iter().map(|payout| payout.amount.0).sum();
        let left = bench.tip().ledger().account(&from.credential).map_or(0, |account| account.rewards.0);
        assert_eq!(paid, left + made.iter().map(|(_, amount)| amount.0).sum::<u64>());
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

    let (mut rounds, mut boundaries_undone) = (0, 0);
    while bench.tip().epoch().0 < 5 {
        let (shared, depth) = (bench.links.len(), random.random_range(1..=9));
        // The loser starts late, so that it often crosses a boundary that the winner has yet to reach.
        let mut loser = bench.clone();
        loser.slot = loser.slot.plus(random.random_range(1..40));
        grow(&mut loser, depth, &mut random);
        node.follow(&loser, shared);
        boundaries_undone += usize::from(loser.tip().epoch() > bench.tip().epoch());
        rounds += 1;
        if rounds % 7 == 0 {
            drop(node);
            node = Indexed::open(&folder, &bench);
        }
        grow(&mut bench, depth + 1, &mut random);
        node.follow(&bench, shared);
    }

    let view = node.reader.view();
    assert!(boundaries_undone >= 3, "only {boundaries_undone} forks crossed a boundary");
    assert_eq!(view.epoch(reparo_primitives::Epoch(2)).unwrap().unwrap().summary.enacted, [repair]);
    assert!(values(&view, WITHDRAWALS, &[]).iter().any(|(_, amount)| amount.0 > 0));
    drop((view, node));

    let holds_secret = |name: &str| {
        let bytes = std::fs::read(folder.path().join(name)).unwrap();
        bytes.windows(SECRET.len()).any(|window| window == SECRET.as_bytes())
    };
    assert!(txs(&bench).any(|tx| tx.aux_data().is_some()) && !holds_secret("state.redb"));
}
