//! The thief's moves, each a transaction that is built on what one node has pending.

use rand::{
    Rng,
    seq::{IndexedRandom, SliceRandom},
};
use rand_chacha::ChaCha8Rng;
use reparo_chain::{ChainRules, ChainState};
use reparo_governance::{Debit, Proposal, Reassignment, Repair};
use reparo_ledger::{
    Address, AssetName, Certificate, Credential, DRep, Datum, Delegatee, Output, OutputRef, PlutusData,
    RewardAddress, Tx, TxBuilder, Value,
};
use reparo_primitives::{Hash, Lovelace};

use crate::{
    devnet::Wallet,
    sim::{actors::token_policy, scenario::adversary::Move},
};

type Coin = (OutputRef, Output);

/// What a move leaves for its fee and its change.
const MARGIN: u64 = Lovelace::ada(5).0;

pub struct Turn<'a> {
    rng: &'a mut ChaCha8Rng,
    rules: &'a ChainRules,
    state: &'a ChainState,
    wallets: &'a [&'a Wallet],
    stolen: &'a [OutputRef],
    /// The address of a script that anyone may spend from.
    vault: Address,
    /// All his outputs, in a random order.
    owned: Vec<Coin>,
    inputs: Vec<Coin>,
    /// The wallet whose stake key signs too.
    staker: Option<&'a Wallet>,
}

fn stake_key(wallet: &Wallet) -> Credential {
    Credential::Key(wallet.stake.public().hash())
}

