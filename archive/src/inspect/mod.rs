//! Recognises a file by its contents, decodes it, and checks whatever can be checked without a chain.
//!
//! It takes a real network's files as well as ours. A report never holds a secret.

mod address;
mod block;
mod chain;
mod envelope;
mod network;
mod report;
mod script;
#[cfg(test)]
mod tests;
mod transaction;

use std::{
    fs::File,
    io::{BufRead, BufReader, Read},
    path::Path,
};

use reparo_files::{FileError, genesis, keys::Envelope, text};
use reparo_primitives::cbor::{Reader, Type};
pub use report::Report;
use serde_json::{Map, Value};

use self::{block::Tombstones, report::Findings};
use crate::{read_tombstones, tombstones_path};

/// The findings, or why the file cannot be read at all.
type Inspected = anyhow::Result<Findings>;

const UNKNOWN: &str = "this is none of the kinds that inspect reads: blocks, headers, transactions, keys, \
                       certificates, native scripts, addresses, genesis and topology files";

/// A file that cannot be read or recognised gets a failed report that says why.
pub fn inspect(path: &Path) -> Report {
    Report::new(path, file(path))
}

fn file(path: &Path) -> Inspected {
    let unreadable = |error| FileError::io(path, "read", &error);
    let mut input = BufReader::new(File::open(path).map_err(unreadable)?);
    let shape = Shape::of(input.fill_buf().map_err(unreadable)?);
    // Only a chain can outgrow memory, so only a chain is streamed.
    if shape == Some(Shape::Chain) {
        // As text, so that the report names the file at fault.
        let tombstones =
            read_tombstones(&tombstones_path(path)).map_err(|error| anyhow::anyhow!("{error}"))?;
        return chain::inspect(input, tombstones);
    }
    let mut bytes = Vec::new();
    input.take(text::MAX_FILE_BYTES + 1).read_to_end(&mut bytes).map_err(unreadable)?;
    let limit = text::MAX_FILE_BYTES >> 20;
    anyhow::ensure!(bytes.len() as u64 <= text::MAX_FILE_BYTES, "it is over {limit} MiB, and not a chain");
    match shape {
        Some(shape) => shape.inspect(&bytes),
        None => match text::decode(path, &bytes) {
            Ok(text) => typed(path, &text),
            // Saying how to save text would mislead about a binary file.
            Err(error) if bytes.trim_ascii_start().starts_with(b"{") => Err(error.into()),
            Err(_) => anyhow::bail!(UNKNOWN),
        },
    }
}

fn typed(path: &Path, text: &str) -> Inspected {
    anyhow::ensure!(!text.trim().is_empty(), "the file is empty");
    if text.contains('{') {
        return json(path, text);
    }
    let word: String = text.split_whitespace().collect();
    match hex::decode(word.trim_start_matches("0x")) {
        Ok(bytes) => address::from_bytes(&bytes)
            .or_else(|| Shape::of(&bytes).map(|shape| shape.inspect(&bytes)))
            .unwrap_or_else(|| Err(anyhow::anyhow!(UNKNOWN))),
        Err(_) => address::from_text(&word).unwrap_or_else(|| Err(anyhow::anyhow!(UNKNOWN))),
    }
}

fn json(path: &Path, text: &str) -> Inspected {
    let object: Map<String, Value> = text::parse_json(path, text)?;
    let has = |keys: &[&str]| keys.iter().any(|key| object.contains_key(*key));
    if has(&["cborHex", "description"]) {
        envelope::inspect(path, &Envelope::parse(path, text)?)
    } else if has(&["type"]) {
        script::inspect(path, text)
    } else if has(&network::GENESIS_KEYS) {
        network::inspect_genesis(path)
    } else if has(&network::TOPOLOGY_KEYS) {
        network::inspect_topology(path)
    } else if path.ends_with(genesis::POLICY) {
        network::inspect_policy(path)
    } else {
        anyhow::bail!(UNKNOWN)
    }
}

/// What the first bytes of some CBOR say that it is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Shape {
    /// `[era, block]` items.
    Chain,
    Block,
    Header,
    Transaction,
    /// From before Babbage.
    Older(&'static str),
}

impl Shape {
    fn of(bytes: &[u8]) -> Option<Self> {
        /// The header's body had this many fields from Shelley to Alonzo.
        const TPRAOS_FIELDS: u64 = 15;
        let mut reader = Reader::new(bytes);
        let fields = reader.array().ok()?.remaining();
        Some(match reader.peek().ok()? {
            Type::U8 if fields == Some(2) => Self::Chain,
            Type::Map | Type::MapIndef if fields == Some(3) => Self::Older("transaction"),
            Type::Map | Type::MapIndef => Self::Transaction,
            _ => match (reader.array().ok()?.remaining(), reader.array().map(|inner| inner.remaining())) {
                (_, Ok(Some(TPRAOS_FIELDS))) => Self::Older("block"),
                (_, Ok(_)) => Self::Block,
                (Some(TPRAOS_FIELDS), Err(_)) => Self::Older("header"),
                (_, Err(_)) => Self::Header,
            },
        })
    }

    fn inspect(self, bytes: &[u8]) -> Inspected {
        match self {
            Self::Chain => chain::inspect(bytes, Tombstones::new()),
            Self::Block => block::inspect(bytes),
            Self::Header => block::inspect_header(bytes),
            Self::Transaction => transaction::inspect(bytes),
            Self::Older(what) => {
                anyhow::bail!("this {what} is from an older era; inspect reads Babbage and Conway")
            }
        }
    }
}
