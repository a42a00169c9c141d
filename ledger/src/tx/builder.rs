//! Builds, balances and signs a transaction. It checks no ledger rule beyond having enough to pay.

use std::collections::{BTreeMap, BTreeSet};

use reparo_primitives::{
    Hash32, Lovelace, Slot,
    cbor::{self, DecodeError},
    ed25519::{PublicKey, SecretKey, Signature},
};

use super::{Aux, Redeemer, RedeemerPointer, Tx, TxBody, counted_size, witnesses::PLUTUS_FIELDS};
use crate::{
    Address, AssetId, AssetName, AuxData, Certificate, ExUnits, GovActionId, GovProposal, GovVote, GovVotes,
    Language, Output, OutputRef, PlutusData, PoolParams, ProtocolParams, RewardAddress, Script, Value, Voter,
    VotingProcedure,
    codec::{self, FieldWriter},
    gov::write_votes,
    rules::{Deposits, script_data_hash},
    state::Staking,
};

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum BuildError {
    #[error("the funds are short by {0}; add funds or send less")]
    InsufficientFunds(Value),
    #[error("the change of {change} lovelace is below its minimum of {min}; add funds or send less")]
    ChangeTooSmall { change: Lovelace, min: Lovelace },
    #[error("an amount passes 64 bits")]
    Overflow,
    #[error("the transaction would not decode: {0}")]
    Malformed(#[from] DecodeError),
}

/// The change, if there is any, is the last output.
#[derive(Debug, Clone)]
#[must_use]
pub struct TxBuilder<'p> {
    params: &'p ProtocolParams,
    change: Address,
    body: TxBody,
    /// The contents of the inputs and reference inputs.
    resolved: BTreeMap<OutputRef, Output>,
    spare: Vec<(OutputRef, Output)>,
    /// Certificates that pay or refund a deposit.
    charged: Vec<Certificate>,
    proposals: Vec<GovProposal>,
    votes: GovVotes,
    scripts: Vec<Script>,
    datums: BTreeSet<PlutusData>,
    redeemers: BTreeMap<RedeemerPointer, Redeemer>,
    aux: Option<AuxData>,
    fee: Option<Lovelace>,
}

impl<'p> TxBuilder<'p> {
    pub fn new(params: &'p ProtocolParams, change: &Address) -> Self {
        Self {
            params,
            change: change.clone(),
            body: TxBody::default(),
            resolved: BTreeMap::new(),
            spare: Vec::new(),
            charged: Vec::new(),
            proposals: Vec::new(),
            votes: GovVotes::new(),
            scripts: Vec::new(),
            datums: BTreeSet::new(),
            redeemers: BTreeMap::new(),
            aux: None,
            fee: None,
        }
    }

    pub fn input(mut self, reference: OutputRef, output: Output) -> Self {
        self.body.inputs.insert(reference);
        self.resolved.insert(reference, output);
        self
    }

    /// Outputs to spend if the inputs fall short: first those with a missing asset, then the largest.
    /// Spend redeemers count places among the sorted inputs, so do not combine the two.
    pub fn select_from(mut self, outputs: impl IntoIterator<Item = (OutputRef, Output)>) -> Self {
        self.spare.extend(outputs);
        self
    }

    pub fn reference_input(mut self, reference: OutputRef, output: Output) -> Self {
        self.body.reference_inputs.insert(reference);
        self.resolved.insert(reference, output);
        self
    }

    pub fn collateral(self, reference: OutputRef) -> Self {
        self.edit(|body| _ = body.collateral.insert(reference))
    }

    pub fn output(self, output: Output) -> Self {
        self.edit(|body| body.outputs.push(output))
    }

    pub fn pay(self, to: &Address, value: impl Into<Value>) -> Self {
        self.output(Output::new(to, value))
    }

    /// Pays or takes back its deposit. An unregistration without a stated refund gets the key deposit.
    pub fn certificate(mut self, certificate: Certificate) -> Self {
        self.charged.push(certificate.clone());
        self.edit(|body| body.certificates.push(certificate))
    }

    /// New parameters for a registered pool, which pays no second deposit.
    pub fn reregister_pool(self, pool: PoolParams) -> Self {
        self.edit(|body| body.certificates.push(Certificate::RegisterPool(pool.into())))
    }

    /// Pays the deposit that it states. A guardrail needs its script and a redeemer too.
    pub fn propose(mut self, proposal: GovProposal) -> Self {
        self.proposals.push(proposal);
        let all = cbor::encode(|w| codec::write_list(w, &self.proposals, |one, w| _ = w.raw(&one.to_cbor())));
        self.edit(|body| body.proposals = Some(all.into()))
    }

