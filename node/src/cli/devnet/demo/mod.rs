//! `devnet up --demo`: one repair from start to end. Every figure that it prints comes from the running nodes.

mod narration;
mod story;

use anyhow::{bail, ensure};
use reparo_testnet::devnet::{Folder, Launcher, Options, Profile};
use story::Story;

/// Without a folder of the user's choice it uses a scratch one, and free ports, so it disturbs no other devnet.
pub fn run(mut options: Options, keep_folder: bool) -> anyhow::Result<()> {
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
    match Story::new(&launcher)?.tell(keep_folder) {
        Err(_) if !launcher.folder().is_running() => bail!("the demo was stopped before its end"),
        outcome => outcome,
    }
}
