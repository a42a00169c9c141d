//! Looking at a devnet, and stopping, starting and partitioning its pools.

use std::path::Path;

use reparo_chain::printable;
use reparo_query::StatusJson;
use reparo_testnet::devnet::{Folder, NodeStatus, Status};

use crate::cli::output::{Format, say, table};

pub fn status(path: &Path, format: Format) -> anyhow::Result<()> {
    format.report(&Folder::open(path)?.status()?, |Status { running, nodes }| {
        let mut lines =
            vec![table(["pool", "state", ">epoch", ">block", ">peers", "api"], nodes.iter().map(row))];
        for node in nodes {
            let problems = answer(node).and_then(|status| status.health).unwrap_or_default().problems;
            lines.extend(
                (problems.iter().map(|problem| format!("{}; {}", problem.text, problem.remedy)))
                    .chain(node.failure.clone())
                    .map(|problem| printable(&format!("{}: {problem}", node.node.name))),
            );
        }
        lines.extend((!running).then(|| "The devnet is stopped; `reparo devnet up` resumes it.".into()));
        lines.join("\n")
    })
}

fn answer(node: &NodeStatus) -> Option<StatusJson> {
    serde_json::from_value(node.status.clone()?).ok()
}

fn row(node: &NodeStatus) -> [String; 6] {
    let answer = answer(node);
    let state = match (&answer, node.node.pid) {
        (Some(status), _) if status.synced => "in sync",
        (Some(_), _) => "not in sync",
        (None, _) if node.failure.is_some() => "failed",
        (None, Some(_)) => "not answering",
        (None, None) => "stopped",
    };
    let [epoch, block, peers] = answer.map_or(["-"; 3].map(String::from), |status| {
        [status.epoch.to_string(), status.tip.height.to_string(), status.peers.to_string()]
    });
    [node.node.name.clone(), state.into(), epoch, block, peers, node.node.api.clone()]
}

pub fn down(path: &Path) -> anyhow::Result<()> {
    say(if Folder::open(path)?.down()? { "Stopped the devnet." } else { "The devnet was not running." });
    Ok(())
}

pub fn reset(path: &Path) -> anyhow::Result<()> {
    Folder::reset(path)?;
    say(format_args!("Deleted the devnet in {}.", path.display()));
    Ok(())
}

pub fn stop(path: &Path, pool: &str) -> anyhow::Result<()> {
    Folder::open(path)?.stop_pool(pool)?;
    say(format_args!("Stopped {pool}."));
    Ok(())
}

pub fn start(path: &Path, pool: &str) -> anyhow::Result<()> {
    Folder::open(path)?.start_pool(pool)?;
    say(format_args!("Started {pool}."));
    Ok(())
}

pub fn partition(path: &Path, side: &[String]) -> anyhow::Result<()> {
    let folder = Folder::open(path)?;
    let [side, rest] = reparo_client::partition(&folder, side)?;
    if side.is_empty() {
        say("Healed: the pools accept each other again.");
    } else {
        let ([side, rest], k) = (
            [side, rest].map(|names| Vec::from_iter(names).join(", ")),
            folder.genesis()?.globals.security_param,
        );
        say(format_args!(
            "Cut {side} off from {rest}. `reparo devnet heal` mends it by itself until both sides have forged over {k} blocks."
        ));
    }
    Ok(())
}
