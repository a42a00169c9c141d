//! Logs on standard error, for people or as one JSON object a line.

use std::io::{IsTerminal, stderr};

use tracing::Level;

pub fn init(level: Level, json: bool) {
    // A log that cannot be written, on a full disk say, must not take the node down.
    let logger = tracing_subscriber::fmt()
        .with_writer(stderr)
        .with_max_level(level)
        .with_target(false)
        .log_internal_errors(false);
    match json {
        true => logger.json().flatten_event(true).init(),
        false => logger.with_ansi(stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none()).init(),
    }
}
