//! The tracing rule: where one transaction sends the traced part of its inputs.
//!
//! For each asset, the inputs of a payment credential go back to that credential's outputs, oldest first. The
//! rest is shared in proportion among what is left of the outputs, and the sinks.
//!
//! The rule never asks which coins are stolen, so the shares of several thefts add up. Sending *clean* inputs
//! back first would not: each of two thefts would count the other as the change, and the thief would keep it.

use std::collections::{BTreeMap, BTreeSet};

use reparo_ledger::{Address, AssetId, Credential, Output, Value};
use reparo_primitives::Lovelace;

use super::add;

/// A Byron address has no credential, and stands for itself.
type Owner = Result<Credential, Address>;
/// `None` is ada.
type Unit<'a> = Option<&'a AssetId>;

fn owned(output: &Output) -> (Owner, Value) {
    let address = output.address();
    (address.payment().ok_or(address), output.value())
}

fn quantity(value: &Value, unit: Unit<'_>) -> u64 {
    unit.map_or(value.lovelace.0, |asset| value.quantity(asset))
}

/// `inputs` come oldest first, each with its traced share. A sink is value that leaves the outputs, such as the
/// fee. Returns the shares of the outputs and then of the sinks, which add up to those of the inputs.
pub(super) fn flow(inputs: &[(Output, Value)], outputs: &[&Output], sinks: &[Value]) -> Vec<Value> {
    let units: BTreeSet<Unit<'_>> =
        inputs.iter().flat_map(|(_, share)| share.assets().keys().map(Some)).chain([None]).collect();
    let sources: Vec<_> = inputs.iter().map(|(input, share)| (owned(input), share)).collect();
    let outputs: Vec<_> = outputs.iter().copied().map(owned).collect();
    let mut shares = vec![Value::default(); outputs.len().saturating_add(sinks.len())];
    for unit in units {
        let sources = sources
            .iter()
            .map(|((owner, value), share)| (owner, quantity(value, unit), quantity(share, unit)));
        let outputs: Vec<_> = outputs.iter().map(|(owner, value)| (owner, quantity(value, unit))).collect();
        let sinks = sinks.iter().map(|sink| quantity(sink, unit));
        for (share, amount) in shares.iter_mut().zip(flow_of_one(sources, &outputs, sinks)) {
            match unit {
                None => share.lovelace = Lovelace(amount),
                Some(asset) => add(share, &Value::default().with_asset(asset.clone(), amount)),
            }
        }
    }
    shares
}

/// One credential's outputs, and what comes back to them.
#[derive(Default)]
struct Home {
    room: u64,
    back: u64,
    traced: u64,
}

