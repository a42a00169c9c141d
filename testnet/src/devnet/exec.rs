//! Running a user's command beside a devnet.

use std::{os::unix::process::ExitStatusExt, process::Command, thread};

use anyhow::Context;
use reparo_files::{
    config::{Config, TOKEN_FILE},
    text,
};
use rustix::process::{Pid, Signal, kill_process};

use super::{FOLDER_VARIABLE, Launcher, control::POLL};

/// A shell's exit status for a command that a signal ended, less the signal.
const SIGNALLED: i32 = 128;

impl Launcher {
    /// Returns the command's exit status. If the devnet is stopped first, the command is told to stop too.
    pub fn exec(&self, command: &mut Command, mut tell: impl FnMut(String)) -> anyhow::Result<i32> {
        let node = self.summary().nodes.first().context("the devnet has no pool")?;
        let token = text::read(&Config::load(&self.folder().config_path(0))?.data.join(TOKEN_FILE))?;
        let mut child = command
            .env(FOLDER_VARIABLE, self.folder().path())
            .env("REPARO_URL", &node.api)
            .env("REPARO_TOKEN", token.trim())
            .env("BLOCKFROST_URL", format!("{}/api/v0", node.api))
            .envs(node.ogmios.iter().map(|url| ("OGMIOS_URL", url)))
            .envs(node.kupo.iter().map(|url| ("KUPO_URL", url)))
            .env("CARDANO_NODE_SOCKET_PATH", &node.socket)
            .env("CARDANO_NODE_NETWORK_ID", self.summary().network_magic.to_string())
            .spawn()?;
        let mut is_told = false;
        loop {
            if let Some(status) = child.try_wait()? {
                return Ok(status.code().unwrap_or(SIGNALLED + status.signal().unwrap_or(0)));
            }
            if self.is_stopping() && !std::mem::replace(&mut is_told, true) {
                kill_process(Pid::from_child(&child), Signal::TERM)?;
            }
            self.notices_so_far().for_each(&mut tell);
            thread::sleep(POLL);
        }
    }
}
