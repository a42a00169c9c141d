//! Keeps what Blockfrost, Ogmios and Kupo answer, for `clients/schemas.js` to hold to their schemas.

use std::{env, fs::File, io::Write, path::Path, sync::Mutex};

use serde_json::Value;

/// Does nothing unless `$REPARO_ANSWERS` names a folder.
pub fn note(answer: Value) {
    static TURN: Mutex<()> = Mutex::new(());
    let Some(folder) = env::var_os("REPARO_ANSWERS") else { return };
    let _turn = TURN.lock();
    let file = File::options().create(true).append(true).open(Path::new(&folder).join("system.jsonl"));
    file.and_then(|mut file| file.write_all(format!("{answer}\n").as_bytes()))
        .expect("the folder is writable");
}
