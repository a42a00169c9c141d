//! Every event so far: in memory, and as one JSON object a line in the data folder.

use std::{
    fs::{self, File},
    io::{self, ErrorKind},
    os::unix::fs::FileExt,
    path::{Path, PathBuf},
    sync::{Mutex, PoisonError},
};

use reparo_files::{FileError, atomic};
use reparo_primitives::Slot;
use serde::{Deserialize, Serialize};
use tokio::sync::watch;

use super::{EventJson, Kind};

const FILE: &str = "events.jsonl";
const VERSION: u32 = 1;
const PAGE: usize = 100;

/// The first line.
#[derive(Serialize, Deserialize)]
struct Heading {
    version: u32,
    since: Slot,
}

pub struct Journal {
    path: PathBuf,
    /// When it began. What was settled by then is history, not news.
    pub(crate) since: Slot,
    /// How many bytes of the file are whole lines.
    length: Mutex<u64>,
    events: watch::Sender<Vec<EventJson>>,
}

impl Journal {
    /// It ends before the first line that cannot be read. The chain has the facts, so they are told again.
    pub fn open(data: &Path, now: Slot) -> Result<Self, FileError> {
        let path = data.join(FILE);
        let bytes = match fs::read(&path) {
            Err(cause) if cause.kind() == ErrorKind::NotFound => Vec::new(),
            read => read.map_err(|cause| FileError::io(&path, "read", &cause))?,
        };
        let mut lines = bytes.split_inclusive(|byte| *byte == b'\n').take_while(|line| line.ends_with(b"\n"));
        let first = lines.next().unwrap_or_default();
        let (mut events, mut length) = (Vec::<EventJson>::new(), first.len());
        let since = match serde_json::from_slice(first) {
            Ok(Heading { version: VERSION, since }) => since,
            Ok(_) => {
                return Err(FileError::new(&path, "a newer reparo wrote it; use that one, or delete it"));
            }
            Err(_) => {
                atomic::write(&path, line(&Heading { version: VERSION, since: now }))?;
                return Self::open(data, now);
            }
        };
        for line in lines {
            match serde_json::from_slice::<EventJson>(line) {
                Ok(event) if event.seq == events.len() as u64 + 1 => events.push(event),
                _ => break,
            }
            length += line.len();
        }
        if length < bytes.len() {
            tracing::warn!(
                kept = events.len(),
                "{FILE} is damaged; what still holds of its later events is told again"
            );
        }
        Ok(Self { path, since, length: Mutex::new(length as u64), events: watch::Sender::new(events) })
    }

    /// Numbers the event. Nobody hears of it before it is on disk.
    pub(crate) fn append(&self, event: EventJson) -> Result<EventJson, FileError> {
        let mut length = self.length.lock().unwrap_or_else(PoisonError::into_inner);
        let event = EventJson { seq: self.last() + 1, reason: None, ..event };
        let line = line(&event);
        let write = || -> io::Result<()> {
            let file = File::options().write(true).open(&self.path)?;
            file.set_len(*length)?;
            file.write_all_at(line.as_bytes(), *length)?;
            file.sync_data()
        };
        write().map_err(|cause| FileError::io(&self.path, "write", &cause))?;
        *length += line.len() as u64;
        self.events.send_modify(|events| events.push(event.clone()));
        Ok(event)
    }

    /// The number of the last event, or 0.
    pub fn last(&self) -> u64 {
        self.events.borrow().len() as u64
    }

    /// The first 100 after the one with that number, or else the latest 100.
    pub fn page(&self, after: Option<u64>) -> Vec<EventJson> {
        let events = self.events.borrow();
        let skipped = after.map_or(events.len().saturating_sub(PAGE), |seq| seq as usize);
        events.iter().skip(skipped).take(PAGE).cloned().collect()
    }

    /// Waits until there is one.
    pub async fn event_after(&self, seq: u64) -> EventJson {
        let mut events = self.events.subscribe();
        let events = events.wait_for(|events| events.len() as u64 > seq).await;
        events.expect("the sender is our own")[seq as usize].clone()
    }

    pub fn count(&self, kind: Kind) -> usize {
        self.events.borrow().iter().filter(|event| event.kind == kind).count()
    }

    pub(crate) fn all(&self) -> Vec<EventJson> {
        self.events.borrow().clone()
    }
}

fn line(value: &impl Serialize) -> String {
    serde_json::to_string(value).expect("it is text and numbers") + "\n"
}

#[cfg(test)]
mod tests {
    use reparo_governance::Status;
    use reparo_primitives::Hash;

    use super::*;

    #[test]
    fn a_line_that_a_crash_cut_short_is_written_over() {
        let data = tempfile::tempdir().unwrap();
        let reopened = || Journal::open(data.path(), Slot(7)).unwrap();
        let event = EventJson::new(Kind::Proposed, Hash([1; 32]), Status::Pending);
        let journal = Journal::open(data.path(), Slot(5)).unwrap();
        let told = [(); 2].map(|()| journal.append(event.clone()).unwrap());
        assert_eq!((reopened().all(), reopened().since), (told.to_vec(), Slot(5)));

        let bytes = fs::read(&journal.path).unwrap();
        fs::write(&journal.path, &bytes[..bytes.len() - 9]).unwrap();
        assert_eq!(reopened().append(event).unwrap(), told[1]);
        assert_eq!(fs::read(&journal.path).unwrap(), bytes);
        fs::write(&journal.path, "nonsense").unwrap();
        assert_eq!((reopened().last(), reopened().since), (0, Slot(7)));
    }
}
