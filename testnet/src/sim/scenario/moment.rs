//! Times in a scenario: `2` is the start of epoch 2, and `"2+30"` is 30 slots later.

use std::fmt;

use reparo_primitives::Slot;
use serde::{Deserialize, Deserializer, de};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Moment {
    pub epoch: u64,
    pub slots: u64,
}

impl Moment {
    pub fn slot(self, epoch_slots: u64) -> Slot {
        Slot(self.epoch.saturating_mul(epoch_slots)).plus(self.slots)
    }
}

impl fmt::Display for Moment {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}+{}", self.epoch, self.slots)
    }
}

impl<'de> Deserialize<'de> for Moment {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(MomentVisitor)
    }
}

struct MomentVisitor;

impl de::Visitor<'_> for MomentVisitor {
    type Value = Moment;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("an epoch such as 2, or an epoch and slots such as \"2+30\"")
    }

    fn visit_i64<E: de::Error>(self, epoch: i64) -> Result<Moment, E> {
        self.visit_str(&epoch.to_string())
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Moment, E> {
        let (epoch, slots) = text.split_once('+').unwrap_or((text, "0"));
        match (epoch.trim().parse(), slots.trim().parse()) {
            (Ok(epoch), Ok(slots)) => Ok(Moment { epoch, slots }),
            _ => Err(E::invalid_value(de::Unexpected::Str(text), &self)),
        }
    }
}
