//! The machine's clock. What decides is given the time instead.

use std::time::{SystemTime, UNIX_EPOCH};

use reparo_primitives::Timestamp;

pub fn now() -> Timestamp {
    Timestamp(SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |elapsed| elapsed.as_millis() as u64))
}
