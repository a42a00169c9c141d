//! Whether the disk still takes writes, and has room. A block that it refuses stops the node, so this comes first.

use std::{fs::File, io, os::unix::fs::FileExt, time::Duration};

use reparo_files::{config::Config, now};
use reparo_query::{
    Node,
    health::{Cause, Problem},
};

/// In the data folder.
const PROBE: &str = "disk-probe";
const PACE: Duration = Duration::from_secs(5);
const PATIENCE: Duration = Duration::from_secs(30);
const REMEDY: &str = "free some space, or check the disk and the data folder's permissions";

pub async fn watch(node: Node) {
    loop {
        let config = node.config.clone();
        let mut probe = tokio::task::spawn_blocking(move || {
            check(&config).unwrap_or_else(|cause| {
                Some(Cause::DiskFailing.grave(format!("a write to the data folder failed: {cause}"), REMEDY))
            })
        });
        let found = match tokio::time::timeout(PATIENCE, &mut probe).await {
            Ok(found) => found,
            Err(_) => {
                let text = format!("a write to the data folder has taken over {} s", PATIENCE.as_secs());
                node.vitals.report("disk", Some(Cause::DiskFailing.grave(text, REMEDY)));
                probe.await
            }
        };
        node.vitals.report("disk", found.ok().flatten());
        tokio::time::sleep(PACE).await;
    }
}

fn check(config: &Config) -> io::Result<Option<Problem>> {
    let file = File::options().write(true).create(true).truncate(false).open(config.data.join(PROBE))?;
    file.write_all_at(&now().0.to_le_bytes(), 0)?;
    file.sync_data()?;
    let disk = rustix::fs::statvfs(&config.data)?;
    let free = disk.f_bavail.saturating_mul(disk.f_frsize);
    let text = format!("the data folder's disk has only {} MiB left", free >> 20);
    let least = config.limits.min_free_bytes.unwrap_or(256 << 20);
    Ok((free < least).then(|| Cause::DiskFailing.mild(text, "free some space")))
}