impl<'a> Turn<'a> {
    pub fn new(
        rng: &'a mut ChaCha8Rng,
        rules: &'a ChainRules,
        state: &'a ChainState,
        wallets: &'a [&'a Wallet],
        stolen: &'a [OutputRef],
    ) -> Self {
        let script = Credential::Script(token_policy().hash());
        let vault = Address::new(state.ledger().globals().network, script, wallets[0].address.stake());
        let is_his = |output: &Output| {
            let mut addresses = wallets.iter().map(|wallet| &wallet.address).chain([&vault]);
            addresses.any(|address| address.as_bytes() == output.address_bytes())
        };
        let owned = state.ledger().outputs().filter(|(_, output)| is_his(output));
        let mut owned: Vec<Coin> = owned.map(|(reference, output)| (*reference, output.clone())).collect();
        owned.shuffle(rng);
        Self { rng, rules, state, wallets, stolen, vault, owned, inputs: Vec::new(), staker: None }
    }

    /// What he had at genesis is clean. All else has come from a theft, or has met one.
    fn is_clean(&self, (reference, _): &Coin) -> bool {
        self.rules.genesis.ledger().output(reference).is_some()
    }

    /// Adds an input. Now and then, and when he has no other, he tries a frozen one, which the nodes must refuse.
    fn spend(&mut self, suits: impl Fn(&Self, &Coin) -> bool) -> Option<Value> {
        let tries_any = self.rng.random_ratio(1, 20);
        let is_free = |coin: &Coin| tries_any || self.state.repairs().locked_by(&coin.0).is_none();
        let found = self.owned.iter().position(|coin| is_free(coin) && suits(self, coin));
        let last_resort = || self.owned.iter().position(|coin| self.inputs.is_empty() && suits(self, coin));
        let found = found.or_else(last_resort)?;
        self.inputs.push(self.owned.remove(found));
        self.inputs.last().map(|(_, output)| output.value())
    }

    fn spend_loot(&mut self) -> Option<Value> {
        self.spend(|turn, coin| !turn.is_clean(coin) && coin.1.lovelace().0 > 2 * MARGIN)
    }

    fn wallet(&mut self) -> &'a Wallet {
        self.wallets[self.rng.random_range(0..self.wallets.len())]
    }

    /// Up to a `parts`th of each asset. One in four is as little ada as an output may hold.
    fn piece(&mut self, of: &Value, parts: u64, to: &Address, datum: Option<&Datum>) -> Option<Output> {
        let most = if self.rng.random_ratio(1, 4) { 0 } else { (of.lovelace.0 - MARGIN) / parts };
        let mut value = Value::from(Lovelace(self.rng.random_range(0..=most)));
        for (asset, quantity) in of.assets() {
            let share = self.rng.random_range(0..=quantity / parts);
            value =
                if share > 0 && self.rng.random() { value.with_asset(asset.clone(), share) } else { value };
        }
        for _ in 0..2 {
            let output = Output::from_parts(to, &value, datum, None).ok()?;
            value.lovelace = value.lovelace.max(self.state.ledger().params().min_lovelace(&output));
        }
        Output::from_parts(to, &value, datum, None).ok()
    }

    fn pay_pieces(&mut self, mut tx: TxBuilder<'a>, of: &Value, count: u64) -> Option<TxBuilder<'a>> {
        for _ in 0..count {
            let to = &self.wallet().address;
            tx = tx.output(self.piece(of, count, to, None)?);
        }
        Some(tx)
    }

    /// `None` if he has no coins for it.
    pub fn make(mut self, chosen: Move) -> Option<Tx> {
        let tx = TxBuilder::new(self.state.ledger().params(), &self.wallet().address);
        let tx = match chosen {
            Move::Sham | Move::Rival | Move::Flood => self.propose(tx, chosen)?,
            _ => {
                let loot = self.spend_loot()?;
                self.launder(tx, chosen, &loot)?
            }
        };
        let pays_from = |address: &Address| self.inputs.iter().any(|(_, input)| input.address() == *address);
        let payers = self.wallets.iter().filter(|wallet| pays_from(&wallet.address));
        let keys = payers
            .map(|wallet| wallet.payment.secret())
            .chain(self.staker.map(|wallet| wallet.stake.secret()));
        let keys: Vec<_> = keys.collect();
        let tx = if pays_from(&self.vault) { tx.script(token_policy()) } else { tx };
        self.inputs
            .into_iter()
            .fold(tx, |tx, (reference, output)| tx.input(reference, output))
            .sign(&keys)
            .ok()
    }

    fn launder(&mut self, tx: TxBuilder<'a>, chosen: Move, loot: &Value) -> Option<TxBuilder<'a>> {
        Some(match chosen {
            Move::Split => {
                let count = self.rng.random_range(1..=5);
                self.pay_pieces(tx, loot, count)?
            }
            Move::Merge => {
                self.spend(|turn, coin| !turn.is_clean(coin))?;
                (0..6).for_each(|_| drop(self.spend(|turn, coin| !turn.is_clean(coin))));
                tx
            }
            Move::Mix => {
                let both = self.spend(Self::is_clean)?.checked_add(loot)?;
                let count = self.rng.random_range(0..=2);
                self.pay_pieces(tx, &both, count)?
            }
            Move::Mint => {
                // More of a stolen token, less of it, or one of his own.
                let (name, held) = match loot.assets().iter().next() {
                    Some((asset, held)) => (asset.name.clone(), i64::try_from(*held).ok()?),
                    None => (AssetName::new(b"decoy")?, 1_000),
                };
                let least = if loot.is_ada_only() { 1 } else { -held / 2 };
                let quantity = Some(self.rng.random_range(least..=held)).filter(|quantity| *quantity != 0)?;
                tx.mint(token_policy(), name, quantity)
            }
            Move::Withdraw => self.withdraw(tx)?,
            Move::Certify => tx.certificate(self.certificate()?),
            Move::Donate => {
                let gift = Lovelace(self.rng.random_range(1..=loot.lovelace.0 / 10));
                tx.edit(|body| body.donation = gift)
            }
            Move::Script => {
                let datum = Datum::Inline(PlutusData::bytes(vec![7; self.rng.random_range(1_000..14_000)]));
                tx.output(self.piece(loot, 1, &self.vault.clone(), Some(&datum))?)
            }
            _ => tx,
        })
    }

    /// Conway allows a withdrawal only once the votes are delegated, so his first try does that.
    fn withdraw(&mut self, tx: TxBuilder<'a>) -> Option<TxBuilder<'a>> {
        let (ledger, wallet) = (self.state.ledger(), *self.staker.insert(self.wallets[0]));
        let credential = stake_key(wallet);
        let account = ledger.account(&credential)?;
        Some(match account.drep {
            None => {
                tx.certificate(Certificate::Delegate { credential, to: Delegatee::Vote(DRep::AlwaysAbstain) })
            }
            Some(_) => {
                tx.withdraw(RewardAddress { network: ledger.globals().network, credential }, account.rewards)
            }
        })
    }

    /// Pays a deposit, takes one back, or moves his stake.
    fn certificate(&mut self) -> Option<Certificate> {
        let (ledger, wallet) = (self.state.ledger(), self.wallet());
        let (credential, params) = (stake_key(self.staker.insert(wallet)), ledger.params());
        let pools: Vec<_> = ledger.distribution().pools().keys().copied().collect();
        let to = Delegatee::Pool(*pools.choose(self.rng)?);
        Some(match (ledger.account(&credential), self.rng.random_range(0..4)) {
            (_, 0) => Certificate::RegisterDRep { credential, deposit: params.drep_deposit, anchor: None },
            (_, 1) => Certificate::UnregisterDRep { credential, refund: params.drep_deposit },
            (None, _) => Certificate::RegisterAndDelegate { credential, to, deposit: params.key_deposit },
            (Some(account), 2) if account.deposit > Lovelace::ZERO => {
                Certificate::Unregister { credential, refund: Some(account.deposit) }
            }
            (Some(_), _) => Certificate::Delegate { credential, to },
        })
    }

    /// A sham is a hop that carries a hold. A rival claims the thefts, or the outputs that hold them, for
    /// himself. A flood only takes a place on the ballot.
    fn propose(&mut self, tx: TxBuilder<'a>, chosen: Move) -> Option<TxBuilder<'a>> {
        let (rules, repairs, ledger) =
            (self.rules.repairs.as_ref()?, self.state.repairs(), self.state.ledger());
        let found = self.owned.iter().position(|coin| chosen != Move::Rival || !self.is_clean(coin))?;
        let ((target, held), to) = (self.owned.remove(found), self.wallet().address.clone());
        let hold = chosen == Move::Sham || (chosen == Move::Rival && self.rng.random());
        let deposit = if chosen == Move::Rival && self.rng.random_ratio(2, 3) {
            let mut debit =
                Debit::new(to.clone(), vec![(target, held.value())], vec![Output::new(&to, held.value())]);
            (debit.hold, debit.recovers) =
                (hold, self.stolen.choose(self.rng).copied().into_iter().collect());
            debit.deposit_output(rules, repairs.quote_debit(rules, ledger, &debit).ok()?.0.least_deposit)
        } else {
            // An equal proposal would be refused, so each has its own address.
            let nobody =
                Address::new(ledger.globals().network, Credential::Key(Hash(self.rng.random())), None);
            let outputs = vec![Output::new(&nobody, held.value())];
            let repair =
                Repair::Reassign(Reassignment { targets: vec![target], outputs, hold, replaces: None });
            let proposal = Proposal { return_address: to, bounty: Lovelace::ZERO, repair };
            proposal.deposit_output(rules, repairs.quote(rules, ledger, &proposal).ok()?.least_deposit)
        };
        let deposit = deposit.ok()?;
        let can_pay = |coin: &Coin| coin.1.lovelace().0 > deposit.lovelace().0 + MARGIN;
        self.spend(|turn, coin| can_pay(coin) && (chosen != Move::Sham || !turn.is_clean(coin)))?;
        Some(tx.output(deposit))
    }
}
