//! The scenario's wallets. They build each transaction on what one node has pending, and submit it there once.

use std::{collections::BTreeMap, sync::Arc};

use anyhow::{Context, bail};
use reparo_chain::{Applied, ChainState};
use reparo_governance::settlement_id;
use reparo_ledger::{
    Address, AssetId, AssetName, AuxData, Certificate, Credential, Datum, Delegatee, ExUnits, LedgerState,
    NativeScript, Output, OutputRef, PlutusData, RedeemerPointer, RedeemerTag, Script, Tx, TxBuilder, Value,
    VerifiedTx,
};
use reparo_primitives::{PoolId, TxId};

use super::{
    Scenario,
    report::TxReport,
    scenario::file::{Delegate, Name, Pay, Step},
    world::{ASLEEP, World},
};
use crate::devnet::{Testnet, Wallet};

type Outputs = Vec<(OutputRef, Output)>;

struct Labelled {
    tx: VerifiedTx,
    /// The id under which `label#0` is found. A proposal's label stands for what its settlement makes.
    outputs: TxId,
    /// Its id, and those of the further proposals of a large recovery.
    parts: Vec<TxId>,
}

pub struct Actors<'s> {
    pub scenario: &'s Scenario,
    pub testnet: &'s Testnet,
    addresses: BTreeMap<&'s str, Address>,
    scripts: BTreeMap<&'s str, Script>,
    labels: BTreeMap<&'s str, Labelled>,
    sent: Vec<TxReport>,
}

/// Anyone may mint a scenario's tokens.
pub fn token_policy() -> NativeScript {
    NativeScript::All(Vec::new())
}

pub fn asset(token: &Name) -> AssetId {
    let name = AssetName::new(token.get_ref().as_bytes()).expect("token names are checked");
    AssetId { policy: token_policy().hash(), name }
}

pub fn inline(datum: i64) -> Datum {
    Datum::Inline(PlutusData::integer(datum))
}

impl<'s> Actors<'s> {
    pub fn new(scenario: &'s Scenario, testnet: &'s Testnet) -> Self {
        let mut addresses: BTreeMap<&str, Address> =
            testnet.wallets.iter().map(|wallet| (wallet.name.as_str(), wallet.address.clone())).collect();
        let mut scripts = BTreeMap::new();
        for (name, plan) in &scenario.file.scripts {
            let script = scenario.script(plan).expect("scripts are checked");
            let stake =
                plan.staked_as.as_ref().and_then(|wallet| addresses[wallet.get_ref().as_str()].stake());
            let address =
                Address::new(testnet.genesis.globals.network, Credential::Script(script.hash()), stake);
            addresses.insert(name.get_ref(), address);
            scripts.insert(name.get_ref().as_str(), script);
        }
        for (name, address) in &scenario.file.addresses {
            addresses
                .insert(name.get_ref(), address.get_ref().trim().parse().expect("addresses are checked"));
        }
        Self { scenario, testnet, addresses, scripts, labels: BTreeMap::new(), sent: Vec::new() }
    }

    /// `None` if the transaction could not be built.
    pub fn id_of(&self, label: &str) -> Option<TxId> {
        self.labels.get(label).map(|labelled| labelled.tx.id())
    }

    pub fn parts_of(&self, label: &str) -> &[TxId] {
        self.labels.get(label).map_or(&[], |labelled| &labelled.parts)
    }

    pub fn built(&self, label: &str) -> anyhow::Result<TxId> {
        Ok(self.labelled(label)?.tx.id())
    }

    /// What `label#0` stands for.
    pub fn output(&self, name: &str) -> anyhow::Result<OutputRef> {
        let (label, index) = name.split_once('#').context("an output is `label#0`")?;
        Ok(OutputRef { tx: self.labelled(label)?.outputs, index: index.parse()? })
    }

