//! Amounts as people type and read them. A bare number is lovelace; ada always carries its unit.

use std::{fmt, str::FromStr};

use reparo_primitives::Lovelace;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

const DECIMALS: usize = 6;

/// Lovelace in a typed file or an argument: `2500000`, `"2500000"` or `"2.5ada"`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Amount(pub Lovelace);

#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{found:?} is not an amount: {reason}")]
pub struct AmountError {
    found: String,
    reason: String,
}

/// Reads `2500000`, `2_500_000 lovelace`, `2.5ada`, `₳2.5`, and what we print: `1,234.5 ada` or `1.2M ada`.
/// It suits clap's `value_parser`.
pub fn parse(text: &str) -> Result<Lovelace, AmountError> {
    let refuse = |reason: &str| AmountError { found: text.chars().take(80).collect(), reason: reason.into() };
    let plain = text.trim().replace('_', "");
    let without = |unit: &str| {
        let (number, end) = plain.split_at_checked(plain.len().checked_sub(unit.len())?)?;
        end.eq_ignore_ascii_case(unit).then_some(number)
    };
    let in_ada = without("ada").or_else(|| without("₳")).or_else(|| plain.strip_prefix('₳'));
    let number = in_ada.or_else(|| without("lovelace")).unwrap_or(&plain);
    let has_a_spaced_unit = number.ends_with(char::is_whitespace) && without("₳").is_none();
    let scaled =
        |(power, letter): (usize, char)| Some((number.trim().strip_suffix(letter)?, DECIMALS + 3 * power));
    let (number, decimals) = match in_ada {
        Some(_) => (1..).zip("KMBT".chars()).find_map(scaled).unwrap_or((number.trim(), DECIMALS)),
        None => (number.trim(), 0),
    };
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let digits = format!("{}{fraction}", whole.replace(',', ""));
    if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return Err(refuse("write lovelace as 2500000, or ada as 2.5ada"));
    } else if whole.contains(',') && ungrouped(whole).is_none() {
        return Err(refuse("commas go between thousands, and decimals after a point, as in 1,500.5 ada"));
    } else if number == whole
        && whole.matches(',').count() == 1
        && (!has_a_spaced_unit || decimals > DECIMALS)
    {
        let (unit, decimal) = (if in_ada.is_some() { "ada" } else { " lovelace" }, whole.replace(',', "."));
        return Err(refuse(&format!("it could be {digits}{unit} or {decimal}ada; write one of those")));
    }
    match decimals.checked_sub(fraction.len()) {
        Some(zeros) => format!("{digits}{}", "0".repeat(zeros))
            .parse()
            .map_err(|_| refuse("it is more than any chain can hold")),
        None if decimals == 0 => Err(refuse("lovelace are whole; for ada add the unit, as in 2.5ada")),
        None => Err(refuse("ada has at most six decimals")),
    }
}

/// The number that [`grouped`] writes so.
pub fn ungrouped(text: &str) -> Option<u64> {
    text.replace(',', "").parse().ok().filter(|number| grouped(*number) == text)
}

/// `1,234.5 ada`, exact to the lovelace.
pub fn ada(amount: Lovelace) -> String {
    format!("{}{} ada", grouped(amount.0 / Lovelace::PER_ADA), decimals(amount))
}

/// `1,234,567`.
pub fn grouped(number: u64) -> String {
    match number / 1000 {
        0 => number.to_string(),
        thousands => format!("{},{:03}", grouped(thousands), number % 1000),
    }
}

fn decimals(amount: Lovelace) -> String {
    format!(".{:06}", amount.0 % Lovelace::PER_ADA).trim_end_matches('0').trim_end_matches('.').to_owned()
}

impl FromStr for Amount {
    type Err = AmountError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        parse(text).map(Self)
    }
}

/// `1234.5ada`, which [`parse`] reads back.
impl fmt::Display for Amount {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{}{}ada", self.0.0 / Lovelace::PER_ADA, decimals(self.0)))
    }
}

impl Serialize for Amount {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Amount {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(AmountVisitor)
    }
}

struct AmountVisitor;

impl de::Visitor<'_> for AmountVisitor {
    type Value = Amount;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("whole lovelace such as 2500000, or ada such as \"2.5ada\"")
    }

    fn visit_u64<E: de::Error>(self, lovelace: u64) -> Result<Amount, E> {
        Ok(Amount(Lovelace(lovelace)))
    }

    fn visit_i64<E: de::Error>(self, lovelace: i64) -> Result<Amount, E> {
        self.visit_str(&lovelace.to_string())
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Amount, E> {
        text.parse().map_err(E::custom)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_every_spelling_and_guesses_nothing() {
        for text in [
            "12500000",
            "12_500_000 lovelace",
            "12.5ada",
            " 12.500000\u{a0}ADA ",
            "₳ 12.5",
            "12.5₳",
            "0.0125K ada",
            "12,500,000",
        ] {
            assert_eq!(parse(text), Ok(Lovelace(12_500_000)), "{text}");
        }
        for text in ["", "ada", "12.5", "1,500ada", "-1", "+1", "1e6", "0.0000001ada", "18446744073710ada"] {
            assert!(parse(text).is_err(), "{text}");
        }
        for text in ["1,5 ada", "0,500 ada", "1.500,5 ada", "12,34,567", "5m ada", "5K", "₳5ada", "₳"] {
            assert!(parse(text).is_err(), "{text}");
        }
        let read: Vec<Amount> = serde_json::from_str(r#"[7, "7", "0.000007ada"]"#).unwrap();
        assert_eq!(read, [Amount(Lovelace(7)); 3]);
    }

    #[test]
    fn shows_amounts_exactly() {
        assert_eq!(ada(Lovelace(1_002_030_400_000)), "1,002,030.4 ada");
        assert_eq!([ada(Lovelace(0)), ada(Lovelace(1))], ["0 ada", "0.000001 ada"]);
        for lovelace in [0, 10, 10_000_000, u64::MAX].map(Lovelace) {
            assert_eq!(parse(&Amount(lovelace).to_string()), Ok(lovelace));
        }
    }
}
