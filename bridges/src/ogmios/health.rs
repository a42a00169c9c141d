//! `/health` and `/metrics`.

use std::{
    sync::{Mutex, MutexGuard, PoisonError},
    time::Instant,
};

use axum::{http::StatusCode, response::Response};
use reparo_primitives::Timestamp;
use reparo_query::Node;
use serde_json::{Value as Json, json};

use super::{json::utc, request::Request};
use crate::http;

pub struct Usage {
    started: Timestamp,
    counts: Mutex<Counts>,
}

#[derive(Default)]
struct Counts {
    opened: u64,
    closed: u64,
    messages: u64,
    unrouted: u64,
    /// Of the closed sessions, in milliseconds.
    shortest: Option<u64>,
    longest: u64,
    total: u64,
}

/// Counts as an active connection until it is dropped.
pub struct Open<'u>(&'u Usage, Instant);

impl Usage {
    pub fn new() -> Self {
        Self { started: reparo_files::now(), counts: Mutex::default() }
    }

    fn counts(&self) -> MutexGuard<'_, Counts> {
        self.counts.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn open(&self) -> Open<'_> {
        self.counts().opened += 1;
        Open(self, Instant::now())
    }

    pub fn count(&self, request: Request) -> Request {
        let mut counts = self.counts();
        counts.messages += 1;
        counts.unrouted += u64::from(!request.is_valid());
        request
    }
}

impl Drop for Open<'_> {
    fn drop(&mut self) {
        let (mut counts, lasted) = (self.0.counts(), self.1.elapsed().as_millis() as u64);
        counts.closed += 1;
        counts.total += lasted;
        counts.shortest = Some(counts.shortest.unwrap_or(lasted).min(lasted));
        counts.longest = counts.longest.max(lasted);
    }
}

fn report(node: &Node, usage: &Usage) -> (StatusCode, Json) {
    let ((status, share), tip, counts) = (http::synchronization(node), node.status().tip, usage.counts());
    let slot = tip.map(|tip| tip.slot).unwrap_or_default();
    let report = json!({
        "startTime": utc(usage.started),
        "lastKnownTip": tip.map_or(json!("origin"), |tip| json!({ "slot": tip.slot.0, "id": tip.hash, "height": tip.height })),
        // Never null, or the TypeScript client would not connect to a chain without blocks.
        "lastTipUpdate": utc(node.rules.clock.start_of(slot)),
        "networkSynchronization": share,
        "currentEra": "conway",
        "metrics": {
            // They describe Haskell's runtime. Ogmios gives zeros too, unless that is told to measure them.
            "runtimeStats": { "maxHeapSize": 0, "currentHeapSize": 0, "cpuTime": 0, "gcCpuTime": 0 },
            "activeConnections": counts.opened - counts.closed,
            "totalConnections": counts.opened,
            "sessionDurations": {
                "min": counts.shortest.unwrap_or(0),
                "mean": counts.total / counts.closed.max(1),
                "max": counts.longest,
            },
            "totalMessages": counts.messages,
            "totalUnrouted": counts.unrouted,
        },
        "connectionStatus": "connected",
        "currentEpoch": node.rules.epoch_of(slot).0,
        "slotInEpoch": node.genesis.globals.epoch_length.slot_in_epoch(slot),
        "version": "v6.14.0",
        "network": null,
    });
    (status, report)
}

pub fn health(node: &Node, usage: &Usage) -> Response {
    let (status, report) = report(node, usage);
    http::json(status, &report)
}

pub fn metrics(node: &Node, usage: &Usage) -> Response {
    let (_, report) = report(node, usage);
    let (metrics, tip) = (&report["metrics"], &report["lastKnownTip"]);
    let figures = [
        ("active_connections", "gauge", &metrics["activeConnections"]),
        ("connected", "gauge", &json!(1)),
        ("current_epoch", "counter", &report["currentEpoch"]),
        ("network_synchronization", "gauge", &report["networkSynchronization"]),
        ("session_duration_max", "gauge", &metrics["sessionDurations"]["max"]),
        ("session_duration_mean", "gauge", &metrics["sessionDurations"]["mean"]),
        ("session_duration_min", "gauge", &metrics["sessionDurations"]["min"]),
        ("slot_in_epoch", "counter", &report["slotInEpoch"]),
        ("tip_at_genesis", "gauge", &json!(u8::from(tip.is_string()))),
        ("tip_block", "counter", &tip["height"]),
        ("tip_slot", "counter", &tip["slot"]),
        ("total_connections", "counter", &metrics["totalConnections"]),
        ("total_messages", "counter", &metrics["totalMessages"]),
        ("total_unrouted", "counter", &metrics["totalUnrouted"]),
    ];
    http::metrics(StatusCode::OK, "ogmios", &figures)
}
