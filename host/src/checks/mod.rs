//! The checks of a node's health that need its keys, its disk or its peers' times, and their log.

mod disk;
mod keys;

use std::time::Duration;

pub use keys::CheckedKeys;
use reparo_query::{
    Node,
    health::{HealthJson, Problem},
};

/// A node that has just started has this long to find its peers before the log says that it has none.
const LOG_PACE: Duration = Duration::from_secs(3);

pub fn start(node: &Node) {
    tokio::spawn(disk::watch(node.clone()));
    tokio::spawn(log_changes(node.clone()));
}

async fn log_changes(node: Node) {
    let mut logged = Vec::<Problem>::new();
    loop {
        tokio::time::sleep(LOG_PACE).await;
        let problems = HealthJson::of(&node).problems;
        let is_in = |problem: &Problem, others: &[Problem]| {
            others.iter().any(|other| (other.code, other.grave) == (problem.code, problem.grave))
        };
        for new in problems.iter().filter(|problem| !is_in(problem, &logged)) {
            tracing::warn!(problem = new.code.name(), "{}; {}", new.text, new.remedy);
        }
        for old in logged.iter().filter(|problem| !is_in(problem, &problems)) {
            tracing::info!(problem = old.code.name(), "a problem has cleared");
        }
        logged = problems;
    }
}