    pub fn label_of(&self, id: TxId) -> Option<&'s str> {
        self.labels.iter().find(|(_, labelled)| labelled.parts.contains(&id)).map(|(label, _)| *label)
    }

    pub fn pool_id(&self, pool: &Name) -> PoolId {
        self.testnet.pools[self.scenario.node_index(pool)].keys.pool_id()
    }

    pub fn outputs_of(&self, holder: &str, ledger: &LedgerState) -> Outputs {
        let address = self.addresses[holder].as_bytes();
        let held = ledger.outputs().filter(|(_, output)| output.address_bytes() == address);
        held.map(|(reference, output)| (*reference, output.clone())).collect()
    }

    /// Returns the ids of the transactions that could be built, whatever the node made of them.
    pub fn send(&mut self, step: Step<'s>, world: &mut World) -> Vec<TxId> {
        let (sending, mut built) = (step.sending(), Vec::new());
        let refusal = self.submit(step, world, &mut built).err().map(|cause| format!("{cause:#}"));
        let (ids, label) = (Vec::from_iter(built.iter().map(|tx| tx.id())), sending.label.map(Name::get_ref));
        self.sent.push(TxReport {
            line: self.scenario.line(sending.at),
            label: label.cloned(),
            id: ids.first().copied(),
            refusal,
            height: None,
        });
        if let Some((label, tx)) = label.zip(built.into_iter().next()) {
            let outputs = if matches!(step, Step::Propose(_)) { settlement_id(tx.id()) } else { tx.id() };
            self.labels.insert(label, Labelled { tx, outputs, parts: ids.clone() });
        }
        ids
    }

    /// One for each step, in their order.
    pub fn report(&self, chain: &[Arc<Applied>]) -> Vec<TxReport> {
        let heights: BTreeMap<TxId, u64> = chain
            .iter()
            .zip(0..)
            .flat_map(|(block, height)| block.txs.iter().map(move |applied| (applied.tx.id(), height)))
            .collect();
        let height = |sent: &TxReport| heights.get(&sent.id?).copied().filter(|_| sent.refusal.is_none());
        self.sent.iter().map(|sent| TxReport { height: height(sent), ..sent.clone() }).collect()
    }

    fn submit(&self, step: Step<'_>, world: &mut World, built: &mut Vec<VerifiedTx>) -> anyhow::Result<()> {
        let via = step.sending().via.map(|name| self.scenario.node_index(name));
        let via = via.or_else(|| world.default_node()).context(ASLEEP)?;
        let outlook = world.outlook(via)?;
        let state = outlook.pending();
        *built = match step {
            Step::Pay(pay) => vec![self.pay(pay, state)?.verify()?],
            Step::Delegate(delegate) => vec![self.delegate(delegate, state)?.verify()?],
            Step::Propose(propose) => self.propose(propose, &outlook, world, via)?,
            Step::Gov(gov) => vec![self.govern(gov, state)?.verify()?],
            Step::Replay(replay) => vec![self.labelled(replay.tx.get_ref())?.tx.clone()],
        };
        built.iter().try_for_each(|tx| world.submit(via, tx))
    }

    pub fn wallet(&self, name: &str) -> &'s Wallet {
        self.testnet.wallet(name).expect("names are checked")
    }

    pub fn address(&self, holder: &Name) -> &Address {
        &self.addresses[holder.get_ref().as_str()]
    }

    fn labelled(&self, label: &str) -> anyhow::Result<&Labelled> {
        self.labels.get(label).with_context(|| format!("`{label}` could not be built"))
    }

    /// What a wallet would choose from: its outputs that no repair has frozen.
    pub fn funds(&self, wallet: &Wallet, state: &ChainState) -> Outputs {
        let mut funds = self.outputs_of(&wallet.name, state.ledger());
        funds.retain(|(reference, _)| state.repairs().locked_by(reference).is_none());
        funds
    }

    /// Sorted, as a transaction's inputs are.
    pub fn resolve(&self, names: &[Name], ledger: &LedgerState) -> anyhow::Result<Outputs> {
        let mut outputs = BTreeMap::new();
        for name in names {
            let found = match name.get_ref().contains('#') {
                true => {
                    let reference = self.output(name.get_ref())?;
                    Vec::from_iter(ledger.output(&reference).map(|output| (reference, output.clone())))
                }
                false => self.outputs_of(name.get_ref(), ledger),
            };
            if found.is_empty() {
                bail!("`{name}` stands for no unspent output");
            }
            outputs.extend(found);
        }
        Ok(outputs.into_iter().collect())
    }

    /// The payment is output 0. With no amount, it is the change.
    fn pay(&self, pay: &Pay, state: &ChainState) -> anyhow::Result<Tx> {
        let (payer, to) =
            (self.wallet(pay.signer.as_ref().unwrap_or(&pay.from).get_ref()), self.address(&pay.to));
        let script = self.scripts.get(pay.from.get_ref().as_str());
        let takes_all = pay.spend.is_empty() && (script.is_some() || pay.amount.is_none());
        let inputs = self
            .resolve(if takes_all { std::slice::from_ref(&pay.from) } else { &pay.spend }, state.ledger())?;

        let mut tx =
            TxBuilder::new(state.ledger().params(), if pay.amount.is_some() { &payer.address } else { to });
        if let Some(amount) = pay.amount {
            let add = |value: Value, (token, quantity): (&Name, &u32)| {
                value.with_asset(asset(token), (*quantity).into())
            };
            let value = pay.tokens.iter().fold(amount.0.into(), add);
            tx = tx.output(Output::from_parts(to, &value, pay.datum.map(inline).as_ref(), None)?);
        }
        for (token, quantity) in &pay.mint {
            tx = tx.mint(token_policy(), asset(token).name, (*quantity).into());
        }
        if let Some(message) = &pay.message {
            tx = tx.metadata(AuxData::message(message));
        }
        tx = match script {
            Some(script) => self.unlock(tx, script, inputs.len(), payer, state)?,
            None if pay.amount.is_some() => tx.select_from(self.funds(payer, state)),
            None => tx,
        };
        Ok(inputs
            .into_iter()
            .fold(tx, |tx, (reference, output)| tx.input(reference, output))
            .sign(&[payer.payment.secret()])?)
    }

    /// Each input gets the unit redeemer and an equal share of a transaction's budget.
    fn unlock<'p>(
        &self,
        tx: TxBuilder<'p>,
        script: &Script,
        inputs: usize,
        signer: &Wallet,
        state: &ChainState,
    ) -> anyhow::Result<TxBuilder<'p>> {
        let plain = self.funds(signer, state).into_iter().filter(|(_, output)| output.value().is_ada_only());
        let (collateral, _) = plain
            .max_by_key(|(_, output)| output.lovelace())
            .context("the signer has no ada for collateral")?;
        let (limit, shares) = (state.ledger().params().max_tx_ex_units, inputs as u64);
        let budget = ExUnits { memory: limit.memory / shares, steps: limit.steps / shares };
        let redeem = |tx: TxBuilder<'p>, index| {
            tx.redeemer(
                RedeemerPointer { tag: RedeemerTag::Spend, index },
                PlutusData::Constr(0, Vec::new()),
                budget,
            )
        };
        Ok((0..inputs as u32).fold(tx.script(script.clone()).collateral(collateral), redeem))
    }

    fn delegate(&self, delegate: &Delegate, state: &ChainState) -> anyhow::Result<Tx> {
        let (wallet, params) = (self.wallet(delegate.wallet.get_ref()), state.ledger().params());
        let (credential, to) =
            (Credential::Key(wallet.stake.public().hash()), Delegatee::Pool(self.pool_id(&delegate.pool)));
        let certificate = match state.ledger().account(&credential) {
            Some(_) => Certificate::Delegate { credential, to },
            None => Certificate::RegisterAndDelegate { credential, to, deposit: params.key_deposit },
        };
        let tx = TxBuilder::new(params, &wallet.address)
            .certificate(certificate)
            .select_from(self.funds(wallet, state));
        Ok(tx.sign(&[wallet.payment.secret(), wallet.stake.secret()])?)
    }
}