fn flow_of_one<'a>(
    inputs: impl Iterator<Item = (&'a Owner, u64, u64)>,
    outputs: &[(&'a Owner, u64)],
    sinks: impl Iterator<Item = u64>,
) -> Vec<u64> {
    let mut homes = BTreeMap::<&Owner, Home>::new();
    for (owner, amount) in outputs {
        let home = homes.entry(owner).or_default();
        home.room = home.room.saturating_add(*amount);
    }
    let mut pooled = 0u64;
    for (owner, amount, mut traced) in inputs {
        if let Some(home) = homes.get_mut(owner) {
            let back = amount.min(home.room.saturating_sub(home.back));
            home.back = home.back.saturating_add(back);
            home.traced = home.traced.saturating_add(draw(&mut traced, back, amount));
        }
        pooled = pooled.saturating_add(traced);
    }
    // Each output and sink, as the traced value that came home to it and the room that it has left.
    let mut places = Vec::new();
    for (owner, amount) in outputs {
        let home = homes.entry(owner).or_default();
        let coming = home.back;
        let own = draw(&mut home.back, *amount, home.room);
        home.room = home.room.saturating_sub(*amount);
        places.push((draw(&mut home.traced, own, coming), amount.saturating_sub(own)));
    }
    places.extend(sinks.map(|sink| (0, sink)));
    let mut room = places.iter().fold(0u64, |sum, (_, left)| sum.saturating_add(*left));
    let share = |(own, left): (u64, u64)| {
        let drawn = draw(&mut pooled, left, room);
        room = room.saturating_sub(left);
        own.saturating_add(drawn)
    };
    places.into_iter().map(share).collect()
}

/// Takes `part / whole` of `pot` out of it. Drawing each part in turn from what is left loses nothing to rounding,
/// so a token cannot be hidden by splitting it finely.
pub(super) fn draw(pot: &mut u64, part: u64, whole: u64) -> u64 {
    let exact = u128::from(*pot).saturating_mul(part.into()).checked_div(whole.into()).unwrap_or(0);
    let drawn = u64::try_from(exact).unwrap_or(u64::MAX).min(*pot).min(part);
    *pot = pot.saturating_sub(drawn);
    drawn
}

#[cfg(test)]
#[expect(clippy::arithmetic_side_effects, reason = "small amounts")]
mod tests {
    use proptest::{collection::vec, prelude::*};
    use reparo_ledger::Network;
    use reparo_primitives::Hash;

    use super::*;

    /// Inputs are (owner, amount, traced), and outputs (owner, amount). The fee is the difference, and comes last.
    fn shares(inputs: &[(u8, u64, u64)], outputs: &[(u8, u64)]) -> Vec<u64> {
        let at = |owner, amount| {
            Output::new(
                &Address::new(Network::Testnet, Credential::Key(Hash([owner; 28])), None),
                Lovelace(amount),
            )
        };
        let fee = inputs.iter().map(|i| i.1).sum::<u64>().saturating_sub(outputs.iter().map(|o| o.1).sum());
        let inputs: Vec<_> = inputs.iter().map(|i| (at(i.0, i.1), Lovelace(i.2).into())).collect();
        let outputs: Vec<_> = outputs.iter().map(|o| at(o.0, o.1)).collect();
        let shares = flow(&inputs, &outputs.iter().collect::<Vec<_>>(), &[Lovelace(fee).into()]);
        shares.iter().map(|share| share.lovelace.0).collect()
    }

    #[test]
    fn a_cosigner_gets_its_own_coins_back_clean() {
        assert_eq!(shares(&[(1, 100, 100), (2, 50, 0)], &[(2, 50), (3, 60), (4, 30)]), [0, 60, 30, 10]);
    }

    #[test]
    fn a_holder_keeps_its_older_coins_as_change() {
        assert_eq!(shares(&[(1, 100, 0), (1, 90, 90)], &[(2, 150), (1, 40)]), [90, 0, 0]);
    }

    #[test]
    fn two_thefts_at_one_key_do_not_both_follow_the_payment() {
        let outputs = [(2, 100), (1, 100)];
        assert_eq!(shares(&[(1, 100, 100), (1, 100, 0)], &outputs), [0, 100, 0]);
        assert_eq!(shares(&[(1, 100, 0), (1, 100, 100)], &outputs), [100, 0, 0]);
    }

    proptest! {
        #[test]
        fn shares_are_conserved_fit_their_outputs_and_add_up(
            inputs in vec((0..4u8, 0..1000u64, 0..1000u64), 1..6),
            outputs in vec((0..4u8, 0..1500u64), 0..6),
        ) {
            let a = shares(&inputs.iter().map(|&(owner, a, b)| (owner, a + b, a)).collect::<Vec<_>>(), &outputs);
            let b = shares(&inputs.iter().map(|&(owner, a, b)| (owner, a + b, b)).collect::<Vec<_>>(), &outputs);
            prop_assert_eq!(a.iter().sum::<u64>(), inputs.iter().map(|input| input.1).sum::<u64>());
            let rounding = 2 * (inputs.len() + outputs.len()) as u64;
            for ((a, b), (_, amount)) in a.iter().zip(&b).zip(&outputs) {
                prop_assert!(a <= amount && a + b <= amount + rounding);
            }
        }
    }
}
