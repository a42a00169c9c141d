//! `GET /metrics`, in Prometheus's text format 0.0.4. No label holds text from the chain or from a peer.

use std::fmt::{Display, Write};

use axum::{Json, extract::State, http::header, response::IntoResponse};
use reparo_chain::storage::StoreError;
use reparo_engine::Status;
use reparo_governance::Status as Stage;
use reparo_query::{Node, StatusJson, events::Kind, health::Cause};
use reparo_store::{View, index};
use reparo_wire::Traffic;

use crate::{ApiError, query};

const STAGES: [Stage; 8] = [
    Stage::Pending,
    Stage::Voting,
    Stage::Approved,
    Stage::Enacted,
    Stage::Vetoed,
    Stage::Lapsed,
    Stage::Stale,
    Stage::OverLimit,
];

pub async fn metrics(State(node): State<Node>) -> Result<impl IntoResponse, ApiError> {
    let Json(text) = query(&node, |node, view| {
        let (mut page, status) = (Exposition::default(), node.status());
        page.process();
        page.chain(node, view);
        page.engine(&status);
        page.network(&status, node.traffic());
        page.proposals(view)?;
        page.attention(node);
        Ok(page.0)
    })
    .await?;
    Ok(([(header::CONTENT_TYPE, "text/plain; version=0.0.4; charset=utf-8")], text))
}

#[derive(Default)]
struct Exposition(String);

impl Exposition {
    /// By Prometheus's convention a counter's name ends in `_total`, and only a counter's does.
    fn describe(&mut self, name: &str, help: &str) {
        let kind = if name.ends_with("_total") { "counter" } else { "gauge" };
        self.line(format_args!("# HELP {name} {help}\n# TYPE {name} {kind}"));
    }

    fn line(&mut self, line: impl Display) {
        writeln!(self.0, "{line}").expect("a string takes any text");
    }

    fn one(&mut self, name: &str, help: &str, value: impl Display) {
        self.describe(name, help);
        self.line(format_args!("{name} {value}"));
    }

    fn process(&mut self) {
        self.describe("reparo_build_info", "The version of the node.");
        self.line(concat!("reparo_build_info{version=\"", env!("CARGO_PKG_VERSION"), "\"} 1"));
        if let Some(bytes) = resident_bytes() {
            self.one("process_resident_memory_bytes", "Resident memory.", bytes);
        }
    }

    fn chain(&mut self, node: &Node, view: &View) {
        let (state, ledger) = (view.state(), view.state().ledger());
        let tip_slot = state.praos().tip().map(|tip| tip.slot).unwrap_or_default();
        self.one("reparo_chain_blocks", "Blocks on the selected chain.", state.len());
        self.one("reparo_chain_settled_blocks", "Blocks that cannot be rolled back.", view.settled_len());
        self.one("reparo_tip_slot", "The slot of the last block.", tip_slot);
        self.one("reparo_tip_epoch", "The epoch of the last block.", state.epoch());
        self.one("reparo_clock_slot", "The slot by this node's clock.", node.rules.slot_at(node.now()));
        self.one("reparo_utxo_outputs", "Unspent outputs.", ledger.outputs().len());
        self.one("reparo_pools", "Registered pools.", ledger.pools().len());
        self.one(
            "reparo_active_stake_lovelace",
            "The stake that elects this epoch.",
            ledger.distribution().total(),
        );
        if let Some(pool) = node.status().pool {
            let stake = ledger.distribution().get(&pool).map(|share| share.stake).unwrap_or_default();
            self.one("reparo_pool_stake_lovelace", "This pool's part of the active stake.", stake);
        }
    }

    fn engine(&mut self, status: &Status) {
        let (counters, on_credit) = (status.counters, u8::from(status.on_credit_from.is_some()));
        self.one("reparo_synced", "1 if the node is in sync.", u8::from(status.synced));
        self.one("reparo_on_credit", "1 if a redacted block still awaits its approval.", on_credit);
        self.one(
            "reparo_deep_forks",
            "Peers that parted from us over k blocks ago.",
            status.deep_forks.len(),
        );
        self.one("reparo_mempool_txs", "Transactions in the mempool.", status.mempool_txs);
        self.one("reparo_mempool_bytes", "The size of those transactions.", status.mempool_bytes);
        self.one("reparo_blocks_forged_total", "Blocks that this pool made.", counters.blocks_forged);
        self.one("reparo_blocks_adopted_total", "Blocks added to the chain.", counters.blocks_adopted);
        self.one("reparo_blocks_rolled_back_total", "Blocks undone.", counters.blocks_rolled_back);
        self.one("reparo_txs_admitted_total", "Transactions that the mempool took.", counters.txs_admitted);
        self.one("reparo_txs_refused_total", "Transactions that the mempool refused.", counters.txs_refused);
    }

    fn network(&mut self, status: &Status, traffic: Traffic) {
        self.one("reparo_peers", "Nodes that this one is connected to.", status.peers.len());
        self.one("reparo_peers_dropped_total", "Peers dropped for a fault.", status.counters.peers_dropped);
        self.one("reparo_connections_total", "Handshakes completed.", traffic.connections);
        self.one(
            "reparo_connections_dropped_total",
            "Connections over a limit, or malformed.",
            traffic.dropped,
        );
        self.one("reparo_received_bytes_total", "Node-to-node bytes received.", traffic.bytes_received);
        self.one("reparo_sent_bytes_total", "Node-to-node bytes sent.", traffic.bytes_sent);
    }

    /// What an operator should hear of.
    fn attention(&mut self, node: &Node) {
        let StatusJson { health, proposals, .. } = StatusJson::of(node);
        let (health, unset) = (health.unwrap_or_default(), proposals.iter().filter(|open| open.vote_unset));
        self.one("reparo_healthy", "1 if no problem is grave.", u8::from(health.healthy));
        self.describe("reparo_health_problems", "What ails the node, by cause.");
        for (cause, grave) in Cause::ALL.into_iter().flat_map(|cause| [(cause, true), (cause, false)]) {
            let count =
                health.problems.iter().filter(|found| (found.code, found.grave) == (cause, grave)).count();
            self.line(format_args!(
                "reparo_health_problems{{cause=\"{}\",grave=\"{grave}\"}} {count}",
                cause.name()
            ));
        }
        self.one("reparo_votes_unset", "Open proposals on which this pool has no vote.", unset.count());
        self.describe("reparo_repair_events_total", "Events in the journal, by kind.");
        for kind in Kind::ALL {
            self.line(format_args!(
                "reparo_repair_events_total{{kind=\"{}\"}} {}",
                kind.name(),
                node.journal.count(kind)
            ));
        }
    }

    fn proposals(&mut self, view: &View) -> Result<(), StoreError> {
        let settled = view.scan(index::SETTLED_CASES, &[])?;
        let cases = || settled.iter().map(|(_, case)| case).chain(view.state().repairs().cases());
        self.describe("reparo_proposals", "Proposals on the selected chain, by status.");
        for stage in STAGES {
            let count = cases().filter(|case| case.status == stage).count();
            self.line(format_args!("reparo_proposals{{status=\"{stage}\"}} {count}"));
        }
        Ok(())
    }
}

/// `None` on a system without Linux's `/proc`.
fn resident_bytes() -> Option<u64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    let size = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
    size.trim().strip_suffix(" kB")?.parse::<u64>().ok()?.checked_mul(1024)
}
