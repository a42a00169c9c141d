//! Fractions in JSON files. A number is read from its digits, so it never passes through a float.

use reparo_primitives::Ratio;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};
use serde_json::value::RawValue;

/// Reads `0.05`, `"1/20"` or `{"numerator": 1, "denominator": 20}`. Writes as cardano-node does: a decimal
/// where that is exact, and otherwise the two parts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Fraction(pub Ratio);

#[derive(Serialize, Deserialize)]
struct Parts {
    numerator: u64,
    denominator: u64,
}

impl<'de> Deserialize<'de> for Fraction {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let raw = Box::<RawValue>::deserialize(deserializer)?;
        let text = match serde_json::from_str(raw.get()) {
            Ok(Parts { numerator, denominator }) => format!("{numerator}/{denominator}"),
            Err(_) => raw.get().trim_matches('"').to_owned(),
        };
        text.parse().map(Self).map_err(de::Error::custom)
    }
}

impl Serialize for Fraction {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (numerator, denominator) = (self.0.numerator(), self.0.denominator());
        let Some(places) = (0..19).find(|places| 10u64.pow(*places).is_multiple_of(denominator)) else {
            return Parts { numerator, denominator }.serialize(serializer);
        };
        let (whole, rest) =
            (numerator / denominator, numerator % denominator * (10u64.pow(places) / denominator));
        let digits = match places as usize {
            0 => whole.to_string(),
            places => format!("{whole}.{rest:0places$}"),
        };
        RawValue::from_string(digits).map_err(ser::Error::custom)?.serialize(serializer)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keeps_digits_that_a_float_would_lose() {
        for json in
            ["0.123456789012345678", "0.0000721", "15", "0", "2.5", r#"{"numerator":1,"denominator":3}"#]
        {
            let fraction: Fraction = serde_json::from_str(json).unwrap();
            assert_eq!(serde_json::to_string(&fraction).unwrap(), json);
        }
        for json in ["-0.5", "null", "\"half\"", r#"{"numerator":1,"denominator":0}"#] {
            assert!(serde_json::from_str::<Fraction>(json).is_err(), "{json}");
        }
    }
}
