//! Follows a node's events.

use std::{ops::ControlFlow, thread, time::Duration};

use reparo_query::{StatusJson, events::EventJson};

use crate::{Client, Refused};

const POLL_INTERVAL: Duration = Duration::from_millis(200);

/// Gives `seen` each event after the one numbered `after`, until it has had enough. With no number, it starts
/// with the earlier events of the open proposals. It waits out a restart of the node, and tells `lost` of that.
pub fn watch(
    mut client: Client,
    after: Option<u64>,
    mut seen: impl FnMut(&EventJson) -> ControlFlow<()>,
    lost: impl Fn(&anyhow::Error),
) -> anyhow::Result<()> {
    let StatusJson { last_event, proposals, .. } = client.get("/reparo/v1/status")?;
    let is_wanted = |event: &&EventJson| {
        after.is_some() || event.seq > last_event || proposals.iter().any(|open| open.id == event.proposal)
    };
    let (mut last, mut is_lost) = (after.unwrap_or(if proposals.is_empty() { last_event } else { 0 }), false);
    loop {
        match client.get::<Vec<EventJson>>(&format!("/reparo/v1/events?after={last}")) {
            Ok(events) => {
                is_lost = false;
                if events.iter().filter(is_wanted).try_for_each(&mut seen).is_break() {
                    return Ok(());
                } else if let Some(event) = events.last() {
                    last = event.seq;
                    continue;
                }
            }
            Err(cause) if cause.downcast_ref().is_some_and(|refused: &Refused| refused.status_code < 500) => {
                return Err(cause);
            }
            Err(cause) => {
                if !std::mem::replace(&mut is_lost, true) {
                    lost(&cause);
                }
                // It may come back on another port.
                client = Client::new(client.config);
            }
        }
        thread::sleep(POLL_INTERVAL);
    }
}