    pub fn vote(mut self, voter: Voter, action: GovActionId, vote: GovVote) -> Self {
        self.votes.entry(voter).or_default().insert(action, VotingProcedure { vote, anchor: None });
        let all = cbor::encode(|w| write_votes(&self.votes, w));
        self.edit(|body| body.votes = Some(all.into()))
    }

    pub fn withdraw(self, from: RewardAddress, amount: Lovelace) -> Self {
        self.edit(|body| _ = body.withdrawals.insert(from, amount))
    }

    /// Mints, or burns a negative quantity, and attaches the policy.
    pub fn mint(self, policy: impl Into<Script>, name: AssetName, quantity: i64) -> Self {
        let policy = policy.into();
        self.edit(|body| _ = body.mint.insert(AssetId { policy: policy.hash(), name }, quantity))
            .script(policy)
    }

    pub fn script(mut self, script: impl Into<Script>) -> Self {
        let script = script.into();
        self.scripts.retain(|attached| *attached != script);
        self.scripts.push(script);
        self
    }

    pub fn datum(mut self, datum: PlutusData) -> Self {
        self.datums.insert(datum);
        self
    }

    /// Every Plutus script that is attached or in a reference input is taken to run.
    pub fn redeemer(mut self, pointer: RedeemerPointer, data: PlutusData, budget: ExUnits) -> Self {
        self.redeemers.insert(pointer, Redeemer { data, budget });
        self
    }

    pub fn metadata(mut self, aux: AuxData) -> Self {
        self.body.aux_hash = Some(aux.hash());
        self.aux = Some(aux);
        self
    }

    pub fn valid_from(self, slot: Slot) -> Self {
        self.edit(|body| body.valid_from = Some(slot))
    }

    /// `slot` is the first in which the transaction is no longer valid.
    pub fn valid_until(self, slot: Slot) -> Self {
        self.edit(|body| body.valid_until = Some(slot))
    }

    /// Pays this instead of the minimum.
    pub fn fee(mut self, fee: Lovelace) -> Self {
        self.fee = Some(fee);
        self
    }

    /// Sets the fields that have no method here, such as a donation or the required signers.
    pub fn edit(mut self, change: impl FnOnce(&mut TxBody)) -> Self {
        change(&mut self.body);
        self
    }

    /// Settles the inputs, fee and change, and signs with each of `keys`.
    pub fn sign(mut self, keys: &[&SecretKey]) -> Result<Tx, BuildError> {
        let keys: BTreeMap<_, _> = keys.iter().map(|key| (key.public(), *key)).collect();
        let (redeemers, datums) = (self.redeemers_cbor(), self.datums_cbor());
        self.body.script_data_hash = script_data_hash(self.params, &redeemers, &datums, &self.languages());
        let blanks = keys.keys().map(|key| (*key, Signature([0; 64])));
        let witnesses_size = self.witnesses_cbor(blanks, &redeemers, &datums).len();
        let body = self.settle(witnesses_size)?;
        let id = Hash32::of(&body);
        let signatures = keys.iter().map(|(public, key)| (*public, key.sign(&id.0)));
        let witnesses = self.witnesses_cbor(signatures, &redeemers, &datums);
        Ok(Tx::from_parts(
            &body,
            &witnesses,
            true,
            self.aux.map_or(Aux::Absent, |aux| Aux::Present(aux.into())),
        )?)
    }

    /// Raises the fee and adds inputs until both suffice. Each round does one of those or ends.
    fn settle(&mut self, witnesses_size: usize) -> Result<Vec<u8>, BuildError> {
        let units =
            self.redeemers.values().fold(ExUnits::default(), |sum, redeemer| sum.plus(redeemer.budget));
        self.body.fee = self.fee.unwrap_or(self.params.min_fee_b);
        self.spare.retain(|(reference, _)| !self.resolved.contains_key(reference));
        // A withdrawal or a refund may cover everything, but a transaction must still spend something.
        if self.body.inputs.is_empty() && self.change().is_ok() && !self.spare.is_empty() {
            self.select(BuildError::InsufficientFunds(Value::default()))?;
        }
        loop {
            let change = match self.change() {
                Ok(change) => change,
                Err(shortfall) => {
                    self.select(shortfall)?;
                    continue;
                }
            };
            let outputs = self.body.outputs.len();
            self.body.outputs.extend(change);
            let body = self.body.to_cbor();
            self.body.outputs.truncate(outputs);
            let scripts =
                self.resolved.values().filter_map(Output::script).map(|script| script.bytes().len() as u64);
            let size = counted_size(body.len(), witnesses_size, self.aux.as_ref());
            let fee = self.fee.unwrap_or_else(|| self.params.min_fee(size, units, scripts.sum()));
            if fee <= self.body.fee {
                return Ok(body);
            }
            self.body.fee = fee;
        }
    }

