//! A transaction with the outputs that it spends and references, and so the scripts that it needs and has
//! (`Conway/UTxO.hs`).

use std::collections::{BTreeMap, BTreeSet};

use reparo_primitives::Hash28;

use super::TxError;
use crate::{
    Certificate, Credential, GovProposal, Output, OutputRef, PlutusScript, RedeemerPointer, RedeemerTag,
    Script, Tx, Voter,
};

type Lookup<'a> = &'a dyn Fn(&OutputRef) -> Option<Output>;

/// Something that a transaction does and that a credential must allow.
#[derive(Clone, Copy)]
pub(crate) enum Purpose<'a> {
    Spend(&'a OutputRef, &'a Output),
    Mint(Hash28),
    Certify(&'a Certificate),
    Withdraw(Credential),
    Vote(Voter),
    Propose(&'a GovProposal),
}

impl Purpose<'_> {
    pub fn guard(self) -> Option<Credential> {
        match self {
            Self::Spend(_, output) => output.address().spender(),
            Self::Mint(policy) => Some(Credential::Script(policy)),
            Self::Certify(certificate) => certificate.author(),
            Self::Withdraw(credential) => Some(credential),
            Self::Vote(voter) => Some(voter.credential()),
            Self::Propose(proposal) => proposal.action.guardrail().map(Credential::Script),
        }
    }
}

/// A purpose that a script guards.
#[derive(Clone, Copy)]
pub(crate) struct ScriptUse<'a> {
    pub pointer: RedeemerPointer,
    pub purpose: Purpose<'a>,
    pub hash: Hash28,
}

/// A use whose script is at hand and is Plutus.
pub(crate) type PlutusUse<'a> = (ScriptUse<'a>, &'a PlutusScript);

pub(crate) struct Resolved<'t> {
    pub tx: &'t Tx,
    pub inputs: Vec<(OutputRef, Output)>,
    pub references: Vec<(OutputRef, Output)>,
    /// The scripts in those outputs.
    pub ref_scripts: BTreeMap<Hash28, Script>,
    /// A script counts once for each output that holds it.
    pub ref_script_bytes: u64,
}

pub(super) fn resolve(
    refs: &BTreeSet<OutputRef>,
    lookup: Lookup<'_>,
) -> Result<Vec<(OutputRef, Output)>, TxError> {
    refs.iter().map(|input| Ok((*input, lookup(input).ok_or(TxError::UnknownInput(*input))?))).collect()
}

impl<'t> Resolved<'t> {
    pub fn new(tx: &'t Tx, lookup: Lookup<'_>) -> Result<Self, TxError> {
        let (inputs, references) =
            (resolve(&tx.body().inputs, lookup)?, resolve(&tx.body().reference_inputs, lookup)?);
        let only_referenced = references.iter().filter(|(at, _)| !tx.body().inputs.contains(at));
        let scripts: Vec<_> =
            inputs.iter().chain(only_referenced).filter_map(|(_, output)| output.script()).collect();
        let ref_script_bytes = scripts.iter().map(|script| script.bytes().len() as u64).sum();
        let ref_scripts = scripts.into_iter().map(|script| (script.hash(), script)).collect();
        Ok(Self { tx, inputs, references, ref_scripts, ref_script_bytes })
    }

    pub fn script(&self, hash: &Hash28) -> Option<&Script> {
        self.tx.witnesses().scripts.get(hash).or_else(|| self.ref_scripts.get(hash))
    }

    /// In the order of their pointers.
    pub fn purposes(&self) -> impl Iterator<Item = (RedeemerPointer, Purpose<'_>)> {
        fn number<'a>(
            tag: RedeemerTag,
            purposes: impl Iterator<Item = Purpose<'a>>,
        ) -> impl Iterator<Item = (RedeemerPointer, Purpose<'a>)> {
            (0..).map(move |index| RedeemerPointer { tag, index }).zip(purposes)
        }
        let body = self.tx.body();
        let policies: BTreeSet<_> = body.mint.keys().map(|asset| asset.policy).collect();
        number(
            RedeemerTag::Spend,
            self.inputs.iter().map(|(reference, output)| Purpose::Spend(reference, output)),
        )
        .chain(number(RedeemerTag::Mint, policies.into_iter().map(Purpose::Mint)))
        .chain(number(RedeemerTag::Certificate, body.certificates.iter().map(Purpose::Certify)))
        .chain(number(
            RedeemerTag::Withdrawal,
            body.withdrawals.keys().map(|from| Purpose::Withdraw(from.credential)),
        ))
        .chain(number(RedeemerTag::Vote, self.tx.votes().keys().copied().map(Purpose::Vote)))
        .chain(number(RedeemerTag::Propose, self.tx.proposals().iter().map(Purpose::Propose)))
    }

    pub fn script_uses(&self) -> impl Iterator<Item = ScriptUse<'_>> {
        self.purposes().filter_map(|(pointer, purpose)| match purpose.guard()? {
            Credential::Script(hash) => Some(ScriptUse { pointer, purpose, hash }),
            Credential::Key(_) => None,
        })
    }

    pub fn plutus_uses(&self) -> impl Iterator<Item = PlutusUse<'_>> {
        self.script_uses().filter_map(|used| self.as_plutus(used))
    }

    pub fn as_plutus<'a>(&'a self, used: ScriptUse<'a>) -> Option<PlutusUse<'a>> {
        match self.script(&used.hash)? {
            Script::Plutus(script) => Some((used, script)),
            Script::Native { .. } => None,
        }
    }
}

impl Tx {
    /// The script that each redeemer is for, given the outputs that it spends. Empty if one is unknown.
    pub fn redeemed_scripts(
        &self,
        lookup: &dyn Fn(&OutputRef) -> Option<Output>,
    ) -> BTreeMap<RedeemerPointer, Hash28> {
        let redeemers = &self.witnesses().redeemers;
        let inputs = (!redeemers.is_empty()).then(|| resolve(&self.body().inputs, lookup));
        let Some(Ok(inputs)) = inputs else { return BTreeMap::new() };
        let resolved = Resolved {
            tx: self,
            inputs,
            references: Vec::new(),
            ref_scripts: BTreeMap::new(),
            ref_script_bytes: 0,
        };
        let redeemed = resolved.script_uses().filter(|used| redeemers.contains_key(&used.pointer));
        redeemed.map(|used| (used.pointer, used.hash)).collect()
    }
}
