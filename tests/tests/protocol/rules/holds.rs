//! A hold goes first: in the mempool, between peers and in the block.

use reparo_engine::{Action, Engine, Rejection, Settings, TxFate};
use reparo_files::keys::Credentials;
use reparo_ledger::{TxBuilder, VerifiedTx};
use reparo_primitives::{Lovelace, Slot, Timestamp};
use reparo_tests::workbench::Workbench;
use reparo_wire::{Connection, Kinship, PeerEvent, PeerId};

use super::{bench, forks::chain_of, funds};

const THIEF: &str = "user1";
const ROOMY: usize = 1 << 20;

fn pay(bench: &Workbench, wallet: &str) -> VerifiedTx {
    bench.tx(wallet, |tx| tx.pay(&bench.wallet("winner").address, Lovelace::ada(5)))
}

fn hold_with(
    bench: &Workbench,
    by: &str,
    on: &str,
    more: impl FnOnce(TxBuilder<'_>) -> TxBuilder<'_>,
) -> VerifiedTx {
    let (proposal, state) =
        (bench.reassignment(&funds(bench, on), &bench.wallet(by).address, true), bench.now());
    let quote = state.repairs().quote(bench.repair_rules(), state.ledger(), &proposal).unwrap();
    bench.tx(by, |tx| more(tx.output(bench.deposit(&proposal, quote.least_deposit))))
}

fn hold(bench: &Workbench, by: &str, on: &str) -> VerifiedTx {
    hold_with(bench, by, on, |tx| tx)
}

fn after(bench: &Workbench, tx: &VerifiedTx) -> Workbench {
    let mut after = bench.clone();
    after.include(tx);
    after
}

struct Node {
    engine: Engine,
    now: Timestamp,
}

impl Node {
    fn new(bench: &Workbench, mempool_bytes: usize, forges: bool, waiting: &[&VerifiedTx]) -> Self {
        let settings = Settings { name: format!("forges-{forges}"), expected_peers: 0, mempool_bytes };
        let keys: Credentials = bench.testnet.pools[0].keys.clone().into();
        let engine = Engine::new(chain_of(bench, []), settings, forges.then(|| Box::new(keys) as _));
        let mut node = Self { engine, now: bench.rules.clock.start };
        waiting.iter().for_each(|tx| node.submit(tx).unwrap());
        node
    }

    fn submit(&mut self, tx: &VerifiedTx) -> Result<(), Rejection> {
        self.engine.submit(self.now, tx.clone())
    }

    #[track_caller]
    fn assert_order(&self, expected: &[&VerifiedTx]) {
        let ids = |txs: Vec<&VerifiedTx>| txs.iter().map(|tx| tx.id()).collect::<Vec<_>>();
        assert_eq!(ids(self.engine.mempool().txs().collect()), ids(expected.to_vec()));
    }

    fn step(&mut self) -> Vec<Action> {
        self.now = self.now.plus_millis(50);
        self.engine.poll(self.now).unwrap()
    }

    /// Runs until it has forged a block and looked at its mempool again.
    fn forge(&mut self) {
        let len = self.engine.chain().len();
        while self.engine.chain().len() == len {
            self.step();
        }
        self.engine.pending_state(self.now).unwrap();
    }

    fn has_included(&self, tx: &VerifiedTx) -> bool {
        tx.produced().all(|(made, _)| self.engine.chain().tip().ledger().output(&made).is_some())
    }

    #[track_caller]
    fn reason(&self, tx: &VerifiedTx) -> String {
        match self.engine.mempool().fate(&tx.id()) {
            Some(TxFate::Dropped { reason }) => reason.to_string(),
            other => panic!("not dropped: {other:?}"),
        }
    }
}

#[test]
fn a_hold_is_forged_ahead_of_the_payments_that_would_spend_its_target() {
    let bench = bench();
    let (hop, bystander, hold) = (pay(&bench, THIEF), pay(&bench, "user2"), hold(&bench, "faucet", THIEF));
    let next_hop = pay(&after(&bench, &hop), THIEF);
    let mut node = Node::new(&bench, ROOMY, true, &[&hop, &bystander, &next_hop, &hold]);
    node.assert_order(&[&hold, &bystander]);
    assert_eq!(node.engine.mempool().fate(&hop.id()), Some(TxFate::Waiting));

    node.forge();
    assert!(node.has_included(&hold) && node.has_included(&bystander));
    assert!(node.reason(&hop).starts_with("OutputLocked"));
    assert!(node.reason(&next_hop).starts_with("BadInputsUTxO"));
    assert_eq!((node.engine.mempool().len(), node.engine.mempool().bytes()), (0, 0));
}

#[test]
fn what_a_hold_displaced_returns_when_the_hold_is_dropped() {
    let bench = bench();
    let (hop, brief) = (pay(&bench, THIEF), hold_with(&bench, "faucet", THIEF, |tx| tx.valid_until(Slot(1))));
    let next_hop = pay(&after(&bench, &hop), THIEF);
    let mut node = Node::new(&bench, ROOMY, true, &[&hop, &next_hop, &brief]);
    node.assert_order(&[&brief]);

    node.now = bench.rules.clock.start_of(Slot(1));
    node.forge();
    assert!(node.reason(&brief).starts_with("OutsideValidityIntervalUTxO"));
    node.assert_order(&[&hop, &next_hop]);
    node.forge();
    assert!(node.has_included(&next_hop));
}

#[test]
fn a_sham_hold_that_spends_a_target_gets_no_priority_whichever_comes_first() {
    let bench = bench();
    let (sham, real) = (hold(&bench, THIEF, "winner"), hold(&bench, "faucet", THIEF));
    let mut node = Node::new(&bench, ROOMY, false, &[&real]);
    assert!(node.submit(&sham).unwrap_err().to_string().starts_with("OutputLocked"));

    let next_sham = hold(&after(&bench, &sham), THIEF, "user3");
    let mut node = Node::new(&bench, ROOMY, true, &[&sham, &next_sham]);
    let targets: Vec<_> = funds(&bench, THIEF).into_iter().map(|(target, _)| target).collect();
    let outlook = node.engine.outlook(node.now).unwrap();
    assert_eq!(outlook.pending().repairs().cases().count(), 2);
    assert_eq!(outlook.for_hold(&targets).repairs().cases().count(), 0);
    node.submit(&real).unwrap();
    node.assert_order(&[&real]);
    node.forge();
    assert!(node.has_included(&real) && node.reason(&sham).starts_with("OutputLocked"));
}

#[test]
fn holds_keep_their_order_and_a_later_one_cannot_undercut_the_price() {
    let bench = bench();
    let (hop, first) = (pay(&bench, "user3"), hold(&bench, "faucet", THIEF));
    let mut node = Node::new(&bench, ROOMY, false, &[&hop, &first]);
    let cheap = node.submit(&hold(&bench, "user2", "winner")).unwrap_err();
    assert!(cheap.to_string().starts_with("WrongDeposit"), "{cheap}");

    let second = hold(&after(&bench, &first), "faucet", "user3");
    node.submit(&second).unwrap();
    node.assert_order(&[&first, &second]);
}

#[test]
fn a_hold_that_needs_a_waiting_transaction_waits_its_turn_and_still_keeps_shams_back() {
    let bench = bench();
    let funding = pay(&bench, "faucet");
    let real = hold(&after(&bench, &funding), "faucet", THIEF);
    let mut node = Node::new(&bench, ROOMY, false, &[&funding, &real]);
    assert!(node.submit(&hold(&bench, THIEF, "winner")).is_err());
    node.assert_order(&[&funding, &real]);
}

#[test]
fn a_full_mempool_takes_a_hold_from_a_user_or_a_peer_and_nothing_else() {
    let bench = bench();
    let (hop, bystander, hold) = (pay(&bench, THIEF), pay(&bench, "user2"), hold(&bench, "faucet", THIEF));
    let mut node = Node::new(&bench, 1, false, &[&hop]);
    assert_eq!(node.submit(&bystander), Err(Rejection::Full { limit: 1 }));
    node.submit(&hold).unwrap();
    node.assert_order(&[&hold]);

    let mut nodes =
        [Node::new(&bench, ROOMY, false, &[&bystander, &hold]), Node::new(&bench, 1, false, &[&hop])];
    for (node, outbound) in nodes.iter_mut().zip([true, false]) {
        let connection =
            Connection { address: "peer".into(), outbound, duplex: true, kinship: Kinship::Reparo };
        node.engine.on_peer(PeerId(1), PeerEvent::Connected(connection));
    }
    for from in (0..2).cycle().take(40) {
        for action in nodes[from].step() {
            match action {
                Action::Send { peer, message } => {
                    nodes[1 - from].engine.on_peer(peer, PeerEvent::Received(message))
                }
                Action::Flush { peer } => nodes[from].engine.on_peer(peer, PeerEvent::Flushed),
                Action::Disconnect { fault, .. } => panic!("{fault}"),
            }
        }
    }
    nodes[1].assert_order(&[&hold]);
}