    fn change(&self) -> Result<Option<Output>, BuildError> {
        let (has, needs) = self.balance().ok_or(BuildError::Overflow)?;
        let change = has
            .checked_sub(&needs)
            .ok_or_else(|| BuildError::InsufficientFunds(needs.saturating_sub(&has)))?;
        if change == Value::default() {
            return Ok(None);
        }
        let output = Output::new(&self.change, change);
        let (change, min) = (output.lovelace(), self.params.min_lovelace(&output));
        if change >= min { Ok(Some(output)) } else { Err(BuildError::ChangeTooSmall { change, min }) }
    }

    /// What comes in, and what goes out before change.
    fn balance(&self) -> Option<(Value, Value)> {
        let body = &self.body;
        let refunds = self.charged.iter().filter_map(|certificate| match certificate {
            Certificate::Unregister { refund, .. } => Some(refund.unwrap_or(self.params.key_deposit)),
            Certificate::UnregisterDRep { refund, .. } => Some(*refund),
            _ => None,
        });
        let paid = Deposits::of(self.params, &self.charged, 0, &Staking::default()).paid;
        let staked = Lovelace::checked_sum(self.proposals.iter().map(|proposal| proposal.deposit))?;
        let minted = |sign: i64| {
            let assets = body.mint.iter().filter(move |(_, quantity)| quantity.signum() == sign);
            assets
                .map(|(asset, quantity)| Value::default().with_asset(asset.clone(), quantity.unsigned_abs()))
        };
        let inputs = body.inputs.iter().filter_map(|input| self.resolved.get(input)).map(Output::value);
        let has =
            inputs.chain(body.withdrawals.values().copied().chain(refunds).map(Value::from)).chain(minted(1));
        let costs = [body.fee, paid, staked, body.donation].map(Value::from);
        let needs = body.outputs.iter().map(Output::value).chain(costs).chain(minted(-1));
        Value::checked_sum(has).zip(Value::checked_sum(needs))
    }

    /// Adds the spare output that helps most, or gives the shortfall back if none does.
    fn select(&mut self, shortfall: BuildError) -> Result<(), BuildError> {
        let asset = match &shortfall {
            BuildError::InsufficientFunds(missing) => missing.assets().keys().next(),
            BuildError::ChangeTooSmall { .. } => None,
            BuildError::Overflow | BuildError::Malformed(_) => return Err(shortfall),
        };
        let worth =
            |output: &Output| asset.map_or(output.lovelace().0, |asset| output.value().quantity(asset));
        let best =
            self.spare.iter().map(|(_, output)| worth(output)).zip(0..).max().filter(|(worth, _)| *worth > 0);
        let (reference, output) = self.spare.swap_remove(best.ok_or(shortfall)?.1);
        self.body.inputs.insert(reference);
        self.resolved.insert(reference, output);
        Ok(())
    }

    fn languages(&self) -> BTreeSet<Language> {
        let referenced =
            self.body.reference_inputs.iter().filter_map(|input| self.resolved.get(input)?.script());
        let all = self.scripts.iter().cloned().chain(referenced);
        all.filter_map(|script| script.language()).filter(|_| !self.redeemers.is_empty()).collect()
    }

    fn redeemers_cbor(&self) -> Vec<u8> {
        cbor::encode(|w| {
            if !self.redeemers.is_empty() {
                w.map(self.redeemers.len());
            }
            for (pointer, Redeemer { data, budget }) in &self.redeemers {
                data.write(w.array(2).uint(pointer.tag as u8).uint(pointer.index).array(2));
                w.array(2).uint(budget.memory).uint(budget.steps);
            }
        })
    }

    fn datums_cbor(&self) -> Vec<u8> {
        cbor::encode(|w| {
            if !self.datums.is_empty() {
                codec::write_list(w, &self.datums, PlutusData::write);
            }
        })
    }

    fn witnesses_cbor(
        &self,
        signatures: impl ExactSizeIterator<Item = (PublicKey, Signature)>,
        redeemers: &[u8],
        datums: &[u8],
    ) -> Vec<u8> {
        let mut fields = FieldWriter::default();
        fields.list(0, signatures, |(key, signature), w| _ = w.array(2).bytes(key.0).bytes(signature.0));
        for (field, language) in
            [(1, None)].into_iter().chain(PLUTUS_FIELDS.map(|(field, language)| (field, Some(language))))
        {
            let scripts: Vec<_> =
                self.scripts.iter().filter(|script| script.language() == language).collect();
            fields.list(field, scripts, Script::write);
        }
        for (field, cbor) in [(4, datums), (5, redeemers)] {
            fields.put(field, Some(cbor).filter(|cbor| !cbor.is_empty()), |cbor, w| _ = w.raw(cbor));
        }
        fields.finish()
    }
}
