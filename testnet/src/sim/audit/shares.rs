//! The tracing rule written a second time: forward, over whole blocks, and in fractions where the planner rounds.

use std::collections::BTreeMap;

use reparo_chain::AppliedTx;
use reparo_governance::{Debit, Settlement, Status};
use reparo_ledger::{AssetId, Credential, Output, OutputRef, ProtocolParams, Value};
use reparo_primitives::TxId;

type Outputs = [(OutputRef, Output)];
/// The order in which transactions and settlements made their outputs.
pub type Ages = BTreeMap<TxId, usize>;

/// Where one asset of one theft is.
pub struct Shares {
    /// `None` is ada.
    pub asset: Option<AssetId>,
    pub stolen: f64,
    pub held: BTreeMap<OutputRef, (Output, f64)>,
    /// What went to fees, donations, deposits and burns.
    pub sunk: f64,
    /// How far the planner's rounding may have drifted from these figures.
    pub slack: f64,
}

/// One credential's outputs in a transaction, and what its inputs send back to them.
#[derive(Default)]
struct Home {
    room: f64,
    back: f64,
    traced: f64,
}

fn part(of: f64, part: f64, whole: f64) -> f64 {
    if whole > 0.0 { of * part / whole } else { 0.0 }
}

impl Shares {
    pub fn new(asset: Option<AssetId>) -> Self {
        Self { asset, stolen: 0.0, held: BTreeMap::new(), sunk: 0.0, slack: 1.0 }
    }

    pub fn name(&self) -> String {
        self.asset.as_ref().map_or("lovelace".into(), |asset| format!("of {asset}"))
    }

    pub fn quantity(&self, value: &Value) -> f64 {
        self.asset.as_ref().map_or(value.lovelace.0, |asset| value.quantity(asset)) as f64
    }

    pub fn of(&self, reference: &OutputRef) -> f64 {
        self.held.get(reference).map_or(0.0, |(_, share)| *share)
    }

    /// Whether a debit could take some of it from this output and leave a valid one.
    pub fn is_within_reach(&self, reference: &OutputRef, params: &ProtocolParams) -> bool {
        self.held.get(reference).is_some_and(|(output, share)| {
            let spare = output.lovelace().0.saturating_sub(params.min_lovelace(output).0) as f64;
            *share > self.slack && (self.asset.is_some() || spare > self.slack)
        })
    }

    pub fn steal(&mut self, reference: OutputRef, output: &Output) {
        let all = self.quantity(&output.value());
        self.stolen += all - self.of(&reference);
        self.put(reference, output, all);
    }

    fn put(&mut self, reference: OutputRef, output: &Output, share: f64) {
        if share > 0.0 {
            self.held.insert(reference, (output.clone(), share));
        }
    }

    fn take(&mut self, reference: &OutputRef) -> f64 {
        self.held.remove(reference).map_or(0.0, |(_, share)| share)
    }

    pub fn follow_tx(&mut self, AppliedTx { tx, effect }: &AppliedTx, ages: &Ages) {
        let sink = match &self.asset {
            _ if !tx.is_valid() => self.quantity(&effect.fee.into()),
            None => (effect.fee.0 + tx.body().donation.0) as f64 + effect.deposit.max(0) as f64,
            Some(asset) => tx.body().mint.get(asset).map_or(0.0, |minted| (-*minted as f64).max(0.0)),
        };
        self.flow(&effect.spent, &effect.created, sink, ages);
    }

    /// A credential's inputs go back to its outputs, oldest first. The rest is shared in proportion.
    fn flow(&mut self, inputs: &Outputs, outputs: &Outputs, sink: f64, ages: &Ages) {
        if !inputs.iter().any(|(reference, _)| self.held.contains_key(reference)) {
            return;
        }
        self.slack += 2.0 * (inputs.len() + outputs.len()) as f64;
        let mut homes = BTreeMap::<Option<Credential>, Home>::new();
        for (_, output) in outputs {
            homes.entry(output.address().payment()).or_default().room += self.quantity(&output.value());
        }
        let (mut inputs, mut pooled) = (Vec::from_iter(inputs), 0.0);
        inputs.sort_by_key(|(reference, _)| (ages.get(&reference.tx), *reference));
        for (reference, input) in inputs {
            let (amount, share) = (self.quantity(&input.value()), self.take(reference));
            let home = homes.entry(input.address().payment()).or_default();
            let back = amount.min(home.room - home.back);
            home.back += back;
            home.traced += part(share, back, amount);
            pooled += part(share, amount - back, amount);
        }
        let open = sink + homes.values().map(|home| home.room - home.back).sum::<f64>();
        self.sunk += part(pooled, sink, open);
        for (reference, output) in outputs {
            let home = &homes[&output.address().payment()];
            let to_home = home.traced + part(pooled, home.room - home.back, open);
            self.put(*reference, output, part(to_home, self.quantity(&output.value()), home.room));
        }
    }

    /// `is_ours` says whether a debit recovers this theft. Another theft's leaves our share in the remainder.
    pub fn follow_settlement(
        &mut self,
        settled: &Settlement,
        debit: Option<&Debit>,
        is_ours: bool,
        ages: &Ages,
    ) {
        let Settlement { case, removed, added } = settled;
        let is_enacted = case.status == Status::Enacted;
        let (made, refund) =
            added.split_at(if is_enacted { case.proposal.repair.outputs().len() } else { 0 });
        let deposited = self.take(&case.deposit_ref);
        (self.sunk, self.slack) = (self.sunk + deposited, self.slack + 1.0);
        for (reference, output) in refund {
            let back = part(deposited, output.lovelace().0 as f64, case.deposit.0 as f64);
            self.sunk -= back;
            self.put(*reference, output, back);
        }
        let Some(debit) = debit.filter(|_| is_enacted) else {
            return self.flow(&removed[..removed.len() - 1], made, 0.0, ages);
        };
        for seizure in debit.seizures(case) {
            let share =
                self.take(&seizure.target) - if is_ours { self.quantity(&seizure.taken) } else { 0.0 };
            if let Some((reference, remainder)) = &seizure.remainder {
                self.put(*reference, remainder, share.min(self.quantity(&remainder.value())));
            }
        }
    }
}
