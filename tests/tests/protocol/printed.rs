//! Whatever we print reads back as itself, and what has two readings is refused with both.

use std::time::Duration;

use proptest::prelude::*;
use reparo_client::steering::Span;
use reparo_files::{
    amount::{self, Amount, ada, grouped},
    ids::{self, IdError},
};
use reparo_ledger::{Address, Credential, Network};
use reparo_primitives::{Hash, Lovelace};

/// Of every length, and often round.
fn amounts() -> impl Strategy<Value = u64> {
    (any::<u64>(), 0..64u32, 0..12u32)
        .prop_map(|(bits, shift, zeros)| (bits >> shift) / 10u64.pow(zeros) * 10u64.pow(zeros))
}

proptest! {
    #[test]
    fn an_amount_reads_back(lovelace in amounts()) {
        let (amount, whole) = (Lovelace(lovelace), grouped(lovelace / 1_000_000));
        let in_full = format!("{whole}.{:06}", lovelace % 1_000_000);
        for printed in [
            ada(amount),
            ada(amount).replace(' ', "\u{a0}"),
            Amount(amount).to_string(),
            format!("{in_full} ada"),
            format!("₳{in_full}"),
            lovelace.to_string(),
            format!("{} lovelace", grouped(lovelace)),
        ] {
            prop_assert_eq!(amount::parse(&printed), Ok(amount), "{}", printed);
        }
    }

    #[test]
    fn a_lone_comma_that_we_did_not_print_has_two_readings(whole in 1..1000u64, rest in 0..1000u64) {
        let (thousands, decimals) = (format!("{whole}{rest:03}"), format!("{whole}.{rest:03}ada"));
        for (before, after, unit) in [("", "", " lovelace"), ("", "ada", "ada"), ("₳", "", "ada")] {
            let refusal = amount::parse(&format!("{before}{whole},{rest:03}{after}")).unwrap_err().to_string();
            prop_assert!(refusal.contains(&format!("{thousands}{unit} or {decimals}")), "{}", refusal);
        }
    }

    #[test]
    fn an_id_or_a_pool_reads_back(bytes: [[u8; 28]; 2]) {
        let known = bytes.map(Hash);
        let (id, hex) = (known[0], known[0].to_string());
        for printed in [ids::short(&id), format!("{hex:.8}"), format!("{hex:.8}…"), hex.to_uppercase()] {
            prop_assert_eq!(ids::resolve("block", &printed, known), Ok(id));
            prop_assert_eq!(ids::resolve_pool(&printed, known), Ok(id));
        }
        prop_assert_eq!(ids::resolve_pool(&ids::pool_to_bech32(&id), known), Ok(id));

        let mut twin = id;
        twin.0[27] ^= 1;
        let refusal = ids::resolve("block", &ids::short(&id), [id, twin]).unwrap_err();
        prop_assert!(matches!(refusal, IdError::Ambiguous { .. }), "{}", refusal);
        prop_assert!([id, twin].iter().all(|reading| refusal.to_string().contains(&reading.to_string())));
    }

    #[test]
    fn a_shortened_address_fits_its_own_and_no_other(payment: [u8; 28], stake: Option<[u8; 28]>, other: [u8; 28], network in 0..2u8) {
        let address = |stake: Option<[u8; 28]>| {
            let key = |bytes| Credential::Key(Hash(bytes));
            Address::new(Network::from_id(network).unwrap(), key(payment), stake.map(key))
        };
        let (own, printed) = (address(stake), ids::short_address(&address(stake)));
        prop_assert!(ids::abbreviates(&printed, &own.to_string()));
        prop_assert!(!ids::abbreviates(&printed, &address(Some(other)).to_string()));
        let start = ids::bech32_start(&printed);
        prop_assert!(start.len() >= 3 && own.as_bytes().starts_with(&start));
    }

    #[test]
    fn a_span_of_time_reads_back(count in amounts(), days in 0..4000u64, hours in 0..24u64, minutes in 0..60u64, seconds in 1..60u64) {
        let time = |seconds| Span::Time(Duration::from_secs(seconds));
        let whole = time(((days * 24 + hours) * 60 + minutes) * 60 + seconds);
        for (printed, span) in [
            (whole.to_string(), whole),
            (format!("in {whole}"), whole),
            (format!("{days} d {hours} h"), time((days * 24 + hours) * 3600)),
            (format!("{minutes} min {seconds} s"), time(minutes * 60 + seconds)),
            (Span::Epochs(count).to_string(), Span::Epochs(count)),
            (format!("{} slots", grouped(count)), Span::Slots(count)),
        ] {
            prop_assert_eq!(printed.parse(), Ok(span), "{}", printed);
        }
    }
}
