//! A chain forged by hand, with real keys and the node's own transition, but no network or clock.
//!
//! Clone it to fork. It checks the supply of ada on entering every epoch.

use std::sync::Arc;

use reparo_chain::{Block, BlockRefusal, ChainRules, ChainState, CheckedBlock, Link, Ticked, TxRefusal};
use reparo_engine::{Draft, lead};
use reparo_files::keys::Credentials;
use reparo_governance::{Case, Debit, HeaderVotes, Proposal, ProposalId, Reassignment, Repair, Rules, Vote};
use reparo_ledger::{Address, Output, OutputRef, Plutus, TxBuilder, VerifiedTx};
use reparo_primitives::{Epoch, Lovelace, Slot, Timestamp};
use reparo_testnet::devnet::{Blueprint, Profile, Testnet, Wallet, stakes_from_shares};

/// Long before any run, so that no slot of a test lies in the future.
pub const START: Timestamp = Timestamp(1_700_000_000_000);

#[derive(Clone)]
pub struct Workbench {
    pub testnet: Arc<Testnet>,
    pub rules: Arc<ChainRules>,
    pub credentials: Arc<[Credentials]>,
    pub links: Vec<Arc<Link>>,
    /// The next slot to try. Raise it to leave a gap.
    pub slot: Slot,
}

/// Pools of 50, 30 and 20 million ada on the fast profile, under the default policy.
pub fn blueprint(seed: u8) -> Blueprint {
    Blueprint::new([seed; 32], START, Profile::fast(), stakes_from_shares(&[50, 30, 20]))
}

impl Workbench {
    pub fn new(blueprint: &Blueprint) -> Self {
        Self::of(blueprint.build().expect("the blueprint is sound"))
    }

    pub fn of(testnet: Testnet) -> Self {
        let rules = Arc::new(ChainRules::new(&testnet.genesis).expect("the genesis is sound"));
        let credentials = testnet.pools.iter().map(|pool| pool.keys.clone().into()).collect();
        Self { testnet: testnet.into(), rules, credentials, links: Vec::new(), slot: Slot(0) }
    }

    pub fn tip(&self) -> &ChainState {
        self.links.last().map_or(&self.rules.genesis, |link| &link.state)
    }

    pub fn repair_rules(&self) -> &Rules {
        self.rules.repairs.as_ref().expect("the chain has a policy")
    }

    pub fn wallet(&self, name: &str) -> &Wallet {
        self.testnet.wallet(name).expect("the wallet exists")
    }

    /// The tip, ticked to the next slot.
    pub fn now(&self) -> ChainState {
        let mut ticked = Ticked::from(self.tip().clone());
        ticked.tick(&self.rules, self.slot).expect("time passes");
        ticked.state().clone()
    }

    pub fn outputs_at(&self, address: &Address) -> Vec<(OutputRef, Output)> {
        let state = self.now();
        let owned =
            state.ledger().outputs().filter(|(_, output)| output.address_bytes() == address.as_bytes());
        owned.map(|(reference, output)| (*reference, output.clone())).collect()
    }

