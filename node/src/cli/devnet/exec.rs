//! `devnet exec`: one command against a scratch devnet.

use std::{ffi::OsString, process};

use anyhow::Context;
use reparo_testnet::devnet::{Launcher, Profile};

use super::{
    shape::{Listening, Shape},
    up::warning,
};
use crate::cli::output::note;

#[derive(clap::Args)]
pub struct Exec {
    #[command(flatten)]
    shape: Shape,
    #[command(flatten)]
    listening: Listening,
    /// The command and its arguments
    #[arg(last = true, required = true, value_name = "COMMAND")]
    command: Vec<OsString>,
}

impl Exec {
    pub fn run(self) -> anyhow::Result<()> {
        let scratch =
            tempfile::Builder::new().prefix("reparo-").tempdir().context("cannot make a scratch folder")?;
        let mut options = self.listening.apply(self.shape.options(scratch.path().join("devnet"))?);
        options.profile.get_or_insert(Profile::named("instant")?);
        options.port.get_or_insert(0);
        let launcher = Launcher::start(&options)?;
        warning(&launcher).into_iter().for_each(note);
        let status = launcher.exec(process::Command::new(&self.command[0]).args(&self.command[1..]), note);
        drop((launcher, scratch));
        match status {
            Ok(status) => process::exit(status),
            Err(cause) => Err(cause.context(format!("cannot run {}", self.command[0].display()))),
        }
    }
}
