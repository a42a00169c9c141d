//! The node's own code against data that other projects published.

mod files;
mod keys;
mod ledger;
mod plutus;
mod praos;
mod redaction;
mod socket;