    /// A transaction that the wallet pays for from its unlocked outputs, and signs.
    pub fn tx(&self, wallet: &str, build: impl FnOnce(TxBuilder<'_>) -> TxBuilder<'_>) -> VerifiedTx {
        let (wallet, state) = (self.wallet(wallet), self.now());
        let mut funds = self.outputs_at(&wallet.address);
        funds.retain(|(reference, _)| state.repairs().locked_by(reference).is_none());
        let builder = build(TxBuilder::new(state.ledger().params(), &wallet.address)).select_from(funds);
        let tx = builder.sign(&[wallet.payment.secret(), wallet.stake.secret()]).expect("the wallet can pay");
        tx.verify().expect("the signatures hold")
    }

    /// A proposal from the faucet's wallet that moves `targets` whole to `to`.
    pub fn reassignment(&self, targets: &[(OutputRef, Output)], to: &Address, hold: bool) -> Proposal {
        let outputs = targets.iter().map(|(_, output)| Output::new(to, output.value())).collect();
        let targets = targets.iter().map(|(reference, _)| *reference).collect();
        self.proposal(Repair::Reassign(Reassignment { targets, outputs, hold, replaces: None }))
    }

    pub fn proposal(&self, repair: Repair) -> Proposal {
        Proposal { return_address: self.wallet("faucet").address.clone(), bounty: Lovelace::ZERO, repair }
    }

    pub fn deposit(&self, proposal: &Proposal, amount: Lovelace) -> Output {
        proposal.deposit_output(self.repair_rules(), amount).expect("a proposal is a datum")
    }

    /// Puts a proposal in the next block at the least deposit.
    pub fn propose(&mut self, proposal: &Proposal) -> ProposalId {
        self.seek_leader();
        let state = self.now();
        let quote =
            state.repairs().quote(self.repair_rules(), state.ledger(), proposal).expect("it is valid");
        let tx = self.tx("faucet", |tx| tx.output(self.deposit(proposal, quote.least_deposit)));
        self.include(&tx);
        tx.id()
    }

    /// The same for a debit.
    pub fn propose_debit(&mut self, debit: &Debit) -> ProposalId {
        self.seek_leader();
        let (state, rules) = (self.now(), self.repair_rules());
        let (quote, _) = state.repairs().quote_debit(rules, state.ledger(), debit).expect("it is valid");
        let deposit = debit.deposit_output(rules, quote.least_deposit).expect("a debit is a datum");
        let tx = self.tx("faucet", |tx| tx.output(deposit));
        self.include(&tx);
        tx.id()
    }

    /// What a block in the next slot would make of the transaction.
    pub fn judge(&self, tx: &VerifiedTx) -> Result<(), TxRefusal> {
        self.now().apply_tx(&self.rules, tx, self.slot, Plutus::Run).map(drop)
    }

    /// A proposal as it stands now, open or settled.
    pub fn case(&self, id: ProposalId) -> Case {
        let settled =
            self.links.iter().flat_map(|link| &link.applied.entered).flat_map(|entry| &entry.settlements);
        let state = self.now();
        let found =
            settled.map(|settled| &settled.case).chain(state.repairs().cases()).find(|case| case.id == id);
        found.expect("the proposal is on chain").clone()
    }

    /// The block that the pool would make in the next slot, if it leads it.
    pub fn draft(&self, pool: usize, votes: HeaderVotes, txs: &[VerifiedTx]) -> Option<Block> {
        let (state, keys) = (self.now(), &self.credentials[pool]);
        let draft = Draft {
            slot: self.slot,
            proof: lead(&self.rules, &state, keys, self.slot)?,
            votes,
            txs: txs.to_vec(),
        };
        Some(draft.sign(&self.rules, &state, keys).expect("the keys are current").block().clone())
    }

    /// Validates a block in full and extends the chain with it.
    pub fn apply(&mut self, block: Block) -> Result<(), BlockRefusal> {
        let nonce =
            self.tip().praos().nonce_at(&self.rules.praos, block.header().slot()).expect("a later slot");
        let authentic = self.rules.verifier.authenticate(block.header(), nonce)?;
        let link = Ticked::from(self.tip().clone())
            .apply(&self.rules, CheckedBlock::verify(block, authentic, |_| None)?)?;
        for entry in &link.applied.entered {
            assert_eq!(entry.state.ledger().supply().total(), self.testnet.genesis.globals.max_supply);
        }
        self.slot = link.header().slot().plus(1);
        self.links.push(link.into());
        Ok(())
    }

    /// Moves to the next slot that has a leader, and returns the first such pool.
    pub fn seek_leader(&mut self) -> usize {
        loop {
            let state = self.now();
            match self
                .credentials
                .iter()
                .position(|keys| lead(&self.rules, &state, keys, self.slot).is_some())
            {
                Some(pool) => return pool,
                None => self.slot = self.slot.plus(1),
            }
        }
    }

    /// Forges the next block, with the same vote in every place.
    pub fn forge(&mut self, vote: Vote, txs: &[VerifiedTx]) {
        self.forge_with(HeaderVotes::cast(std::iter::repeat(vote)), txs);
    }

    pub fn forge_with(&mut self, votes: HeaderVotes, txs: &[VerifiedTx]) {
        let pool = self.seek_leader();
        self.apply(self.draft(pool, votes, txs).expect("it leads")).expect("the block is valid");
    }

    pub fn include(&mut self, tx: &VerifiedTx) {
        self.forge(Vote::Abstain, std::slice::from_ref(tx));
    }

    /// Forges every slot before `end` that has a leader.
    pub fn forge_until(&mut self, end: Slot, vote: Vote) {
        while self.slot < end {
            self.seek_leader();
            if self.slot < end {
                self.forge(vote, &[]);
            }
        }
        self.slot = end;
    }

    /// Skips to the start of `epoch`, and fills its poll with one vote.
    pub fn poll(&mut self, epoch: u64, vote: Vote) {
        self.slot = self.slot.max(self.rules.first_slot(Epoch(epoch)));
        self.forge_until(self.rules.close(Epoch(epoch)), vote);
    }

    /// Skips to `epoch` and forges its first block.
    pub fn enter(&mut self, epoch: u64) {
        self.slot = self.slot.max(self.rules.first_slot(Epoch(epoch)));
        self.forge(Vote::Abstain, &[]);
    }

    pub fn blocks(&self) -> impl Iterator<Item = &Block> {
        self.links.iter().map(|link| &link.applied.block)
    }
}
