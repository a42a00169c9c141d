//! `devnet up --demo`: one repair from start to end. Every figure that it prints comes from the running nodes.

mod narration;
mod stage;
mod stuck;
mod theft;

use anyhow::{bail, ensure};
use reparo_testnet::devnet::{Folder, Launcher, Options, Profile};
use stage::Stage;

use crate::cli::output::say;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Story {
    /// Coins that are stuck in a script go back to their owner
    Stuck,
    /// A thief who keeps moving the coins is frozen, and the victim is repaid
    Theft,
}

/// Without a folder of the user's choice it uses a scratch one, and free ports, so it disturbs no other devnet.
pub fn run(story: Story, mut options: Options, keep_folder: bool) -> anyhow::Result<()> {
    let scratch =
        (!keep_folder).then(|| tempfile::Builder::new().prefix("reparo-demo-").tempdir()).transpose()?;
    if let Some(scratch) = &scratch {
        (options.folder, options.port) = (scratch.path().join("devnet"), options.port.or(Some(0)));
    }
    if Folder::open(&options.folder).is_ok() {
        bail!(
            "the demo starts from genesis, and {} holds a devnet already; name another --dir, or none",
            options.folder.display()
        );
    }
    ensure!(
        options.stakes.as_ref().is_none_or(|stakes| stakes.len() >= 3),
        "the demo needs three pools; give --stake three shares or more"
    );
    options.profile.get_or_insert_with(Profile::fast);

    let launcher = Launcher::start(&options)?;
    let stage = Stage::new(&launcher)?;
    let told = stage.introduce().and_then(|()| match story {
        Story::Stuck => stuck::tell(&stage),
        Story::Theft => theft::tell(&stage),
    });
    ensure!(told.is_ok() || launcher.folder().is_running(), "the demo was stopped before its end");
    told?;
    say(match keep_folder {
        true => {
            format!("Resume this chain with `reparo devnet up --dir {}`.", launcher.folder().path().display())
        }
        false => "Run a testnet of your own with `reparo devnet up`.".into(),
    });
    Ok(())
}
