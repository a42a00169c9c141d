//! Hands each event to the operator's webhook and command: in order, at least once, and beside the engine.

use std::{path::PathBuf, process::Stdio, time::Duration};

use anyhow::{Context, anyhow, ensure};
use reparo_files::{FileError, atomic, text};
use reparo_query::{
    Error, Node,
    events::{EventJson, with_reasons},
    health::Cause,
};
use serde_json::json;
use tokio::{io::AsyncWriteExt, process::Command, task::spawn_blocking};

/// For one try.
const TIMEOUT: Duration = Duration::from_secs(30);
/// The pause after a failure doubles from the first to the second.
const PAUSES: (Duration, Duration) = (Duration::from_millis(250), Duration::from_secs(60));

#[derive(Clone)]
enum Receiver {
    Webhook(String),
    Command(Vec<String>),
}

/// Call it before any new event can come: a receiver that is new to the config gets those from then on.
pub fn start(node: &Node) -> Result<(), FileError> {
    let notify = node.config.notify.clone().unwrap_or_default();
    let receivers = [notify.webhook.map(Receiver::Webhook), notify.command.map(Receiver::Command)];
    for receiver in receivers.into_iter().flatten() {
        let (note, last) = (receiver.note(node), node.journal.last());
        let sent = match note.exists() {
            true => text::load_json(&note).unwrap_or(0).min(last),
            false => last,
        };
        atomic::write(&note, text::to_json(&sent))?;
        tokio::spawn(receiver.serve(node.clone(), sent));
    }
    Ok(())
}

impl Receiver {
    fn name(&self) -> &'static str {
        match self {
            Self::Webhook(_) => "webhook",
            Self::Command(_) => "command",
        }
    }

    /// It holds the number of the last event that the receiver took.
    fn note(&self, node: &Node) -> PathBuf {
        node.config.data.join(format!("notified-{}", self.name()))
    }

    async fn serve(self, node: Node, sent: u64) {
        let name = self.name();
        for seq in sent.. {
            let (event, mut pause) = (node.journal.event_after(seq).await, PAUSES.0);
            while let Err(cause) = self.deliver(&node, event.clone()).await {
                let text = format!("the {name} has not taken event {}: {cause:#}", event.seq);
                let remedy = format!("mend it, or `notify.{name}` in the config; the node keeps trying");
                node.vitals.report(name, Some(Cause::NotifyFailing.mild(text, &remedy)));
                tokio::time::sleep(pause).await;
                pause = (2 * pause).min(PAUSES.1);
            }
            node.vitals.report(name, None);
            let note = self.note(&node);
            if let Ok(Err(cause)) =
                spawn_blocking(move || atomic::write(&note, text::to_json(&event.seq))).await
            {
                tracing::warn!(%cause, "after a restart the {name} will get an event again");
            }
        }
    }

    async fn deliver(&self, node: &Node, event: EventJson) -> anyhow::Result<()> {
        let events = node.read(|_, view| Ok::<_, Error>(json!(with_reasons(view, vec![event])?)));
        let mut body = events.await?[0].take();
        body["node"] = node.config.name.clone().into();
        let body = format!("{body}\n");
        match self.clone() {
            Self::Webhook(url) => spawn_blocking(move || post(&url, &body)).await?,
            Self::Command(words) => tokio::time::timeout(TIMEOUT, run(&words, &body))
                .await
                .map_err(|_| anyhow!("it ran for over {} s", TIMEOUT.as_secs()))?,
        }
    }
}

/// No error names the URL, which may hold a secret.
fn post(url: &str, body: &str) -> anyhow::Result<()> {
    let settings = ureq::Agent::config_builder().proxy(None).max_redirects(0).http_status_as_error(false);
    let agent = settings.timeout_global(Some(TIMEOUT)).build().new_agent();
    let answer =
        agent.post(url).content_type("application/json").send(body).map_err(|cause| match cause {
            ureq::Error::BadUri(_) => anyhow!("its URL is malformed"),
            cause => cause.into(),
        })?;
    ensure!(answer.status().is_success(), "it answered {}", answer.status());
    Ok(())
}

/// With no shell, and the event on standard input alone.
async fn run(words: &[String], body: &str) -> anyhow::Result<()> {
    let (program, arguments) = words.split_first().context("it is empty")?;
    let mut command = Command::new(program);
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::null()).kill_on_drop(true);
    let mut child = command.stderr(Stdio::null()).spawn().context("it does not start")?;
    if let Some(mut input) = child.stdin.take() {
        // It need not read the event, and its status has the last word.
        let _ = input.write_all(body.as_bytes()).await;
    }
    let status = child.wait().await?;
    ensure!(status.success(), "it ended with {status}");
    Ok(())
}
