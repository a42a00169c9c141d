//! The commands that only print: the dashboard's link, reports on files, and completions.

use std::path::PathBuf;

use anyhow::ensure;
use clap::CommandFactory;
use clap_complete::Shell;
use reparo_archive::inspect::{Report, inspect};
use reparo_files::{config::TOKEN_FILE, text};
use reparo_query::StatusJson;
use serde_json::json;

use crate::cli::{
    Cli,
    client::NodeChoice,
    output::{Format, say},
};

/// The token is in the fragment, which a browser sends to no server.
pub fn dashboard(node: &NodeChoice, format: Format) -> anyhow::Result<()> {
    let client = node.connect()?;
    // A stopped node's port may be another program's by now, whose page would get the token.
    let (StatusJson { name, .. }, expected) = (client.get("/reparo/v1/status")?, &client.config.name);
    ensure!(name == *expected, "{name} answers at {}, not {expected}; check `listen.api`", client.url);
    let token = text::read(&client.config.data.join(TOKEN_FILE))?;
    let url = format!("{}/#token={}", client.url, token.trim());
    format.report(&json!({ "url": url }), |_| url.clone())
}

pub fn inspect_files(files: &[PathBuf], format: Format) -> anyhow::Result<()> {
    let reports: Vec<Report> = files.iter().map(|path| inspect(path)).collect();
    let failed = reports.iter().filter(|report| !report.ok).count();
    let describe = |_: &_| reports.iter().map(Report::to_string).collect::<Vec<_>>().join("\n\n");
    format.report(&json!({ "ok": failed == 0, "files": reports }), describe)?;
    ensure!(failed == 0, "{failed} of {} file(s) failed", files.len());
    Ok(())
}

pub fn completions(shell: Shell) -> anyhow::Result<()> {
    // Through a buffer, as the generator panics on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "reparo", &mut script);
    say(String::from_utf8(script)?);
    Ok(())
}
