//! Looks at nodes from outside: their processes, folders, logs and tips.

use std::{
    fs,
    path::{Path, PathBuf},
};

use reparo_chain::{Block, ChainRules};
use reparo_store::DataFolder;
use reparo_tests::devnet::files_under;
use reparo_tests::{
    devnet::{Api, Devnet},
    process::{wait_for, wait_until},
};

/// The folder of the pool at `index`, which holds its `node.log` and its `data`.
pub fn pool_folder(devnet: &Devnet, index: usize) -> PathBuf {
    devnet.folder().join(format!("pool{}", index + 1))
}

pub fn pid(devnet: &Devnet, index: usize) -> u32 {
    wait_for("the pool's process", || devnet.summary().nodes[index].pid)
}

/// A field of `/proc/PID/status`, up to its first space.
fn process_status(pid: u32, field: &str) -> Option<String> {
    let status = fs::read_to_string(format!("/proc/{pid}/status")).ok()?;
    let value = status.lines().find_map(|line| line.strip_prefix(field)?.strip_prefix(':'))?;
    value.split_whitespace().next().map(String::from)
}

/// Whether its last thread is gone, be it reaped or not.
pub fn has_ended(pid: u32) -> bool {
    process_status(pid, "State").is_none_or(|state| state == "Z")
        && process_status(pid, "Threads").is_none_or(|threads| threads == "1")
}

pub fn is_suspended(pid: u32) -> bool {
    process_status(pid, "State").is_some_and(|state| state == "T")
}

/// `VmRSS` is what is resident now, and `VmHWM` the most that ever was.
pub fn memory_mib(pid: u32, field: &str) -> u64 {
    process_status(pid, field).expect("the process runs").parse::<u64>().unwrap() / 1024
}

pub fn open_files(pid: u32) -> u64 {
    fs::read_dir(format!("/proc/{pid}/fd")).expect("the process runs").count() as u64
}

/// The log in a node's folder.
pub fn log(node: &Path) -> String {
    fs::read_to_string(node.join("node.log")).unwrap_or_default()
}

#[track_caller]
pub fn await_log(node: &Path, words: &str) {
    wait_until(&format!("{words:?} in the log of {}", node.display()), || log(node).contains(words));
}

/// The height and slot of each block that a log tells of forging.
pub fn forged(log: &str) -> Vec<(u64, u64)> {
    let field = |line: &str, name| line.split(' ').find_map(|word| word.strip_prefix(name)?.parse().ok());
    let lines = log.lines().filter(|line| line.contains("forged a block"));
    lines.filter_map(|line| field(line, "height=").zip(field(line, "slot="))).collect()
}

/// Makes `to` a copy of `from`, whatever it held.
pub fn copy_folder(from: &Path, to: &Path) {
    let _ = fs::remove_dir_all(to);
    for file in files_under(from) {
        let copy = to.join(file.strip_prefix(from).unwrap());
        fs::create_dir_all(copy.parent().unwrap()).unwrap();
        fs::copy(file, copy).unwrap();
    }
}

/// The files that hold `text`, as it is or in hex.
pub fn traces_of(text: &str, folder: &Path) -> Vec<PathBuf> {
    let holds = |file: &PathBuf| {
        let bytes = fs::read(file).unwrap();
        let contents = String::from_utf8_lossy(&bytes);
        contents.contains(text) || contents.contains(&hex::encode(text))
    };
    files_under(folder).into_iter().filter(holds).collect()
}

/// The chain in a stopped node's `data` folder.
pub fn stored_chain(data: &Path, rules: &ChainRules) -> Vec<Block> {
    let stored = DataFolder::at(data).scan(rules).unwrap();
    stored.map(|block| Block::from_stored(block.unwrap()).unwrap()).collect()
}

/// Waits until all are in sync on one tip that is `blocks` past the highest now, and returns its height.
#[track_caller]
pub fn grow_together(apis: &[Api], blocks: u64) -> u64 {
    let goal = apis.iter().map(Api::height).max().unwrap() + blocks;
    wait_for("all nodes to share a later tip", || {
        let statuses: Vec<_> = apis.iter().map(Api::status).collect();
        let tip = &statuses[0]["tip"];
        let agreed = statuses.iter().all(|status| status["tip"] == *tip && status["synced"] == true);
        tip["height"].as_u64().filter(|height| agreed && *height >= goal)
    })
}
