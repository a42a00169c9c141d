//! A program that uses every public item of the five public crates of 0.1. It need only compile.
//!
//! An error here is a break. Restore the item, and add a new one beside it.

#![allow(unused, deprecated, clippy::all)]

include!("primitives.rs");
include!("plutus.rs");
include!("ledger.rs");
include!("consensus.rs");
include!("governance.rs");

fn main() {}
