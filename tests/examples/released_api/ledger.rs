// Every public item of reparo-ledger, written by tests/release/pin_api.py. Never edit it.
const _: () = { use reparo_ledger::Account; };
const _: () = { fn f(x: &reparo_ledger::Account) { match x { reparo_ledger::Account { rewards: f0, deposit: f1, pool: f2, drep: f3 } => { let _: reparo_primitives::Lovelace = *f0; let _: reparo_primitives::Lovelace = *f1; let _: std::option::Option<reparo_primitives::PoolId> = *f2; let _: std::option::Option<reparo_ledger::DRep> = *f3; } } } };
const _: () = { fn f(x: reparo_ledger::Account) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::Account) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::Account) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::Account) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Account) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Account) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::Account) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::Account) -> impl std::marker::Copy { x } };
const _: () = { fn f(x: reparo_ledger::Account) -> impl std::default::Default { x } };
const _: () = { fn f(x: reparo_ledger::Account) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::Account) -> impl std::cmp::Eq { x } };
const _: () = { fn f<Ctx>(x: reparo_ledger::Account) -> impl minicbor::encode::Encode<Ctx> { x } };
const _: () = { fn f<'bytes, Ctx>(x: reparo_ledger::Account) -> impl minicbor::decode::Decode<'bytes, Ctx> { x } };
const _: () = { use reparo_ledger::Address; };
const _: () = { fn f(x: &reparo_ledger::Address) { match x { reparo_ledger::Address { .. } => { } } } };
const _: () = { fn f(a0: reparo_ledger::Network, a1: reparo_ledger::Credential, a2: std::option::Option<reparo_ledger::Credential>) -> reparo_ledger::Address { <reparo_ledger::Address>::new(a0, a1, a2) } };
const _: () = { fn f(a0: &[u8]) -> std::result::Result<reparo_ledger::Address, reparo_ledger::AddressError> { <reparo_ledger::Address>::from_bytes(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Address) -> &'this [u8] { <reparo_ledger::Address>::as_bytes(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Address) -> bool { <reparo_ledger::Address>::is_byron(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Address) -> reparo_ledger::Network { <reparo_ledger::Address>::network(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Address) -> std::option::Option<reparo_ledger::Credential> { <reparo_ledger::Address>::payment(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Address) -> std::option::Option<reparo_ledger::Credential> { <reparo_ledger::Address>::stake(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Address) -> std::option::Option<reparo_ledger::StakePointer> { <reparo_ledger::Address>::pointer(a0) } };
const _: () = { fn f(x: reparo_ledger::Address) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::Address) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::Address) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::Address) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Address) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Address) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::Address) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::Address) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_ledger::Address) -> impl std::cmp::PartialOrd { x } };
const _: () = { fn f(x: reparo_ledger::Address) -> impl std::cmp::Ord { x } };
const _: () = { fn f(x: reparo_ledger::Address) -> impl std::hash::Hash { x } };
const _: () = { fn f(x: reparo_ledger::Address) -> impl std::fmt::Display { x } };
const _: () = { fn f(x: reparo_ledger::Address) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::Address) -> impl std::str::FromStr<Err = reparo_ledger::AddressError> { x } };
const _: () = { fn f(x: reparo_ledger::Address) -> impl serde::Serialize { x } };
const _: () = { fn f<'de>(x: reparo_ledger::Address) -> impl serde::Deserialize<'de> { x } };
const _: () = { fn f<C>(x: reparo_ledger::Address) -> impl minicbor::encode::Encode<C> { x } };
const _: () = { fn f<'b, C>(x: reparo_ledger::Address) -> impl minicbor::decode::Decode<'b, C> { x } };
const _: () = { use reparo_ledger::AddressError; };
const _: () = { fn f(x: &reparo_ledger::AddressError) { match x { 
    reparo_ledger::AddressError::Text => {}
    reparo_ledger::AddressError::Prefix { expected: f0 } => { let _: std::string::String = *f0; }
    reparo_ledger::AddressError::NotPayment => {}
    reparo_ledger::AddressError::NotReward => {}
    reparo_ledger::AddressError::Malformed => {}
    reparo_ledger::AddressError::Byron(f0) => { let _: std::string::String = *f0; } } } };
const _: () = { fn f(x: reparo_ledger::AddressError) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::AddressError) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::AddressError) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::AddressError) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::AddressError) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::AddressError) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::AddressError) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::AddressError) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::AddressError) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_ledger::AddressError) -> impl std::error::Error { x } };
const _: () = { fn f(x: reparo_ledger::AddressError) -> impl std::fmt::Display { x } };
const _: () = { use reparo_ledger::Anchor; };
const _: () = { fn f(x: &reparo_ledger::Anchor) { match x { reparo_ledger::Anchor { url: f0, hash: f1 } => { let _: std::string::String = *f0; let _: reparo_primitives::Hash32 = *f1; } } } };
const _: () = { fn f(x: reparo_ledger::Anchor) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::Anchor) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::Anchor) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::Anchor) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Anchor) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Anchor) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::Anchor) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::Anchor) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::Anchor) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_ledger::Anchor) -> impl std::cmp::PartialOrd { x } };
const _: () = { fn f(x: reparo_ledger::Anchor) -> impl std::cmp::Ord { x } };
const _: () = { use reparo_ledger::AssetId; };
const _: () = { fn f(x: &reparo_ledger::AssetId) { match x { reparo_ledger::AssetId { policy: f0, name: f1 } => { let _: reparo_primitives::Hash28 = *f0; let _: reparo_ledger::AssetName = *f1; } } } };
const _: () = { fn f(x: reparo_ledger::AssetId) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::AssetId) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::AssetId) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::AssetId) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::AssetId) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::AssetId) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::AssetId) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::AssetId) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::AssetId) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_ledger::AssetId) -> impl std::cmp::PartialOrd { x } };
const _: () = { fn f(x: reparo_ledger::AssetId) -> impl std::cmp::Ord { x } };
const _: () = { fn f(x: reparo_ledger::AssetId) -> impl std::hash::Hash { x } };
const _: () = { fn f(x: reparo_ledger::AssetId) -> impl std::fmt::Display { x } };
const _: () = { use reparo_ledger::AssetName; };
const _: () = { fn f(x: &reparo_ledger::AssetName) { match x { reparo_ledger::AssetName { .. } => { } } } };
const _: () = { fn f(a0: &[u8]) -> std::option::Option<reparo_ledger::AssetName> { <reparo_ledger::AssetName>::new(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::AssetName) -> &'this [u8] { <reparo_ledger::AssetName>::as_bytes(a0) } };
const _: () = { fn f(x: reparo_ledger::AssetName) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::AssetName) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::AssetName) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::AssetName) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::AssetName) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::AssetName) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::AssetName) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::AssetName) -> impl std::default::Default { x } };
const _: () = { fn f(x: reparo_ledger::AssetName) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::AssetName) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_ledger::AssetName) -> impl std::cmp::PartialOrd { x } };
const _: () = { fn f(x: reparo_ledger::AssetName) -> impl std::cmp::Ord { x } };
const _: () = { fn f(x: reparo_ledger::AssetName) -> impl std::hash::Hash { x } };
const _: () = { use reparo_ledger::Aux; };
const _: () = { fn f(x: &reparo_ledger::Aux) { match x { 
    reparo_ledger::Aux::Absent => {}
    reparo_ledger::Aux::Present(f0) => { let _: std::boxed::Box<reparo_ledger::AuxData> = *f0; }
    reparo_ledger::Aux::Erased => {} } } };
const _: () = { fn f(x: reparo_ledger::Aux) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::Aux) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::Aux) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::Aux) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Aux) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Aux) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::Aux) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::Aux) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::Aux) -> impl std::cmp::Eq { x } };
const _: () = { use reparo_ledger::AuxData; };
const _: () = { fn f(x: &reparo_ledger::AuxData) { match x { reparo_ledger::AuxData { .. } => { } } } };
const _: () = { fn f(a0: std::collections::BTreeMap<u64, reparo_ledger::Metadatum>) -> reparo_ledger::AuxData { <reparo_ledger::AuxData>::new(a0) } };
const _: () = { fn f(a0: &str) -> reparo_ledger::AuxData { <reparo_ledger::AuxData>::message(a0) } };
const _: () = { fn f(a0: &[u8]) -> std::result::Result<reparo_ledger::AuxData, reparo_primitives::cbor::DecodeError> { <reparo_ledger::AuxData>::decode(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::AuxData) -> &'this std::collections::BTreeMap<u64, reparo_ledger::Metadatum> { <reparo_ledger::AuxData>::metadata(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::AuxData) -> &'this [reparo_ledger::Script] { <reparo_ledger::AuxData>::scripts(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::AuxData) -> &'this [u8] { <reparo_ledger::AuxData>::cbor(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::AuxData) -> reparo_primitives::Hash32 { <reparo_ledger::AuxData>::hash(a0) } };
const _: () = { fn f(x: reparo_ledger::AuxData) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::AuxData) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::AuxData) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::AuxData) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::AuxData) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::AuxData) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::AuxData) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::AuxData) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::AuxData) -> impl std::cmp::Eq { x } };
const _: () = { use reparo_ledger::BlockBody; };
const _: () = { fn f<'b>(x: &reparo_ledger::BlockBody<'b>) { match x { reparo_ledger::BlockBody { .. } => { } } } };
const _: () = { fn f<'b>(a0: &'b [u8]) -> std::result::Result<reparo_ledger::BlockBody<'b>, reparo_primitives::cbor::DecodeError> { <reparo_ledger::BlockBody<'b>>::split(a0) } };
const _: () = { fn f<'b>(a0: &mut reparo_primitives::cbor::Reader<'b>) -> std::result::Result<reparo_ledger::BlockBody<'b>, reparo_primitives::cbor::DecodeError> { <reparo_ledger::BlockBody<'b>>::read(a0) } };
const _: () = { fn f<'b, 't>(a0: impl std::iter::IntoIterator<Item = &'t reparo_ledger::Tx>) -> std::vec::Vec<u8> { <reparo_ledger::BlockBody<'b>>::assemble(a0) } };
const _: () = { fn f<'this, 'b>(a0: &'this reparo_ledger::BlockBody<'b>) -> &'this [reparo_ledger::RawTx<'b>] { <reparo_ledger::BlockBody<'b>>::txs(a0) } };
const _: () = { fn f<'this, 'b>(a0: &'this reparo_ledger::BlockBody<'b>) -> u64 { <reparo_ledger::BlockBody<'b>>::size(a0) } };
const _: () = { fn f<'this, 'b>(a0: &'this reparo_ledger::BlockBody<'b>) -> reparo_ledger::BodyHashes { <reparo_ledger::BlockBody<'b>>::hashes(a0) } };
const _: () = { fn f<'this, 'b>(a0: &'this reparo_ledger::BlockBody<'b>) -> reparo_primitives::Hash32 { <reparo_ledger::BlockBody<'b>>::hash(a0) } };
const _: () = { fn f<'this, 'b>(a0: &'this reparo_ledger::BlockBody<'b>, a1: impl std::ops::Fn(usize) -> bool) -> std::vec::Vec<u8> { <reparo_ledger::BlockBody<'b>>::without_aux(a0, a1) } };
const _: () = { fn f<'b>(x: reparo_ledger::BlockBody<'b>) -> impl std::marker::Send { x } };
const _: () = { fn f<'b>(x: reparo_ledger::BlockBody<'b>) -> impl std::marker::Sync { x } };
const _: () = { fn f<'b>(x: reparo_ledger::BlockBody<'b>) -> impl std::marker::Unpin { x } };
const _: () = { fn f<'b>(x: reparo_ledger::BlockBody<'b>) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f<'b>(x: reparo_ledger::BlockBody<'b>) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f<'b>(x: reparo_ledger::BlockBody<'b>) -> impl std::fmt::Debug { x } };
const _: () = { fn f<'b>(x: reparo_ledger::BlockBody<'b>) -> impl std::clone::Clone { x } };
const _: () = { use reparo_ledger::BlockError; };
const _: () = { fn f(x: &reparo_ledger::BlockError) { match x { 
    reparo_ledger::BlockError::TooManyExUnits { declared: f0, max: f1 } => { let _: reparo_ledger::ExUnits = *f0; let _: reparo_ledger::ExUnits = *f1; }
    reparo_ledger::BlockError::RefScriptsTooBig { size: f0, max: f1 } => { let _: u64 = *f0; let _: u64 = *f1; }
    reparo_ledger::BlockError::TooManyTxs { max: f0 } => { let _: u64 = *f0; }
    _ => {} } } };
const _: () = { fn f(x: reparo_ledger::BlockError) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::BlockError) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::BlockError) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::BlockError) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::BlockError) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::BlockError) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::BlockError) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::BlockError) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::BlockError) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_ledger::BlockError) -> impl std::error::Error { x } };
const _: () = { fn f(x: reparo_ledger::BlockError) -> impl std::fmt::Display { x } };
const _: () = { use reparo_ledger::BlockUsage; };
const _: () = { fn f(x: &reparo_ledger::BlockUsage) { match x { reparo_ledger::BlockUsage { .. } => { } } } };
const _: () = { fn f(a0: reparo_ledger::BlockUsage, a1: &reparo_ledger::LedgerState, a2: &reparo_ledger::Tx) -> std::result::Result<reparo_ledger::BlockUsage, reparo_ledger::BlockError> { <reparo_ledger::BlockUsage>::plus(a0, a1, a2) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::BlockUsage) -> u64 { <reparo_ledger::BlockUsage>::body_size(a0) } };
const _: () = { fn f(x: reparo_ledger::BlockUsage) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::BlockUsage) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::BlockUsage) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::BlockUsage) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::BlockUsage) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::BlockUsage) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::BlockUsage) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::BlockUsage) -> impl std::marker::Copy { x } };
const _: () = { fn f(x: reparo_ledger::BlockUsage) -> impl std::default::Default { x } };
const _: () = { fn f(x: reparo_ledger::BlockUsage) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::BlockUsage) -> impl std::cmp::Eq { x } };
const _: () = { use reparo_ledger::BodyHashes; };
const _: () = { fn f(x: &reparo_ledger::BodyHashes) { match x { reparo_ledger::BodyHashes { bodies: f0, witnesses: f1, aux: f2, invalid: f3 } => { let _: reparo_primitives::Hash32 = *f0; let _: reparo_primitives::Hash32 = *f1; let _: reparo_primitives::Hash32 = *f2; let _: reparo_primitives::Hash32 = *f3; } } } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::BodyHashes) -> reparo_primitives::Hash32 { <reparo_ledger::BodyHashes>::body_hash(a0) } };
const _: () = { fn f(x: reparo_ledger::BodyHashes) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::BodyHashes) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::BodyHashes) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::BodyHashes) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::BodyHashes) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::BodyHashes) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::BodyHashes) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::BodyHashes) -> impl std::marker::Copy { x } };
const _: () = { fn f(x: reparo_ledger::BodyHashes) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::BodyHashes) -> impl std::cmp::Eq { x } };
const _: () = { use reparo_ledger::BuildError; };
const _: () = { fn f(x: &reparo_ledger::BuildError) { match x { 
    reparo_ledger::BuildError::InsufficientFunds(f0) => { let _: reparo_ledger::Value = *f0; }
    reparo_ledger::BuildError::ChangeTooSmall { change: f0, min: f1 } => { let _: reparo_primitives::Lovelace = *f0; let _: reparo_primitives::Lovelace = *f1; }
    reparo_ledger::BuildError::Overflow => {}
    reparo_ledger::BuildError::Malformed(f0) => { let _: reparo_primitives::cbor::DecodeError = *f0; } } } };
const _: () = { fn f(x: reparo_ledger::BuildError) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::BuildError) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::BuildError) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::BuildError) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::BuildError) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::BuildError) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::BuildError) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::BuildError) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::BuildError) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_ledger::BuildError) -> impl std::error::Error { x } };
const _: () = { fn f(x: reparo_ledger::BuildError) -> impl std::fmt::Display { x } };
const _: () = { fn f(x: reparo_ledger::BuildError) -> impl std::convert::From<reparo_primitives::cbor::DecodeError> { x } };
const _: () = { use reparo_ledger::Certificate; };
const _: () = { fn f(x: &reparo_ledger::Certificate) { match x { 
    reparo_ledger::Certificate::Register { credential: f0, deposit: f1 } => { let _: reparo_ledger::Credential = *f0; let _: std::option::Option<reparo_primitives::Lovelace> = *f1; }
    reparo_ledger::Certificate::Unregister { credential: f0, refund: f1 } => { let _: reparo_ledger::Credential = *f0; let _: std::option::Option<reparo_primitives::Lovelace> = *f1; }
    reparo_ledger::Certificate::Delegate { credential: f0, to: f1 } => { let _: reparo_ledger::Credential = *f0; let _: reparo_ledger::Delegatee = *f1; }
    reparo_ledger::Certificate::RegisterAndDelegate { credential: f0, to: f1, deposit: f2 } => { let _: reparo_ledger::Credential = *f0; let _: reparo_ledger::Delegatee = *f1; let _: reparo_primitives::Lovelace = *f2; }
    reparo_ledger::Certificate::RegisterPool(f0) => { let _: std::sync::Arc<reparo_ledger::PoolParams> = *f0; }
    reparo_ledger::Certificate::RetirePool { pool: f0, epoch: f1 } => { let _: reparo_primitives::PoolId = *f0; let _: reparo_primitives::Epoch = *f1; }
    reparo_ledger::Certificate::RegisterDRep { credential: f0, deposit: f1, anchor: f2 } => { let _: reparo_ledger::Credential = *f0; let _: reparo_primitives::Lovelace = *f1; let _: std::option::Option<reparo_ledger::Anchor> = *f2; }
    reparo_ledger::Certificate::UnregisterDRep { credential: f0, refund: f1 } => { let _: reparo_ledger::Credential = *f0; let _: reparo_primitives::Lovelace = *f1; }
    reparo_ledger::Certificate::UpdateDRep { credential: f0, anchor: f1 } => { let _: reparo_ledger::Credential = *f0; let _: std::option::Option<reparo_ledger::Anchor> = *f1; }
    reparo_ledger::Certificate::AuthorizeCommittee { cold: f0, hot: f1 } => { let _: reparo_ledger::Credential = *f0; let _: reparo_ledger::Credential = *f1; }
    reparo_ledger::Certificate::ResignCommittee { cold: f0, anchor: f1 } => { let _: reparo_ledger::Credential = *f0; let _: std::option::Option<reparo_ledger::Anchor> = *f1; } } } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Certificate) -> std::option::Option<reparo_ledger::Credential> { <reparo_ledger::Certificate>::author(a0) } };
const _: () = { fn f(a0: &[u8]) -> std::result::Result<reparo_ledger::Certificate, reparo_primitives::cbor::DecodeError> { <reparo_ledger::Certificate>::decode(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Certificate) -> std::vec::Vec<u8> { <reparo_ledger::Certificate>::to_cbor(a0) } };
const _: () = { fn f(x: reparo_ledger::Certificate) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::Certificate) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::Certificate) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::Certificate) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Certificate) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Certificate) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::Certificate) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::Certificate) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::Certificate) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_ledger::Certificate) -> impl std::cmp::PartialOrd { x } };
const _: () = { fn f(x: reparo_ledger::Certificate) -> impl std::cmp::Ord { x } };
const _: () = { use reparo_ledger::Credential; };
const _: () = { fn f(x: &reparo_ledger::Credential) { match x { 
    reparo_ledger::Credential::Script(f0) => { let _: reparo_primitives::Hash28 = *f0; }
    reparo_ledger::Credential::Key(f0) => { let _: reparo_primitives::Hash28 = *f0; } } } };
const _: () = { fn f(a0: reparo_ledger::Credential) -> reparo_primitives::Hash28 { <reparo_ledger::Credential>::hash(a0) } };
const _: () = { fn f(a0: reparo_ledger::Credential) -> bool { <reparo_ledger::Credential>::is_script(a0) } };
const _: () = { fn f(x: reparo_ledger::Credential) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::Credential) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::Credential) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::Credential) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Credential) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Credential) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::Credential) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::Credential) -> impl std::marker::Copy { x } };
const _: () = { fn f(x: reparo_ledger::Credential) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::Credential) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_ledger::Credential) -> impl std::cmp::PartialOrd { x } };
const _: () = { fn f(x: reparo_ledger::Credential) -> impl std::cmp::Ord { x } };
const _: () = { fn f(x: reparo_ledger::Credential) -> impl std::hash::Hash { x } };
const _: () = { fn f<Ctx>(x: reparo_ledger::Credential) -> impl minicbor::encode::Encode<Ctx> { x } };
const _: () = { fn f<'bytes, Ctx>(x: reparo_ledger::Credential) -> impl minicbor::decode::Decode<'bytes, Ctx> { x } };
const _: () = { fn f(x: reparo_ledger::Credential) -> impl std::fmt::Display { x } };
const _: () = { use reparo_ledger::DRep; };
const _: () = { fn f(x: &reparo_ledger::DRep) { match x { 
    reparo_ledger::DRep::Credential(f0) => { let _: reparo_ledger::Credential = *f0; }
    reparo_ledger::DRep::AlwaysAbstain => {}
    reparo_ledger::DRep::AlwaysNoConfidence => {} } } };
const _: () = { fn f(x: reparo_ledger::DRep) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::DRep) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::DRep) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::DRep) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::DRep) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::DRep) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::DRep) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::DRep) -> impl std::marker::Copy { x } };
const _: () = { fn f(x: reparo_ledger::DRep) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::DRep) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_ledger::DRep) -> impl std::cmp::PartialOrd { x } };
const _: () = { fn f(x: reparo_ledger::DRep) -> impl std::cmp::Ord { x } };
const _: () = { fn f<Ctx>(x: reparo_ledger::DRep) -> impl minicbor::encode::Encode<Ctx> { x } };
const _: () = { fn f<'bytes, Ctx>(x: reparo_ledger::DRep) -> impl minicbor::decode::Decode<'bytes, Ctx> { x } };
const _: () = { use reparo_ledger::Datum; };
const _: () = { fn f(x: &reparo_ledger::Datum) { match x { 
    reparo_ledger::Datum::Hash(f0) => { let _: reparo_primitives::Hash32 = *f0; }
    reparo_ledger::Datum::Inline(f0) => { let _: reparo_ledger::PlutusData = *f0; } } } };
const _: () = { fn f(x: reparo_ledger::Datum) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::Datum) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::Datum) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::Datum) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Datum) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Datum) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::Datum) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::Datum) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::Datum) -> impl std::cmp::Eq { x } };
const _: () = { use reparo_ledger::Delegatee; };
const _: () = { fn f(x: &reparo_ledger::Delegatee) { match x { 
    reparo_ledger::Delegatee::Pool(f0) => { let _: reparo_primitives::PoolId = *f0; }
    reparo_ledger::Delegatee::Vote(f0) => { let _: reparo_ledger::DRep = *f0; }
    reparo_ledger::Delegatee::Both(f0, f1) => { let _: reparo_primitives::PoolId = *f0; let _: reparo_ledger::DRep = *f1; } } } };
const _: () = { fn f(a0: reparo_ledger::Delegatee) -> std::option::Option<reparo_primitives::PoolId> { <reparo_ledger::Delegatee>::pool(a0) } };
const _: () = { fn f(a0: reparo_ledger::Delegatee) -> std::option::Option<reparo_ledger::DRep> { <reparo_ledger::Delegatee>::drep(a0) } };
const _: () = { fn f(x: reparo_ledger::Delegatee) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::Delegatee) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::Delegatee) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::Delegatee) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Delegatee) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Delegatee) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::Delegatee) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::Delegatee) -> impl std::marker::Copy { x } };
const _: () = { fn f(x: reparo_ledger::Delegatee) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::Delegatee) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_ledger::Delegatee) -> impl std::cmp::PartialOrd { x } };
const _: () = { fn f(x: reparo_ledger::Delegatee) -> impl std::cmp::Ord { x } };
const _: () = { use reparo_ledger::Evaluation; };
const _: () = { fn f(x: reparo_ledger::Evaluation) -> std::collections::BTreeMap<reparo_ledger::RedeemerPointer, std::result::Result<reparo_ledger::ExUnits, reparo_ledger::ScriptFailure>> { x } };
const _: () = { use reparo_ledger::ExUnits; };
const _: () = { fn f(x: &reparo_ledger::ExUnits) { match x { reparo_ledger::ExUnits { memory: f0, steps: f1 } => { let _: u64 = *f0; let _: u64 = *f1; } } } };
const _: () = { fn f(a0: reparo_ledger::ExUnits, a1: reparo_ledger::ExUnits) -> reparo_ledger::ExUnits { <reparo_ledger::ExUnits>::plus(a0, a1) } };
const _: () = { fn f(a0: reparo_ledger::ExUnits, a1: reparo_ledger::ExUnits) -> bool { <reparo_ledger::ExUnits>::fits(a0, a1) } };
const _: () = { fn f(x: reparo_ledger::ExUnits) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::ExUnits) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::ExUnits) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::ExUnits) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::ExUnits) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::ExUnits) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::ExUnits) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::ExUnits) -> impl std::marker::Copy { x } };
const _: () = { fn f(x: reparo_ledger::ExUnits) -> impl std::default::Default { x } };
const _: () = { fn f(x: reparo_ledger::ExUnits) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::ExUnits) -> impl std::cmp::Eq { x } };
const _: () = { fn f<Ctx>(x: reparo_ledger::ExUnits) -> impl minicbor::encode::Encode<Ctx> { x } };
const _: () = { fn f<'bytes, Ctx>(x: reparo_ledger::ExUnits) -> impl minicbor::decode::Decode<'bytes, Ctx> { x } };
const _: () = { fn f(x: reparo_ledger::ExUnits) -> impl std::fmt::Display { x } };
const _: () = { use reparo_ledger::Genesis; };
const _: () = { fn f(x: &reparo_ledger::Genesis) { match x { reparo_ledger::Genesis { funds: f0, pools: f1, delegations: f2 } => { let _: std::vec::Vec<(reparo_ledger::Address, reparo_primitives::Lovelace,)> = *f0; let _: std::vec::Vec<reparo_ledger::PoolParams> = *f1; let _: std::vec::Vec<(reparo_ledger::Credential, reparo_primitives::PoolId,)> = *f2; } } } };
const _: () = { fn f(x: reparo_ledger::Genesis) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::Genesis) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::Genesis) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::Genesis) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Genesis) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Genesis) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::Genesis) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::Genesis) -> impl std::default::Default { x } };
const _: () = { fn f(x: reparo_ledger::Genesis) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::Genesis) -> impl std::cmp::Eq { x } };
const _: () = { use reparo_ledger::Globals; };
const _: () = { fn f(x: &reparo_ledger::Globals) { match x { reparo_ledger::Globals { network: f0, security_param: f1, active_slot_coeff: f2, epoch_length: f3, clock: f4, max_supply: f5 } => { let _: reparo_ledger::Network = *f0; let _: u64 = *f1; let _: reparo_primitives::Ratio = *f2; let _: reparo_primitives::EpochLength = *f3; let _: reparo_primitives::SlotClock = *f4; let _: reparo_primitives::Lovelace = *f5; } } } };
const _: () = { fn f(x: reparo_ledger::Globals) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::Globals) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::Globals) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::Globals) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Globals) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Globals) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::Globals) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::Globals) -> impl std::marker::Copy { x } };
const _: () = { fn f(x: reparo_ledger::Globals) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::Globals) -> impl std::cmp::Eq { x } };
const _: () = { use reparo_ledger::KeyWitness; };
const _: () = { fn f(x: &reparo_ledger::KeyWitness) { match x { reparo_ledger::KeyWitness { key: f0, signature: f1, signer: f2, bootstrap: f3 } => { let _: reparo_primitives::ed25519::PublicKey = *f0; let _: reparo_primitives::ed25519::Signature = *f1; let _: reparo_primitives::Hash28 = *f2; let _: bool = *f3; } } } };
const _: () = { fn f(x: reparo_ledger::KeyWitness) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::KeyWitness) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::KeyWitness) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::KeyWitness) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::KeyWitness) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::KeyWitness) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::KeyWitness) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::KeyWitness) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::KeyWitness) -> impl std::cmp::Eq { x } };
const _: () = { use reparo_ledger::Language; };
const _: () = { fn f(x: &reparo_ledger::Language) { match x { 
    reparo_ledger::Language::PlutusV1 => {}
    reparo_ledger::Language::PlutusV2 => {}
    reparo_ledger::Language::PlutusV3 => {} } } };
const _: () = { const fn f() -> [reparo_ledger::Language; 3] { <reparo_ledger::Language>::ALL } };
const _: () = { fn f(a0: reparo_ledger::Language) -> u8 { <reparo_ledger::Language>::version(a0) } };
const _: () = { fn f(x: reparo_ledger::Language) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::Language) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::Language) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::Language) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Language) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Language) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::Language) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::Language) -> impl std::marker::Copy { x } };
const _: () = { fn f(x: reparo_ledger::Language) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::Language) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_ledger::Language) -> impl std::cmp::PartialOrd { x } };
const _: () = { fn f(x: reparo_ledger::Language) -> impl std::cmp::Ord { x } };
const _: () = { fn f(x: reparo_ledger::Language) -> impl std::hash::Hash { x } };
const _: () = { fn f<Ctx>(x: reparo_ledger::Language) -> impl minicbor::encode::Encode<Ctx> { x } };
const _: () = { fn f<'bytes, Ctx>(x: reparo_ledger::Language) -> impl minicbor::decode::Decode<'bytes, Ctx> { x } };
const _: () = { fn f(x: reparo_ledger::Language) -> impl std::fmt::Display { x } };
const _: () = { use reparo_ledger::LedgerParts; };
const _: () = { fn f(x: &reparo_ledger::LedgerParts) { match x { reparo_ledger::LedgerParts { params: f0, epoch: f1, pots: f2, accounts: f3, pools: f4, dreps: f5, mark: f6, set: f7, go: f8, blocks: f9, previous_blocks: f10, previous_fees: f11 } => { let _: reparo_ledger::ProtocolParams = *f0; let _: reparo_primitives::Epoch = *f1; let _: reparo_ledger::Pots = *f2; let _: std::collections::BTreeMap<reparo_ledger::Credential, reparo_ledger::Account> = *f3; let _: std::vec::Vec<reparo_ledger::Pool> = *f4; let _: std::collections::BTreeMap<reparo_ledger::Credential, reparo_primitives::Lovelace> = *f5; let _: reparo_ledger::SnapshotParts = *f6; let _: reparo_ledger::SnapshotParts = *f7; let _: reparo_ledger::SnapshotParts = *f8; let _: std::collections::BTreeMap<reparo_primitives::PoolId, u64> = *f9; let _: std::collections::BTreeMap<reparo_primitives::PoolId, u64> = *f10; let _: reparo_primitives::Lovelace = *f11; } } } };
const _: () = { fn f(a0: reparo_ledger::ProtocolParams) -> reparo_ledger::LedgerParts { <reparo_ledger::LedgerParts>::new(a0) } };
const _: () = { fn f(x: reparo_ledger::LedgerParts) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::LedgerParts) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::LedgerParts) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::LedgerParts) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::LedgerParts) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::LedgerParts) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::LedgerParts) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::LedgerParts) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::LedgerParts) -> impl std::cmp::Eq { x } };
const _: () = { fn f<Ctx>(x: reparo_ledger::LedgerParts) -> impl minicbor::encode::Encode<Ctx> { x } };
const _: () = { fn f<'bytes, Ctx>(x: reparo_ledger::LedgerParts) -> impl minicbor::decode::Decode<'bytes, Ctx> { x } };
const _: () = { use reparo_ledger::LedgerState; };
const _: () = { fn f(x: &reparo_ledger::LedgerState) { match x { reparo_ledger::LedgerState { .. } => { } } } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::LedgerState, a1: &reparo_ledger::Tx, a2: &dyn std::ops::Fn(&reparo_ledger::OutputRef) -> std::option::Option<reparo_ledger::Output>) -> std::result::Result<reparo_ledger::Evaluation, reparo_ledger::TxError> { <reparo_ledger::LedgerState>::evaluate(a0, a1, a2) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::LedgerState, a1: &reparo_ledger::Output) -> std::result::Result<(), reparo_ledger::TxError> { <reparo_ledger::LedgerState>::check_output(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this mut reparo_ledger::LedgerState, a1: &reparo_ledger::VerifiedTx, a2: reparo_primitives::Slot, a3: reparo_ledger::Plutus) -> std::result::Result<reparo_ledger::TxEffect, reparo_ledger::TxError> { <reparo_ledger::LedgerState>::apply_tx(a0, a1, a2, a3) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::LedgerState) -> reparo_ledger::RewardJob { <reparo_ledger::LedgerState>::reward_job(a0) } };
const _: () = { fn f<'this>(a0: &'this mut reparo_ledger::LedgerState) -> reparo_ledger::RewardsPaid { <reparo_ledger::LedgerState>::pay_rewards(a0) } };
const _: () = { fn f<'this>(a0: &'this mut reparo_ledger::LedgerState) -> std::vec::Vec<reparo_ledger::PoolRefund> { <reparo_ledger::LedgerState>::enter_next_epoch(a0) } };
const _: () = { fn f(a0: reparo_ledger::Globals, a1: reparo_ledger::ProtocolParams, a2: reparo_ledger::Genesis) -> std::result::Result<reparo_ledger::LedgerState, reparo_ledger::StateError> { <reparo_ledger::LedgerState>::genesis(a0, a1, a2) } };
const _: () = { fn f(a0: reparo_ledger::Globals, a1: reparo_ledger::LedgerParts, a2: impl std::iter::IntoIterator<Item = (reparo_ledger::OutputRef, reparo_ledger::Output,)>) -> std::result::Result<reparo_ledger::LedgerState, reparo_ledger::StateError> { <reparo_ledger::LedgerState>::from_parts(a0, a1, a2) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::LedgerState) -> reparo_ledger::LedgerParts { <reparo_ledger::LedgerState>::to_parts(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::LedgerState) -> std::vec::Vec<u8> { <reparo_ledger::LedgerState>::checkpoint(a0) } };
const _: () = { fn f(a0: reparo_ledger::Globals, a1: &[u8], a2: impl std::iter::IntoIterator<Item = (reparo_ledger::OutputRef, reparo_ledger::Output,)>) -> std::result::Result<reparo_ledger::LedgerState, reparo_ledger::StateError> { <reparo_ledger::LedgerState>::restore(a0, a1, a2) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::LedgerState) -> reparo_primitives::Hash32 { <reparo_ledger::LedgerState>::digest(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::LedgerState) -> reparo_ledger::Supply { <reparo_ledger::LedgerState>::supply(a0) } };
const _: () = { fn f<'this>(a0: &'this mut reparo_ledger::LedgerState, a1: &reparo_ledger::Swap) -> std::result::Result<std::vec::Vec<(reparo_ledger::OutputRef, reparo_ledger::Output,)>, reparo_ledger::StateError> { <reparo_ledger::LedgerState>::swap_outputs(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this mut reparo_ledger::LedgerState, a1: &[reparo_ledger::Output], a2: &[reparo_ledger::Output]) -> std::result::Result<(), reparo_ledger::StateError> { <reparo_ledger::LedgerState>::correct_snapshot(a0, a1, a2) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::LedgerState) -> &'this reparo_ledger::Globals { <reparo_ledger::LedgerState>::globals(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::LedgerState) -> &'this reparo_ledger::ProtocolParams { <reparo_ledger::LedgerState>::params(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::LedgerState) -> reparo_primitives::Epoch { <reparo_ledger::LedgerState>::epoch(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::LedgerState) -> reparo_ledger::Pots { <reparo_ledger::LedgerState>::pots(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::LedgerState, a1: &reparo_ledger::OutputRef) -> std::option::Option<&'this reparo_ledger::Output> { <reparo_ledger::LedgerState>::output(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::LedgerState) -> impl std::iter::ExactSizeIterator<Item = (&'this reparo_ledger::OutputRef, &'this reparo_ledger::Output,)> { <reparo_ledger::LedgerState>::outputs(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::LedgerState) -> reparo_primitives::Lovelace { <reparo_ledger::LedgerState>::lovelace_at_scripts(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::LedgerState, a1: &reparo_ledger::Credential) -> std::option::Option<&'this reparo_ledger::Account> { <reparo_ledger::LedgerState>::account(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::LedgerState) -> impl std::iter::ExactSizeIterator<Item = (&'this reparo_ledger::Credential, &'this reparo_ledger::Account,)> { <reparo_ledger::LedgerState>::accounts(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::LedgerState, a1: &reparo_ledger::Credential) -> reparo_primitives::Lovelace { <reparo_ledger::LedgerState>::stake_of(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::LedgerState, a1: &reparo_primitives::PoolId) -> std::option::Option<&'this reparo_ledger::Pool> { <reparo_ledger::LedgerState>::pool(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::LedgerState) -> impl std::iter::ExactSizeIterator<Item = &'this reparo_ledger::Pool> { <reparo_ledger::LedgerState>::pools(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::LedgerState, a1: &reparo_primitives::PoolId) -> reparo_primitives::Lovelace { <reparo_ledger::LedgerState>::live_stake(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::LedgerState, a1: &reparo_primitives::PoolId) -> impl std::iter::Iterator<Item = &'this reparo_ledger::Credential> { <reparo_ledger::LedgerState>::delegators(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::LedgerState, a1: &reparo_ledger::Credential) -> std::option::Option<reparo_primitives::Lovelace> { <reparo_ledger::LedgerState>::drep_deposit(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::LedgerState) -> &'this reparo_ledger::StakeDistribution { <reparo_ledger::LedgerState>::distribution(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::LedgerState) -> &'this reparo_ledger::StakeDistribution { <reparo_ledger::LedgerState>::next_distribution(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::LedgerState, a1: &reparo_ledger::Credential) -> std::option::Option<(reparo_primitives::PoolId, reparo_primitives::Lovelace,)> { <reparo_ledger::LedgerState>::active_delegation(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::LedgerState, a1: &reparo_ledger::Credential) -> std::option::Option<(reparo_primitives::PoolId, reparo_primitives::Lovelace,)> { <reparo_ledger::LedgerState>::next_delegation(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::LedgerState) -> impl std::iter::Iterator<Item = (reparo_primitives::PoolId, u64,)> { <reparo_ledger::LedgerState>::block_counts(a0) } };
const _: () = { fn f<'this>(a0: &'this mut reparo_ledger::LedgerState, a1: reparo_primitives::PoolId) { <reparo_ledger::LedgerState>::record_block(a0, a1) } };
const _: () = { fn f(x: reparo_ledger::LedgerState) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::LedgerState) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::LedgerState) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::LedgerState) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::LedgerState) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::LedgerState) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::LedgerState) -> impl std::fmt::Debug { x } };
const _: () = { use reparo_ledger::Metadatum; };
const _: () = { fn f(x: &reparo_ledger::Metadatum) { match x { 
    reparo_ledger::Metadatum::Map(f0) => { let _: std::vec::Vec<(reparo_ledger::Metadatum, reparo_ledger::Metadatum,)> = *f0; }
    reparo_ledger::Metadatum::List(f0) => { let _: std::vec::Vec<reparo_ledger::Metadatum> = *f0; }
    reparo_ledger::Metadatum::Int(f0) => { let _: minicbor::data::Int = *f0; }
    reparo_ledger::Metadatum::Bytes(f0) => { let _: std::vec::Vec<u8> = *f0; }
    reparo_ledger::Metadatum::Text(f0) => { let _: std::string::String = *f0; } } } };
const _: () = { const fn f() -> usize { <reparo_ledger::Metadatum>::MAX_STRING } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Metadatum) -> std::vec::Vec<u8> { <reparo_ledger::Metadatum>::to_cbor(a0) } };
const _: () = { fn f(x: reparo_ledger::Metadatum) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::Metadatum) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::Metadatum) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::Metadatum) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Metadatum) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Metadatum) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::Metadatum) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::Metadatum) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::Metadatum) -> impl std::cmp::Eq { x } };
const _: () = { use reparo_ledger::Mint; };
const _: () = { fn f(x: reparo_ledger::Mint) -> std::collections::BTreeMap<reparo_ledger::AssetId, i64> { x } };
const _: () = { use reparo_ledger::NativeScript; };
const _: () = { fn f(x: &reparo_ledger::NativeScript) { match x { 
    reparo_ledger::NativeScript::Signature(f0) => { let _: reparo_primitives::Hash28 = *f0; }
    reparo_ledger::NativeScript::All(f0) => { let _: std::vec::Vec<reparo_ledger::NativeScript> = *f0; }
    reparo_ledger::NativeScript::Any(f0) => { let _: std::vec::Vec<reparo_ledger::NativeScript> = *f0; }
    reparo_ledger::NativeScript::AtLeast(f0, f1) => { let _: i64 = *f0; let _: std::vec::Vec<reparo_ledger::NativeScript> = *f1; }
    reparo_ledger::NativeScript::InvalidBefore(f0) => { let _: reparo_primitives::Slot = *f0; }
    reparo_ledger::NativeScript::InvalidHereafter(f0) => { let _: reparo_primitives::Slot = *f0; } } } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::NativeScript) -> reparo_primitives::Hash28 { <reparo_ledger::NativeScript>::hash(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::NativeScript) -> std::vec::Vec<u8> { <reparo_ledger::NativeScript>::to_cbor(a0) } };
const _: () = { fn f(x: reparo_ledger::NativeScript) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::NativeScript) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::NativeScript) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::NativeScript) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::NativeScript) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::NativeScript) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::NativeScript) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::NativeScript) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::NativeScript) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_ledger::Script) -> impl std::convert::From<reparo_ledger::NativeScript> { x } };
const _: () = { use reparo_ledger::Network; };
const _: () = { fn f(x: &reparo_ledger::Network) { match x { 
    reparo_ledger::Network::Testnet => {}
    reparo_ledger::Network::Mainnet => {} } } };
const _: () = { fn f(a0: reparo_ledger::Network) -> u8 { <reparo_ledger::Network>::id(a0) } };
const _: () = { fn f(a0: u8) -> std::option::Option<reparo_ledger::Network> { <reparo_ledger::Network>::from_id(a0) } };
const _: () = { fn f(x: reparo_ledger::Network) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::Network) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::Network) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::Network) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Network) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Network) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::Network) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::Network) -> impl std::marker::Copy { x } };
const _: () = { fn f(x: reparo_ledger::Network) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::Network) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_ledger::Network) -> impl std::cmp::PartialOrd { x } };
const _: () = { fn f(x: reparo_ledger::Network) -> impl std::cmp::Ord { x } };
const _: () = { fn f(x: reparo_ledger::Network) -> impl std::hash::Hash { x } };
const _: () = { fn f<Ctx>(x: reparo_ledger::Network) -> impl minicbor::encode::Encode<Ctx> { x } };
const _: () = { fn f<'bytes, Ctx>(x: reparo_ledger::Network) -> impl minicbor::decode::Decode<'bytes, Ctx> { x } };
const _: () = { fn f(x: reparo_ledger::Network) -> impl std::fmt::Display { x } };
const _: () = { use reparo_ledger::Output; };
const _: () = { fn f(x: &reparo_ledger::Output) { match x { reparo_ledger::Output { .. } => { } } } };
const _: () = { fn f(a0: &reparo_ledger::Address, a1: impl std::convert::Into<reparo_ledger::Value>) -> reparo_ledger::Output { <reparo_ledger::Output>::new(a0, a1) } };
const _: () = { fn f(a0: &reparo_ledger::Address, a1: &reparo_ledger::Value, a2: std::option::Option<&reparo_ledger::Datum>, a3: std::option::Option<&reparo_ledger::Script>) -> std::result::Result<reparo_ledger::Output, reparo_primitives::cbor::DecodeError> { <reparo_ledger::Output>::from_parts(a0, a1, a2, a3) } };
const _: () = { fn f(a0: &[u8]) -> std::result::Result<reparo_ledger::Output, reparo_primitives::cbor::DecodeError> { <reparo_ledger::Output>::decode(a0) } };
const _: () = { fn f(a0: &mut reparo_primitives::cbor::Reader<'_>) -> std::result::Result<reparo_ledger::Output, reparo_primitives::cbor::DecodeError> { <reparo_ledger::Output>::read(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Output) -> &'this [u8] { <reparo_ledger::Output>::cbor(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Output) -> reparo_ledger::Address { <reparo_ledger::Output>::address(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Output) -> &'this [u8] { <reparo_ledger::Output>::address_bytes(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Output) -> reparo_primitives::Lovelace { <reparo_ledger::Output>::lovelace(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Output) -> reparo_ledger::Value { <reparo_ledger::Output>::value(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Output) -> std::option::Option<(reparo_ledger::Credential, reparo_primitives::Lovelace,)> { <reparo_ledger::Output>::stake(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Output) -> std::option::Option<reparo_ledger::Datum> { <reparo_ledger::Output>::datum(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Output) -> std::option::Option<&'this [u8]> { <reparo_ledger::Output>::inline_datum_cbor(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Output) -> std::option::Option<reparo_primitives::Hash32> { <reparo_ledger::Output>::datum_hash(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Output) -> std::option::Option<reparo_ledger::Script> { <reparo_ledger::Output>::script(a0) } };
const _: () = { fn f(x: reparo_ledger::Output) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::Output) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::Output) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::Output) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Output) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Output) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::Output) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::Output) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_ledger::Output) -> impl std::cmp::PartialOrd { x } };
const _: () = { fn f(x: reparo_ledger::Output) -> impl std::cmp::Ord { x } };
const _: () = { fn f(x: reparo_ledger::Output) -> impl std::hash::Hash { x } };
const _: () = { fn f(x: reparo_ledger::Output) -> impl std::fmt::Debug { x } };
const _: () = { fn f<C>(x: reparo_ledger::Output) -> impl minicbor::encode::Encode<C> { x } };
const _: () = { fn f<'b, C>(x: reparo_ledger::Output) -> impl minicbor::decode::Decode<'b, C> { x } };
const _: () = { use reparo_ledger::OutputRef; };
const _: () = { fn f(x: &reparo_ledger::OutputRef) { match x { reparo_ledger::OutputRef { tx: f0, index: f1 } => { let _: reparo_primitives::TxId = *f0; let _: u16 = *f1; } } } };
const _: () = { fn f(a0: &reparo_ledger::Address) -> reparo_ledger::OutputRef { <reparo_ledger::OutputRef>::genesis(a0) } };
const _: () = { fn f(a0: &mut reparo_primitives::cbor::Reader<'_>) -> std::result::Result<reparo_ledger::OutputRef, reparo_primitives::cbor::DecodeError> { <reparo_ledger::OutputRef>::read(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::OutputRef, a1: &mut reparo_primitives::cbor::Writer) { <reparo_ledger::OutputRef>::write(a0, a1) } };
const _: () = { fn f(x: reparo_ledger::OutputRef) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::OutputRef) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::OutputRef) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::OutputRef) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::OutputRef) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::OutputRef) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::OutputRef) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::OutputRef) -> impl std::marker::Copy { x } };
const _: () = { fn f(x: reparo_ledger::OutputRef) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::OutputRef) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_ledger::OutputRef) -> impl std::cmp::PartialOrd { x } };
const _: () = { fn f(x: reparo_ledger::OutputRef) -> impl std::cmp::Ord { x } };
const _: () = { fn f(x: reparo_ledger::OutputRef) -> impl std::hash::Hash { x } };
const _: () = { fn f<Ctx>(x: reparo_ledger::OutputRef) -> impl minicbor::encode::Encode<Ctx> { x } };
const _: () = { fn f<'bytes, Ctx>(x: reparo_ledger::OutputRef) -> impl minicbor::decode::Decode<'bytes, Ctx> { x } };
const _: () = { fn f(x: reparo_ledger::OutputRef) -> impl std::fmt::Display { x } };
const _: () = { fn f(x: reparo_ledger::OutputRef) -> impl std::str::FromStr<Err = reparo_ledger::OutputRefError> { x } };
const _: () = { fn f(x: reparo_ledger::OutputRef) -> impl serde::Serialize { x } };
const _: () = { fn f<'de>(x: reparo_ledger::OutputRef) -> impl serde::Deserialize<'de> { x } };
const _: () = { use reparo_ledger::OutputRefError; };
const _: () = { fn f(x: &reparo_ledger::OutputRefError) { match x { reparo_ledger::OutputRefError { .. } => { } } } };
const _: () = { fn f(x: reparo_ledger::OutputRefError) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::OutputRefError) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::OutputRefError) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::OutputRefError) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::OutputRefError) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::OutputRefError) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::OutputRefError) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::OutputRefError) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::OutputRefError) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_ledger::OutputRefError) -> impl std::error::Error { x } };
const _: () = { fn f(x: reparo_ledger::OutputRefError) -> impl std::fmt::Display { x } };
const _: () = { use reparo_ledger::Plutus; };
const _: () = { fn f(x: &reparo_ledger::Plutus) { match x { 
    reparo_ledger::Plutus::Run => {}
    reparo_ledger::Plutus::AlreadyRun => {} } } };
const _: () = { fn f(x: reparo_ledger::Plutus) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::Plutus) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::Plutus) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::Plutus) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Plutus) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Plutus) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::Plutus) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::Plutus) -> impl std::marker::Copy { x } };
const _: () = { fn f(x: reparo_ledger::Plutus) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::Plutus) -> impl std::cmp::Eq { x } };
const _: () = { use reparo_ledger::PlutusData; };
const _: () = { fn f(x: &reparo_ledger::PlutusData) { match x { 
    reparo_ledger::PlutusData::Constr(f0, f1) => { let _: u64 = *f0; let _: std::vec::Vec<reparo_ledger::PlutusData> = *f1; }
    reparo_ledger::PlutusData::Map(f0) => { let _: std::vec::Vec<(reparo_ledger::PlutusData, reparo_ledger::PlutusData,)> = *f0; }
    reparo_ledger::PlutusData::List(f0) => { let _: std::vec::Vec<reparo_ledger::PlutusData> = *f0; }
    reparo_ledger::PlutusData::Integer(f0) => { let _: num_bigint::BigInt = *f0; }
    reparo_ledger::PlutusData::Bytes(f0) => { let _: std::vec::Vec<u8> = *f0; } } } };
const _: () = { fn f(a0: impl std::convert::Into<num_bigint::BigInt>) -> reparo_ledger::PlutusData { <reparo_ledger::PlutusData>::integer(a0) } };
const _: () = { fn f(a0: impl std::convert::AsRef<[u8]>) -> reparo_ledger::PlutusData { <reparo_ledger::PlutusData>::bytes(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::PlutusData) -> std::option::Option<u64> { <reparo_ledger::PlutusData>::as_u64(a0) } };
const _: () = { fn f(a0: &[u8]) -> std::result::Result<reparo_ledger::PlutusData, reparo_primitives::cbor::DecodeError> { <reparo_ledger::PlutusData>::decode(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::PlutusData) -> std::vec::Vec<u8> { <reparo_ledger::PlutusData>::to_cbor(a0) } };
const _: () = { fn f(x: reparo_ledger::PlutusData) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::PlutusData) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::PlutusData) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::PlutusData) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::PlutusData) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::PlutusData) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::PlutusData) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::PlutusData) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::PlutusData) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_ledger::PlutusData) -> impl std::cmp::PartialOrd { x } };
const _: () = { fn f(x: reparo_ledger::PlutusData) -> impl std::cmp::Ord { x } };
const _: () = { fn f(x: reparo_ledger::PlutusData) -> impl std::hash::Hash { x } };
const _: () = { use reparo_ledger::PlutusScript; };
const _: () = { fn f(x: &reparo_ledger::PlutusScript) { match x { reparo_ledger::PlutusScript { language: f0, bytes: f1 } => { let _: reparo_ledger::Language = *f0; let _: std::sync::Arc<[u8]> = *f1; } } } };
const _: () = { fn f(x: reparo_ledger::PlutusScript) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::PlutusScript) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::PlutusScript) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::PlutusScript) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::PlutusScript) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::PlutusScript) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::PlutusScript) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::PlutusScript) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::PlutusScript) -> impl std::cmp::Eq { x } };
const _: () = { use reparo_ledger::Pool; };
const _: () = { fn f(x: &reparo_ledger::Pool) { match x { reparo_ledger::Pool { params: f0, next_params: f1, deposit: f2, retiring: f3 } => { let _: std::sync::Arc<reparo_ledger::PoolParams> = *f0; let _: std::option::Option<std::sync::Arc<reparo_ledger::PoolParams>> = *f1; let _: reparo_primitives::Lovelace = *f2; let _: std::option::Option<reparo_primitives::Epoch> = *f3; } } } };
const _: () = { fn f(a0: impl std::convert::Into<std::sync::Arc<reparo_ledger::PoolParams>>, a1: reparo_primitives::Lovelace) -> reparo_ledger::Pool { <reparo_ledger::Pool>::new(a0, a1) } };
const _: () = { fn f(x: reparo_ledger::Pool) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::Pool) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::Pool) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::Pool) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Pool) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f<C>(x: reparo_ledger::Pool) -> impl minicbor::encode::Encode<C> { x } };
const _: () = { fn f<'b, C>(x: reparo_ledger::Pool) -> impl minicbor::decode::Decode<'b, C> { x } };
const _: () = { fn f(x: reparo_ledger::Pool) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::Pool) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::Pool) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::Pool) -> impl std::cmp::Eq { x } };
const _: () = { use reparo_ledger::PoolMetadata; };
const _: () = { fn f(x: &reparo_ledger::PoolMetadata) { match x { reparo_ledger::PoolMetadata { url: f0, hash: f1 } => { let _: std::string::String = *f0; let _: std::vec::Vec<u8> = *f1; } } } };
const _: () = { fn f(x: reparo_ledger::PoolMetadata) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::PoolMetadata) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::PoolMetadata) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::PoolMetadata) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::PoolMetadata) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::PoolMetadata) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::PoolMetadata) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::PoolMetadata) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::PoolMetadata) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_ledger::PoolMetadata) -> impl std::cmp::PartialOrd { x } };
const _: () = { fn f(x: reparo_ledger::PoolMetadata) -> impl std::cmp::Ord { x } };
const _: () = { fn f<Ctx>(x: reparo_ledger::PoolMetadata) -> impl minicbor::encode::Encode<Ctx> { x } };
const _: () = { fn f<'bytes, Ctx>(x: reparo_ledger::PoolMetadata) -> impl minicbor::decode::Decode<'bytes, Ctx> { x } };
const _: () = { use reparo_ledger::PoolParams; };
const _: () = { fn f(x: &reparo_ledger::PoolParams) { match x { reparo_ledger::PoolParams { id: f0, vrf: f1, pledge: f2, cost: f3, margin: f4, reward_address: f5, owners: f6, relays: f7, metadata: f8 } => { let _: reparo_primitives::PoolId = *f0; let _: reparo_primitives::Hash32 = *f1; let _: reparo_primitives::Lovelace = *f2; let _: reparo_primitives::Lovelace = *f3; let _: reparo_primitives::Ratio = *f4; let _: reparo_ledger::RewardAddress = *f5; let _: std::collections::BTreeSet<reparo_primitives::Hash28> = *f6; let _: std::vec::Vec<reparo_ledger::Relay> = *f7; let _: std::option::Option<reparo_ledger::PoolMetadata> = *f8; } } } };
const _: () = { fn f(x: reparo_ledger::PoolParams) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::PoolParams) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::PoolParams) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::PoolParams) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::PoolParams) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::PoolParams) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::PoolParams) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::PoolParams) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::PoolParams) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_ledger::PoolParams) -> impl std::cmp::PartialOrd { x } };
const _: () = { fn f(x: reparo_ledger::PoolParams) -> impl std::cmp::Ord { x } };
const _: () = { fn f<Ctx>(x: reparo_ledger::PoolParams) -> impl minicbor::encode::Encode<Ctx> { x } };
const _: () = { fn f<'bytes, Ctx>(x: reparo_ledger::PoolParams) -> impl minicbor::decode::Decode<'bytes, Ctx> { x } };
const _: () = { use reparo_ledger::PoolRefund; };
const _: () = { fn f(x: &reparo_ledger::PoolRefund) { match x { reparo_ledger::PoolRefund { pool: f0, amount: f1, paid_to: f2 } => { let _: reparo_primitives::PoolId = *f0; let _: reparo_primitives::Lovelace = *f1; let _: std::option::Option<reparo_ledger::Credential> = *f2; } } } };
const _: () = { fn f(x: reparo_ledger::PoolRefund) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::PoolRefund) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::PoolRefund) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::PoolRefund) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::PoolRefund) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::PoolRefund) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::PoolRefund) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::PoolRefund) -> impl std::marker::Copy { x } };
const _: () = { fn f(x: reparo_ledger::PoolRefund) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::PoolRefund) -> impl std::cmp::Eq { x } };
const _: () = { use reparo_ledger::PoolStake; };
const _: () = { fn f(x: &reparo_ledger::PoolStake) { match x { reparo_ledger::PoolStake { stake: f0, vrf: f1 } => { let _: reparo_primitives::Lovelace = *f0; let _: reparo_primitives::Hash32 = *f1; } } } };
const _: () = { fn f(x: reparo_ledger::PoolStake) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::PoolStake) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::PoolStake) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::PoolStake) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::PoolStake) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::PoolStake) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::PoolStake) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::PoolStake) -> impl std::marker::Copy { x } };
const _: () = { fn f(x: reparo_ledger::PoolStake) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::PoolStake) -> impl std::cmp::Eq { x } };
const _: () = { use reparo_ledger::Pots; };
const _: () = { fn f(x: &reparo_ledger::Pots) { match x { reparo_ledger::Pots { treasury: f0, reserves: f1, fees: f2, deposits: f3, donations: f4 } => { let _: reparo_primitives::Lovelace = *f0; let _: reparo_primitives::Lovelace = *f1; let _: reparo_primitives::Lovelace = *f2; let _: reparo_primitives::Lovelace = *f3; let _: reparo_primitives::Lovelace = *f4; } } } };
const _: () = { fn f(x: reparo_ledger::Pots) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::Pots) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::Pots) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::Pots) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Pots) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Pots) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::Pots) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::Pots) -> impl std::marker::Copy { x } };
const _: () = { fn f(x: reparo_ledger::Pots) -> impl std::default::Default { x } };
const _: () = { fn f(x: reparo_ledger::Pots) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::Pots) -> impl std::cmp::Eq { x } };
const _: () = { fn f<Ctx>(x: reparo_ledger::Pots) -> impl minicbor::encode::Encode<Ctx> { x } };
const _: () = { fn f<'bytes, Ctx>(x: reparo_ledger::Pots) -> impl minicbor::decode::Decode<'bytes, Ctx> { x } };
const _: () = { use reparo_ledger::ProtocolParams; };
const _: () = { fn f(x: &reparo_ledger::ProtocolParams) { match x { reparo_ledger::ProtocolParams { min_fee_a: f0, min_fee_b: f1, max_block_body_size: f2, max_tx_size: f3, max_block_header_size: f4, key_deposit: f5, pool_deposit: f6, max_retirement_epochs: f7, desired_pools: f8, pledge_influence: f9, monetary_expansion: f10, treasury_cut: f11, protocol_major: f12, protocol_minor: f13, min_pool_cost: f14, coins_per_utxo_byte: f15, cost_models: f16, price_memory: f17, price_steps: f18, max_tx_ex_units: f19, max_block_ex_units: f20, max_value_size: f21, collateral_percent: f22, max_collateral_inputs: f23, gov_action_deposit: f24, drep_deposit: f25, ref_script_cost_per_byte: f26, max_ref_script_size: f27 } => { let _: u64 = *f0; let _: reparo_primitives::Lovelace = *f1; let _: u64 = *f2; let _: u64 = *f3; let _: u64 = *f4; let _: reparo_primitives::Lovelace = *f5; let _: reparo_primitives::Lovelace = *f6; let _: u64 = *f7; let _: u64 = *f8; let _: reparo_primitives::Ratio = *f9; let _: reparo_primitives::Ratio = *f10; let _: reparo_primitives::Ratio = *f11; let _: u64 = *f12; let _: u64 = *f13; let _: reparo_primitives::Lovelace = *f14; let _: u64 = *f15; let _: std::collections::BTreeMap<reparo_ledger::Language, std::vec::Vec<i64>> = *f16; let _: reparo_primitives::Ratio = *f17; let _: reparo_primitives::Ratio = *f18; let _: reparo_ledger::ExUnits = *f19; let _: reparo_ledger::ExUnits = *f20; let _: u64 = *f21; let _: u64 = *f22; let _: u64 = *f23; let _: reparo_primitives::Lovelace = *f24; let _: reparo_primitives::Lovelace = *f25; let _: reparo_primitives::Ratio = *f26; let _: u64 = *f27; } } } };
const _: () = { fn f() -> reparo_ledger::ProtocolParams { <reparo_ledger::ProtocolParams>::public_network() } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::ProtocolParams, a1: u64, a2: reparo_ledger::ExUnits, a3: u64) -> reparo_primitives::Lovelace { <reparo_ledger::ProtocolParams>::min_fee(a0, a1, a2, a3) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::ProtocolParams, a1: reparo_ledger::ExUnits) -> reparo_primitives::Lovelace { <reparo_ledger::ProtocolParams>::script_fee(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::ProtocolParams, a1: &reparo_ledger::Output) -> reparo_primitives::Lovelace { <reparo_ledger::ProtocolParams>::min_lovelace(a0, a1) } };
const _: () = { fn f(x: reparo_ledger::ProtocolParams) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::ProtocolParams) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::ProtocolParams) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::ProtocolParams) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::ProtocolParams) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::ProtocolParams) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::ProtocolParams) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::ProtocolParams) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::ProtocolParams) -> impl std::cmp::Eq { x } };
const _: () = { fn f<Ctx>(x: reparo_ledger::ProtocolParams) -> impl minicbor::encode::Encode<Ctx> { x } };
const _: () = { fn f<'bytes, Ctx>(x: reparo_ledger::ProtocolParams) -> impl minicbor::decode::Decode<'bytes, Ctx> { x } };
const _: () = { use reparo_ledger::RawTx; };
const _: () = { fn f<'b>(x: &reparo_ledger::RawTx<'b>) { match x { reparo_ledger::RawTx { body: f0, witnesses: f1, aux: f2, is_valid: f3 } => { let _: &'b [u8] = *f0; let _: &'b [u8] = *f1; let _: std::option::Option<&'b [u8]> = *f2; let _: bool = *f3; } } } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::RawTx<'_>) -> reparo_primitives::TxId { <reparo_ledger::RawTx<'_>>::id(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::RawTx<'_>) -> std::result::Result<reparo_ledger::Tx, reparo_primitives::cbor::DecodeError> { <reparo_ledger::RawTx<'_>>::decode(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::RawTx<'_>) -> std::result::Result<reparo_ledger::Tx, reparo_primitives::cbor::DecodeError> { <reparo_ledger::RawTx<'_>>::decode_erased(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::RawTx<'_>) -> std::result::Result<std::option::Option<reparo_primitives::Hash32>, reparo_primitives::cbor::DecodeError> { <reparo_ledger::RawTx<'_>>::declared_aux_hash(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::RawTx<'_>) -> std::result::Result<usize, reparo_ledger::TxError> { <reparo_ledger::RawTx<'_>>::check_signatures(a0) } };
const _: () = { fn f<'b>(x: reparo_ledger::RawTx<'b>) -> impl std::marker::Send { x } };
const _: () = { fn f<'b>(x: reparo_ledger::RawTx<'b>) -> impl std::marker::Sync { x } };
const _: () = { fn f<'b>(x: reparo_ledger::RawTx<'b>) -> impl std::marker::Unpin { x } };
const _: () = { fn f<'b>(x: reparo_ledger::RawTx<'b>) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f<'b>(x: reparo_ledger::RawTx<'b>) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f<'b>(x: reparo_ledger::RawTx<'b>) -> impl std::fmt::Debug { x } };
const _: () = { fn f<'b>(x: reparo_ledger::RawTx<'b>) -> impl std::clone::Clone { x } };
const _: () = { fn f<'b>(x: reparo_ledger::RawTx<'b>) -> impl std::marker::Copy { x } };
const _: () = { fn f<'b>(x: reparo_ledger::RawTx<'b>) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f<'b>(x: reparo_ledger::RawTx<'b>) -> impl std::cmp::Eq { x } };
const _: () = { use reparo_ledger::Redeemer; };
const _: () = { fn f(x: &reparo_ledger::Redeemer) { match x { reparo_ledger::Redeemer { data: f0, budget: f1 } => { let _: reparo_ledger::PlutusData = *f0; let _: reparo_ledger::ExUnits = *f1; } } } };
const _: () = { fn f(x: reparo_ledger::Redeemer) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::Redeemer) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::Redeemer) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::Redeemer) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Redeemer) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Redeemer) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::Redeemer) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::Redeemer) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::Redeemer) -> impl std::cmp::Eq { x } };
const _: () = { use reparo_ledger::RedeemerPointer; };
const _: () = { fn f(x: &reparo_ledger::RedeemerPointer) { match x { reparo_ledger::RedeemerPointer { tag: f0, index: f1 } => { let _: reparo_ledger::RedeemerTag = *f0; let _: u32 = *f1; } } } };
const _: () = { fn f(x: reparo_ledger::RedeemerPointer) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::RedeemerPointer) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::RedeemerPointer) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::RedeemerPointer) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::RedeemerPointer) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::RedeemerPointer) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::RedeemerPointer) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::RedeemerPointer) -> impl std::marker::Copy { x } };
const _: () = { fn f(x: reparo_ledger::RedeemerPointer) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::RedeemerPointer) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_ledger::RedeemerPointer) -> impl std::cmp::PartialOrd { x } };
const _: () = { fn f(x: reparo_ledger::RedeemerPointer) -> impl std::cmp::Ord { x } };
const _: () = { fn f(x: reparo_ledger::RedeemerPointer) -> impl std::hash::Hash { x } };
const _: () = { fn f(x: reparo_ledger::RedeemerPointer) -> impl std::fmt::Display { x } };
const _: () = { use reparo_ledger::RedeemerTag; };
const _: () = { fn f(x: &reparo_ledger::RedeemerTag) { match x { 
    reparo_ledger::RedeemerTag::Spend => {}
    reparo_ledger::RedeemerTag::Mint => {}
    reparo_ledger::RedeemerTag::Certificate => {}
    reparo_ledger::RedeemerTag::Withdrawal => {}
    reparo_ledger::RedeemerTag::Vote => {}
    reparo_ledger::RedeemerTag::Propose => {} } } };
const _: () = { fn f(x: reparo_ledger::RedeemerTag) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::RedeemerTag) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::RedeemerTag) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::RedeemerTag) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::RedeemerTag) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::RedeemerTag) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::RedeemerTag) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::RedeemerTag) -> impl std::marker::Copy { x } };
const _: () = { fn f(x: reparo_ledger::RedeemerTag) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::RedeemerTag) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_ledger::RedeemerTag) -> impl std::cmp::PartialOrd { x } };
const _: () = { fn f(x: reparo_ledger::RedeemerTag) -> impl std::cmp::Ord { x } };
const _: () = { fn f(x: reparo_ledger::RedeemerTag) -> impl std::hash::Hash { x } };
const _: () = { use reparo_ledger::Relay; };
const _: () = { fn f(x: &reparo_ledger::Relay) { match x { 
    reparo_ledger::Relay::Address { port: f0, ipv4: f1, ipv6: f2 } => { let _: std::option::Option<u16> = *f0; let _: std::option::Option<[u8; 4]> = *f1; let _: std::option::Option<[u8; 16]> = *f2; }
    reparo_ledger::Relay::Host { port: f0, name: f1 } => { let _: std::option::Option<u16> = *f0; let _: std::string::String = *f1; }
    reparo_ledger::Relay::Service { name: f0 } => { let _: std::string::String = *f0; } } } };
const _: () = { fn f(x: reparo_ledger::Relay) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::Relay) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::Relay) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::Relay) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Relay) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Relay) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::Relay) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::Relay) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::Relay) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_ledger::Relay) -> impl std::cmp::PartialOrd { x } };
const _: () = { fn f(x: reparo_ledger::Relay) -> impl std::cmp::Ord { x } };
const _: () = { fn f<Ctx>(x: reparo_ledger::Relay) -> impl minicbor::encode::Encode<Ctx> { x } };
const _: () = { fn f<'bytes, Ctx>(x: reparo_ledger::Relay) -> impl minicbor::decode::Decode<'bytes, Ctx> { x } };
const _: () = { use reparo_ledger::Reward; };
const _: () = { fn f(x: &reparo_ledger::Reward) { match x { reparo_ledger::Reward { credential: f0, pool: f1, kind: f2, amount: f3 } => { let _: reparo_ledger::Credential = *f0; let _: reparo_primitives::PoolId = *f1; let _: reparo_ledger::RewardKind = *f2; let _: reparo_primitives::Lovelace = *f3; } } } };
const _: () = { fn f(x: reparo_ledger::Reward) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::Reward) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::Reward) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::Reward) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Reward) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Reward) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::Reward) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::Reward) -> impl std::marker::Copy { x } };
const _: () = { fn f(x: reparo_ledger::Reward) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::Reward) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_ledger::Reward) -> impl std::cmp::PartialOrd { x } };
const _: () = { fn f(x: reparo_ledger::Reward) -> impl std::cmp::Ord { x } };
const _: () = { use reparo_ledger::RewardAddress; };
const _: () = { fn f(x: &reparo_ledger::RewardAddress) { match x { reparo_ledger::RewardAddress { network: f0, credential: f1 } => { let _: reparo_ledger::Network = *f0; let _: reparo_ledger::Credential = *f1; } } } };
const _: () = { fn f(a0: &[u8]) -> std::result::Result<reparo_ledger::RewardAddress, reparo_ledger::AddressError> { <reparo_ledger::RewardAddress>::from_bytes(a0) } };
const _: () = { fn f(a0: reparo_ledger::RewardAddress) -> std::vec::Vec<u8> { <reparo_ledger::RewardAddress>::to_bytes(a0) } };
const _: () = { fn f(x: reparo_ledger::RewardAddress) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::RewardAddress) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::RewardAddress) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::RewardAddress) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::RewardAddress) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::RewardAddress) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::RewardAddress) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::RewardAddress) -> impl std::marker::Copy { x } };
const _: () = { fn f(x: reparo_ledger::RewardAddress) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::RewardAddress) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_ledger::RewardAddress) -> impl std::cmp::PartialOrd { x } };
const _: () = { fn f(x: reparo_ledger::RewardAddress) -> impl std::cmp::Ord { x } };
const _: () = { fn f(x: reparo_ledger::RewardAddress) -> impl std::hash::Hash { x } };
const _: () = { fn f<Ctx>(x: reparo_ledger::RewardAddress) -> impl minicbor::encode::Encode<Ctx> { x } };
const _: () = { fn f<'bytes, Ctx>(x: reparo_ledger::RewardAddress) -> impl minicbor::decode::Decode<'bytes, Ctx> { x } };
const _: () = { fn f(x: reparo_ledger::RewardAddress) -> impl std::fmt::Display { x } };
const _: () = { fn f(x: reparo_ledger::RewardAddress) -> impl std::str::FromStr<Err = reparo_ledger::AddressError> { x } };
const _: () = { fn f(x: reparo_ledger::RewardAddress) -> impl serde::Serialize { x } };
const _: () = { fn f<'de>(x: reparo_ledger::RewardAddress) -> impl serde::Deserialize<'de> { x } };
const _: () = { use reparo_ledger::RewardJob; };
const _: () = { fn f(x: &reparo_ledger::RewardJob) { match x { reparo_ledger::RewardJob { .. } => { } } } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::RewardJob) -> std::sync::Arc<reparo_ledger::RewardUpdate> { <reparo_ledger::RewardJob>::force(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::RewardJob) -> bool { <reparo_ledger::RewardJob>::is_done(a0) } };
const _: () = { fn f(x: reparo_ledger::RewardJob) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::RewardJob) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::RewardJob) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::RewardJob) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::RewardJob) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::RewardJob) -> impl std::clone::Clone { x } };
const _: () = { use reparo_ledger::RewardKind; };
const _: () = { fn f(x: &reparo_ledger::RewardKind) { match x { 
    reparo_ledger::RewardKind::Member => {}
    reparo_ledger::RewardKind::Leader => {} } } };
const _: () = { fn f(x: reparo_ledger::RewardKind) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::RewardKind) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::RewardKind) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::RewardKind) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::RewardKind) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::RewardKind) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::RewardKind) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::RewardKind) -> impl std::marker::Copy { x } };
const _: () = { fn f(x: reparo_ledger::RewardKind) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::RewardKind) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_ledger::RewardKind) -> impl std::cmp::PartialOrd { x } };
const _: () = { fn f(x: reparo_ledger::RewardKind) -> impl std::cmp::Ord { x } };
const _: () = { use reparo_ledger::RewardUpdate; };
const _: () = { fn f(x: &reparo_ledger::RewardUpdate) { match x { reparo_ledger::RewardUpdate { from_reserves: f0, from_fees: f1, to_treasury: f2, rewards: f3 } => { let _: reparo_primitives::Lovelace = *f0; let _: reparo_primitives::Lovelace = *f1; let _: reparo_primitives::Lovelace = *f2; let _: std::vec::Vec<reparo_ledger::Reward> = *f3; } } } };
const _: () = { fn f(x: reparo_ledger::RewardUpdate) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::RewardUpdate) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::RewardUpdate) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::RewardUpdate) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::RewardUpdate) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::RewardUpdate) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::RewardUpdate) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::RewardUpdate) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::RewardUpdate) -> impl std::cmp::Eq { x } };
const _: () = { use reparo_ledger::RewardsPaid; };
const _: () = { fn f(x: &reparo_ledger::RewardsPaid) { match x { reparo_ledger::RewardsPaid { earned_in: f0, update: f1, unregistered: f2 } => { let _: reparo_primitives::Epoch = *f0; let _: std::sync::Arc<reparo_ledger::RewardUpdate> = *f1; let _: std::collections::BTreeSet<reparo_ledger::Credential> = *f2; } } } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::RewardsPaid) -> impl std::iter::Iterator<Item = &'this reparo_ledger::Reward> { <reparo_ledger::RewardsPaid>::paid(a0) } };
const _: () = { fn f(x: reparo_ledger::RewardsPaid) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::RewardsPaid) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::RewardsPaid) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::RewardsPaid) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::RewardsPaid) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::RewardsPaid) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::RewardsPaid) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::RewardsPaid) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::RewardsPaid) -> impl std::cmp::Eq { x } };
const _: () = { use reparo_ledger::Script; };
const _: () = { fn f(x: &reparo_ledger::Script) { match x { 
    reparo_ledger::Script::Native { script: f0, cbor: f1, .. } => { let _: reparo_ledger::NativeScript = *f0; let _: std::sync::Arc<[u8]> = *f1; }
    reparo_ledger::Script::Plutus(f0) => { let _: reparo_ledger::PlutusScript = *f0; } } } };
const _: () = { fn f(a0: reparo_ledger::Language, a1: &[u8]) -> reparo_ledger::Script { <reparo_ledger::Script>::plutus(a0, a1) } };
const _: () = { fn f(a0: &[u8]) -> std::result::Result<reparo_ledger::Script, reparo_primitives::cbor::DecodeError> { <reparo_ledger::Script>::decode_native(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Script) -> std::option::Option<reparo_ledger::Language> { <reparo_ledger::Script>::language(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Script) -> &'this [u8] { <reparo_ledger::Script>::bytes(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Script) -> reparo_primitives::Hash28 { <reparo_ledger::Script>::hash(a0) } };
const _: () = { fn f(x: reparo_ledger::Script) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::Script) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::Script) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::Script) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Script) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Script) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::Script) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::Script) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::Script) -> impl std::cmp::Eq { x } };
const _: () = { use reparo_ledger::ScriptFailure; };
const _: () = { fn f(x: &reparo_ledger::ScriptFailure) { match x { reparo_ledger::ScriptFailure { script: f0, reason: f1, traces: f2 } => { let _: reparo_primitives::Hash28 = *f0; let _: std::string::String = *f1; let _: std::vec::Vec<std::string::String> = *f2; } } } };
const _: () = { fn f(x: reparo_ledger::ScriptFailure) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::ScriptFailure) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::ScriptFailure) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::ScriptFailure) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::ScriptFailure) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::ScriptFailure) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::ScriptFailure) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::ScriptFailure) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::ScriptFailure) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_ledger::ScriptFailure) -> impl std::fmt::Display { x } };
const _: () = { use reparo_ledger::SnapshotParts; };
const _: () = { fn f(x: &reparo_ledger::SnapshotParts) { match x { reparo_ledger::SnapshotParts { pools: f0, delegations: f1 } => { let _: std::vec::Vec<reparo_ledger::PoolParams> = *f0; let _: std::collections::BTreeMap<reparo_ledger::Credential, (reparo_primitives::PoolId, reparo_primitives::Lovelace,)> = *f1; } } } };
const _: () = { fn f(x: reparo_ledger::SnapshotParts) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::SnapshotParts) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::SnapshotParts) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::SnapshotParts) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::SnapshotParts) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::SnapshotParts) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::SnapshotParts) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::SnapshotParts) -> impl std::default::Default { x } };
const _: () = { fn f(x: reparo_ledger::SnapshotParts) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::SnapshotParts) -> impl std::cmp::Eq { x } };
const _: () = { fn f<Ctx>(x: reparo_ledger::SnapshotParts) -> impl minicbor::encode::Encode<Ctx> { x } };
const _: () = { fn f<'bytes, Ctx>(x: reparo_ledger::SnapshotParts) -> impl minicbor::decode::Decode<'bytes, Ctx> { x } };
const _: () = { use reparo_ledger::StakeDistribution; };
const _: () = { fn f(x: &reparo_ledger::StakeDistribution) { match x { reparo_ledger::StakeDistribution { .. } => { } } } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::StakeDistribution, a1: &reparo_primitives::PoolId) -> std::option::Option<&'this reparo_ledger::PoolStake> { <reparo_ledger::StakeDistribution>::get(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::StakeDistribution) -> &'this std::collections::BTreeMap<reparo_primitives::PoolId, reparo_ledger::PoolStake> { <reparo_ledger::StakeDistribution>::pools(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::StakeDistribution) -> reparo_primitives::Lovelace { <reparo_ledger::StakeDistribution>::total(a0) } };
const _: () = { fn f(x: reparo_ledger::StakeDistribution) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::StakeDistribution) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::StakeDistribution) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::StakeDistribution) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::StakeDistribution) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::StakeDistribution) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::StakeDistribution) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::StakeDistribution) -> impl std::default::Default { x } };
const _: () = { fn f(x: reparo_ledger::StakeDistribution) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::StakeDistribution) -> impl std::cmp::Eq { x } };
const _: () = { use reparo_ledger::StakePointer; };
const _: () = { fn f(x: &reparo_ledger::StakePointer) { match x { reparo_ledger::StakePointer { slot: f0, tx: f1, certificate: f2 } => { let _: u32 = *f0; let _: u16 = *f1; let _: u16 = *f2; } } } };
const _: () = { fn f(x: reparo_ledger::StakePointer) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::StakePointer) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::StakePointer) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::StakePointer) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::StakePointer) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::StakePointer) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::StakePointer) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::StakePointer) -> impl std::marker::Copy { x } };
const _: () = { fn f(x: reparo_ledger::StakePointer) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::StakePointer) -> impl std::cmp::Eq { x } };
const _: () = { use reparo_ledger::StateError; };
const _: () = { fn f(x: &reparo_ledger::StateError) { match x { 
    reparo_ledger::StateError::UnknownOutput(f0) => { let _: reparo_ledger::OutputRef = *f0; }
    reparo_ledger::StateError::DuplicateOutput(f0) => { let _: reparo_ledger::OutputRef = *f0; }
    reparo_ledger::StateError::NotConserved { removed: f0, added: f1 } => { let _: reparo_ledger::Value = *f0; let _: reparo_ledger::Value = *f1; }
    reparo_ledger::StateError::Overflow => {}
    reparo_ledger::StateError::FundsOverSupply { max: f0 } => { let _: reparo_primitives::Lovelace = *f0; }
    reparo_ledger::StateError::NotAShare { name: f0, value: f1 } => { let _: &'static str = *f0; let _: reparo_primitives::Ratio = *f1; }
    reparo_ledger::StateError::UnknownPool { credential: f0, pool: f1 } => { let _: reparo_ledger::Credential = *f0; let _: reparo_primitives::PoolId = *f1; }
    reparo_ledger::StateError::StakeNotInSnapshot(f0) => { let _: reparo_ledger::Credential = *f0; }
    reparo_ledger::StateError::Checkpoint(f0) => { let _: std::string::String = *f0; }
    reparo_ledger::StateError::UtxoMismatch => {} } } };
const _: () = { fn f(x: reparo_ledger::StateError) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::StateError) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::StateError) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::StateError) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::StateError) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::StateError) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::StateError) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::StateError) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::StateError) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_ledger::StateError) -> impl std::error::Error { x } };
const _: () = { fn f(x: reparo_ledger::StateError) -> impl std::fmt::Display { x } };
const _: () = { use reparo_ledger::Supply; };
const _: () = { fn f(x: &reparo_ledger::Supply) { match x { reparo_ledger::Supply { utxo: f0, deposits: f1, rewards: f2, fees: f3, donations: f4, treasury: f5, reserves: f6 } => { let _: reparo_primitives::Lovelace = *f0; let _: reparo_primitives::Lovelace = *f1; let _: reparo_primitives::Lovelace = *f2; let _: reparo_primitives::Lovelace = *f3; let _: reparo_primitives::Lovelace = *f4; let _: reparo_primitives::Lovelace = *f5; let _: reparo_primitives::Lovelace = *f6; } } } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Supply) -> reparo_primitives::Lovelace { <reparo_ledger::Supply>::total(a0) } };
const _: () = { fn f(x: reparo_ledger::Supply) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::Supply) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::Supply) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::Supply) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Supply) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Supply) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::Supply) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::Supply) -> impl std::marker::Copy { x } };
const _: () = { fn f(x: reparo_ledger::Supply) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::Supply) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_ledger::Supply) -> impl serde::Serialize { x } };
const _: () = { use reparo_ledger::Swap; };
const _: () = { fn f(x: &reparo_ledger::Swap) { match x { reparo_ledger::Swap { remove: f0, add: f1, to_treasury: f2, to_fees: f3 } => { let _: std::vec::Vec<reparo_ledger::OutputRef> = *f0; let _: std::vec::Vec<(reparo_ledger::OutputRef, reparo_ledger::Output,)> = *f1; let _: reparo_primitives::Lovelace = *f2; let _: reparo_primitives::Lovelace = *f3; } } } };
const _: () = { fn f(x: reparo_ledger::Swap) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::Swap) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::Swap) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::Swap) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Swap) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Swap) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::Swap) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::Swap) -> impl std::default::Default { x } };
const _: () = { fn f(x: reparo_ledger::Swap) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::Swap) -> impl std::cmp::Eq { x } };
const _: () = { use reparo_ledger::Tx; };
const _: () = { fn f(x: &reparo_ledger::Tx) { match x { reparo_ledger::Tx { .. } => { } } } };
const _: () = { fn f(a0: &[u8]) -> std::result::Result<reparo_ledger::Tx, reparo_primitives::cbor::DecodeError> { <reparo_ledger::Tx>::decode(a0) } };
const _: () = { fn f(a0: &[u8], a1: &[u8], a2: bool, a3: reparo_ledger::Aux) -> std::result::Result<reparo_ledger::Tx, reparo_primitives::cbor::DecodeError> { <reparo_ledger::Tx>::from_parts(a0, a1, a2, a3) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Tx) -> reparo_primitives::TxId { <reparo_ledger::Tx>::id(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Tx) -> &'this reparo_ledger::TxBody { <reparo_ledger::Tx>::body(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Tx) -> &'this reparo_ledger::Witnesses { <reparo_ledger::Tx>::witnesses(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Tx) -> bool { <reparo_ledger::Tx>::is_valid(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Tx) -> &'this reparo_ledger::Aux { <reparo_ledger::Tx>::aux(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Tx) -> std::option::Option<&'this reparo_ledger::AuxData> { <reparo_ledger::Tx>::aux_data(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Tx) -> &'this [u8] { <reparo_ledger::Tx>::body_cbor(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Tx) -> &'this [u8] { <reparo_ledger::Tx>::witnesses_cbor(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Tx) -> std::vec::Vec<u8> { <reparo_ledger::Tx>::to_cbor(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Tx) -> u64 { <reparo_ledger::Tx>::size(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Tx) -> impl std::iter::Iterator<Item = &'this reparo_ledger::OutputRef> { <reparo_ledger::Tx>::consumed(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Tx) -> impl std::iter::Iterator<Item = (reparo_ledger::OutputRef, &'this reparo_ledger::Output,)> { <reparo_ledger::Tx>::produced(a0) } };
const _: () = { fn f(a0: reparo_ledger::Tx) -> std::result::Result<reparo_ledger::VerifiedTx, reparo_ledger::TxError> { <reparo_ledger::Tx>::verify(a0) } };
const _: () = { fn f(a0: reparo_ledger::Tx) -> reparo_ledger::VerifiedTx { <reparo_ledger::Tx>::assume_signatures_valid(a0) } };
const _: () = { fn f(x: reparo_ledger::Tx) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::Tx) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::Tx) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::Tx) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Tx) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Tx) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::Tx) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::Tx) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::Tx) -> impl std::cmp::Eq { x } };
const _: () = { use reparo_ledger::TxBody; };
const _: () = { fn f(x: &reparo_ledger::TxBody) { match x { reparo_ledger::TxBody { inputs: f0, outputs: f1, fee: f2, valid_from: f3, valid_until: f4, certificates: f5, withdrawals: f6, aux_hash: f7, mint: f8, script_data_hash: f9, collateral: f10, required_signers: f11, network: f12, collateral_return: f13, total_collateral: f14, reference_inputs: f15, votes: f16, proposals: f17, treasury: f18, donation: f19 } => { let _: std::collections::BTreeSet<reparo_ledger::OutputRef> = *f0; let _: std::vec::Vec<reparo_ledger::Output> = *f1; let _: reparo_primitives::Lovelace = *f2; let _: std::option::Option<reparo_primitives::Slot> = *f3; let _: std::option::Option<reparo_primitives::Slot> = *f4; let _: std::vec::Vec<reparo_ledger::Certificate> = *f5; let _: std::collections::BTreeMap<reparo_ledger::RewardAddress, reparo_primitives::Lovelace> = *f6; let _: std::option::Option<reparo_primitives::Hash32> = *f7; let _: reparo_ledger::Mint = *f8; let _: std::option::Option<reparo_primitives::Hash32> = *f9; let _: std::collections::BTreeSet<reparo_ledger::OutputRef> = *f10; let _: std::collections::BTreeSet<reparo_primitives::Hash28> = *f11; let _: std::option::Option<reparo_ledger::Network> = *f12; let _: std::option::Option<reparo_ledger::Output> = *f13; let _: std::option::Option<reparo_primitives::Lovelace> = *f14; let _: std::collections::BTreeSet<reparo_ledger::OutputRef> = *f15; let _: std::option::Option<std::boxed::Box<[u8]>> = *f16; let _: std::option::Option<std::boxed::Box<[u8]>> = *f17; let _: std::option::Option<reparo_primitives::Lovelace> = *f18; let _: reparo_primitives::Lovelace = *f19; } } } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::TxBody) -> std::vec::Vec<u8> { <reparo_ledger::TxBody>::to_cbor(a0) } };
const _: () = { fn f(x: reparo_ledger::TxBody) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::TxBody) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::TxBody) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::TxBody) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::TxBody) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::TxBody) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::TxBody) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::TxBody) -> impl std::default::Default { x } };
const _: () = { fn f(x: reparo_ledger::TxBody) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::TxBody) -> impl std::cmp::Eq { x } };
const _: () = { use reparo_ledger::TxBuilder; };
const _: () = { fn f<'p>(x: &reparo_ledger::TxBuilder<'p>) { match x { reparo_ledger::TxBuilder { .. } => { } } } };
const _: () = { fn f<'p>(a0: &'p reparo_ledger::ProtocolParams, a1: &reparo_ledger::Address) -> reparo_ledger::TxBuilder<'p> { <reparo_ledger::TxBuilder<'p>>::new(a0, a1) } };
const _: () = { fn f<'p>(a0: reparo_ledger::TxBuilder<'p>, a1: reparo_ledger::OutputRef, a2: reparo_ledger::Output) -> reparo_ledger::TxBuilder<'p> { <reparo_ledger::TxBuilder<'p>>::input(a0, a1, a2) } };
const _: () = { fn f<'p>(a0: reparo_ledger::TxBuilder<'p>, a1: impl std::iter::IntoIterator<Item = (reparo_ledger::OutputRef, reparo_ledger::Output,)>) -> reparo_ledger::TxBuilder<'p> { <reparo_ledger::TxBuilder<'p>>::select_from(a0, a1) } };
const _: () = { fn f<'p>(a0: reparo_ledger::TxBuilder<'p>, a1: reparo_ledger::OutputRef, a2: reparo_ledger::Output) -> reparo_ledger::TxBuilder<'p> { <reparo_ledger::TxBuilder<'p>>::reference_input(a0, a1, a2) } };
const _: () = { fn f<'p>(a0: reparo_ledger::TxBuilder<'p>, a1: reparo_ledger::OutputRef) -> reparo_ledger::TxBuilder<'p> { <reparo_ledger::TxBuilder<'p>>::collateral(a0, a1) } };
const _: () = { fn f<'p>(a0: reparo_ledger::TxBuilder<'p>, a1: reparo_ledger::Output) -> reparo_ledger::TxBuilder<'p> { <reparo_ledger::TxBuilder<'p>>::output(a0, a1) } };
const _: () = { fn f<'p>(a0: reparo_ledger::TxBuilder<'p>, a1: &reparo_ledger::Address, a2: impl std::convert::Into<reparo_ledger::Value>) -> reparo_ledger::TxBuilder<'p> { <reparo_ledger::TxBuilder<'p>>::pay(a0, a1, a2) } };
const _: () = { fn f<'p>(a0: reparo_ledger::TxBuilder<'p>, a1: reparo_ledger::Certificate) -> reparo_ledger::TxBuilder<'p> { <reparo_ledger::TxBuilder<'p>>::certificate(a0, a1) } };
const _: () = { fn f<'p>(a0: reparo_ledger::TxBuilder<'p>, a1: reparo_ledger::PoolParams) -> reparo_ledger::TxBuilder<'p> { <reparo_ledger::TxBuilder<'p>>::reregister_pool(a0, a1) } };
const _: () = { fn f<'p>(a0: reparo_ledger::TxBuilder<'p>, a1: reparo_ledger::RewardAddress, a2: reparo_primitives::Lovelace) -> reparo_ledger::TxBuilder<'p> { <reparo_ledger::TxBuilder<'p>>::withdraw(a0, a1, a2) } };
const _: () = { fn f<'p>(a0: reparo_ledger::TxBuilder<'p>, a1: impl std::convert::Into<reparo_ledger::Script>, a2: reparo_ledger::AssetName, a3: i64) -> reparo_ledger::TxBuilder<'p> { <reparo_ledger::TxBuilder<'p>>::mint(a0, a1, a2, a3) } };
const _: () = { fn f<'p>(a0: reparo_ledger::TxBuilder<'p>, a1: impl std::convert::Into<reparo_ledger::Script>) -> reparo_ledger::TxBuilder<'p> { <reparo_ledger::TxBuilder<'p>>::script(a0, a1) } };
const _: () = { fn f<'p>(a0: reparo_ledger::TxBuilder<'p>, a1: reparo_ledger::PlutusData) -> reparo_ledger::TxBuilder<'p> { <reparo_ledger::TxBuilder<'p>>::datum(a0, a1) } };
const _: () = { fn f<'p>(a0: reparo_ledger::TxBuilder<'p>, a1: reparo_ledger::RedeemerPointer, a2: reparo_ledger::PlutusData, a3: reparo_ledger::ExUnits) -> reparo_ledger::TxBuilder<'p> { <reparo_ledger::TxBuilder<'p>>::redeemer(a0, a1, a2, a3) } };
const _: () = { fn f<'p>(a0: reparo_ledger::TxBuilder<'p>, a1: reparo_ledger::AuxData) -> reparo_ledger::TxBuilder<'p> { <reparo_ledger::TxBuilder<'p>>::metadata(a0, a1) } };
const _: () = { fn f<'p>(a0: reparo_ledger::TxBuilder<'p>, a1: reparo_primitives::Slot) -> reparo_ledger::TxBuilder<'p> { <reparo_ledger::TxBuilder<'p>>::valid_from(a0, a1) } };
const _: () = { fn f<'p>(a0: reparo_ledger::TxBuilder<'p>, a1: reparo_primitives::Slot) -> reparo_ledger::TxBuilder<'p> { <reparo_ledger::TxBuilder<'p>>::valid_until(a0, a1) } };
const _: () = { fn f<'p>(a0: reparo_ledger::TxBuilder<'p>, a1: reparo_primitives::Lovelace) -> reparo_ledger::TxBuilder<'p> { <reparo_ledger::TxBuilder<'p>>::fee(a0, a1) } };
const _: () = { fn f<'p>(a0: reparo_ledger::TxBuilder<'p>, a1: impl std::ops::FnOnce(&mut reparo_ledger::TxBody)) -> reparo_ledger::TxBuilder<'p> { <reparo_ledger::TxBuilder<'p>>::edit(a0, a1) } };
const _: () = { fn f<'p>(a0: reparo_ledger::TxBuilder<'p>, a1: &[&reparo_primitives::ed25519::SecretKey]) -> std::result::Result<reparo_ledger::Tx, reparo_ledger::BuildError> { <reparo_ledger::TxBuilder<'p>>::sign(a0, a1) } };
const _: () = { fn f<'p>(x: reparo_ledger::TxBuilder<'p>) -> impl std::marker::Send { x } };
const _: () = { fn f<'p>(x: reparo_ledger::TxBuilder<'p>) -> impl std::marker::Sync { x } };
const _: () = { fn f<'p>(x: reparo_ledger::TxBuilder<'p>) -> impl std::marker::Unpin { x } };
const _: () = { fn f<'p>(x: reparo_ledger::TxBuilder<'p>) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f<'p>(x: reparo_ledger::TxBuilder<'p>) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f<'p>(x: reparo_ledger::TxBuilder<'p>) -> impl std::fmt::Debug { x } };
const _: () = { fn f<'p>(x: reparo_ledger::TxBuilder<'p>) -> impl std::clone::Clone { x } };
const _: () = { use reparo_ledger::TxEffect; };
const _: () = { fn f(x: &reparo_ledger::TxEffect) { match x { reparo_ledger::TxEffect { spent: f0, created: f1, fee: f2, deposit: f3 } => { let _: std::vec::Vec<(reparo_ledger::OutputRef, reparo_ledger::Output,)> = *f0; let _: std::vec::Vec<(reparo_ledger::OutputRef, reparo_ledger::Output,)> = *f1; let _: reparo_primitives::Lovelace = *f2; let _: i128 = *f3; } } } };
const _: () = { fn f(x: reparo_ledger::TxEffect) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::TxEffect) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::TxEffect) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::TxEffect) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::TxEffect) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::TxEffect) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::TxEffect) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::TxEffect) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::TxEffect) -> impl std::cmp::Eq { x } };
const _: () = { use reparo_ledger::TxError; };
const _: () = { fn f(x: &reparo_ledger::TxError) { match x { 
    reparo_ledger::TxError::Malformed(f0) => { let _: reparo_primitives::cbor::DecodeError = *f0; }
    reparo_ledger::TxError::NotSupported(f0) => { let _: &'static str = *f0; }
    reparo_ledger::TxError::NoInputs => {}
    reparo_ledger::TxError::UnknownInput(f0) => { let _: reparo_ledger::OutputRef = *f0; }
    reparo_ledger::TxError::SpentAndReferenced(f0) => { let _: reparo_ledger::OutputRef = *f0; }
    reparo_ledger::TxError::NotYetValid { from: f0, slot: f1 } => { let _: reparo_primitives::Slot = *f0; let _: reparo_primitives::Slot = *f1; }
    reparo_ledger::TxError::Expired { until: f0, slot: f1 } => { let _: reparo_primitives::Slot = *f0; let _: reparo_primitives::Slot = *f1; }
    reparo_ledger::TxError::TooLarge { size: f0, max: f1 } => { let _: u64 = *f0; let _: u64 = *f1; }
    reparo_ledger::TxError::ExUnitsTooBig { declared: f0, max: f1 } => { let _: reparo_ledger::ExUnits = *f0; let _: reparo_ledger::ExUnits = *f1; }
    reparo_ledger::TxError::RefScriptsTooBig { size: f0, max: f1 } => { let _: u64 = *f0; let _: u64 = *f1; }
    reparo_ledger::TxError::FeeTooSmall { fee: f0, min: f1 } => { let _: reparo_primitives::Lovelace = *f0; let _: reparo_primitives::Lovelace = *f1; }
    reparo_ledger::TxError::ValueNotConserved { unit: f0, consumed: f1, produced: f2 } => { let _: std::string::String = *f0; let _: u128 = *f1; let _: u128 = *f2; }
    reparo_ledger::TxError::TreasuryMismatch { declared: f0, actual: f1 } => { let _: reparo_primitives::Lovelace = *f0; let _: reparo_primitives::Lovelace = *f1; }
    reparo_ledger::TxError::WrongNetworkInBody { found: f0, expected: f1 } => { let _: reparo_ledger::Network = *f0; let _: reparo_ledger::Network = *f1; }
    reparo_ledger::TxError::WrongNetworkInWithdrawal { found: f0, expected: f1 } => { let _: reparo_ledger::Network = *f0; let _: reparo_ledger::Network = *f1; }
    reparo_ledger::TxError::WrongNetworkInOutput { found: f0, expected: f1 } => { let _: reparo_ledger::Network = *f0; let _: reparo_ledger::Network = *f1; }
    reparo_ledger::TxError::OutputTooSmall { found: f0, min: f1 } => { let _: reparo_primitives::Lovelace = *f0; let _: reparo_primitives::Lovelace = *f1; }
    reparo_ledger::TxError::ValueTooBig { size: f0, max: f1 } => { let _: u64 = *f0; let _: u64 = *f1; }
    reparo_ledger::TxError::ByronAttributesTooBig { size: f0, max: f1 } => { let _: usize = *f0; let _: usize = *f1; }
    reparo_ledger::TxError::MalformedReferenceScript(f0) => { let _: reparo_primitives::Hash28 = *f0; }
    reparo_ledger::TxError::NoCollateral => {}
    reparo_ledger::TxError::TooManyCollateralInputs { count: f0, max: f1 } => { let _: u64 = *f0; let _: u64 = *f1; }
    reparo_ledger::TxError::CollateralAtScript(f0) => { let _: reparo_ledger::OutputRef = *f0; }
    reparo_ledger::TxError::CollateralHasAssets(f0) => { let _: reparo_ledger::Value = *f0; }
    reparo_ledger::TxError::InsufficientCollateral { found: f0, required: f1 } => { let _: i128 = *f0; let _: u128 = *f1; }
    reparo_ledger::TxError::WrongTotalCollateral { found: f0, declared: f1 } => { let _: i128 = *f0; let _: reparo_primitives::Lovelace = *f1; }
    reparo_ledger::TxError::InvalidSignature { signer: f0 } => { let _: reparo_primitives::Hash28 = *f0; }
    reparo_ledger::TxError::MissingSignature(f0) => { let _: reparo_primitives::Hash28 = *f0; }
    reparo_ledger::TxError::MissingScript(f0) => { let _: reparo_primitives::Hash28 = *f0; }
    reparo_ledger::TxError::ExtraScript(f0) => { let _: reparo_primitives::Hash28 = *f0; }
    reparo_ledger::TxError::NativeScriptFails(f0) => { let _: reparo_primitives::Hash28 = *f0; }
    reparo_ledger::TxError::MalformedScript(f0) => { let _: reparo_primitives::Hash28 = *f0; }
    reparo_ledger::TxError::InputWithoutDatum(f0) => { let _: reparo_ledger::OutputRef = *f0; }
    reparo_ledger::TxError::MissingDatum(f0) => { let _: reparo_primitives::Hash32 = *f0; }
    reparo_ledger::TxError::ExtraDatum(f0) => { let _: reparo_primitives::Hash32 = *f0; }
    reparo_ledger::TxError::MissingRedeemer { pointer: f0, script: f1 } => { let _: reparo_ledger::RedeemerPointer = *f0; let _: reparo_primitives::Hash28 = *f1; }
    reparo_ledger::TxError::ExtraRedeemer(f0) => { let _: reparo_ledger::RedeemerPointer = *f0; }
    reparo_ledger::TxError::WrongScriptDataHash { declared: f0, expected: f1 } => { let _: std::option::Option<reparo_primitives::Hash32> = *f0; let _: std::option::Option<reparo_primitives::Hash32> = *f1; }
    reparo_ledger::TxError::MissingAuxHash(f0) => { let _: reparo_primitives::Hash32 = *f0; }
    reparo_ledger::TxError::MissingAux(f0) => { let _: reparo_primitives::Hash32 = *f0; }
    reparo_ledger::TxError::WrongAuxHash { declared: f0, found: f1 } => { let _: reparo_primitives::Hash32 = *f0; let _: reparo_primitives::Hash32 = *f1; }
    reparo_ledger::TxError::MetadataTooLong { label: f0, size: f1 } => { let _: u64 = *f0; let _: usize = *f1; }
    reparo_ledger::TxError::MalformedAuxScript(f0) => { let _: reparo_primitives::Hash28 = *f0; }
    reparo_ledger::TxError::NothingErased => {}
    reparo_ledger::TxError::WithdrawalFromUnknown(f0) => { let _: reparo_ledger::Credential = *f0; }
    reparo_ledger::TxError::PartialWithdrawal { credential: f0, amount: f1, balance: f2 } => { let _: reparo_ledger::Credential = *f0; let _: reparo_primitives::Lovelace = *f1; let _: reparo_primitives::Lovelace = *f2; }
    reparo_ledger::TxError::WithdrawalWithoutDRep(f0) => { let _: reparo_ledger::Credential = *f0; }
    reparo_ledger::TxError::AlreadyRegistered(f0) => { let _: reparo_ledger::Credential = *f0; }
    reparo_ledger::TxError::NotRegistered(f0) => { let _: reparo_ledger::Credential = *f0; }
    reparo_ledger::TxError::RewardsLeft { credential: f0, balance: f1 } => { let _: reparo_ledger::Credential = *f0; let _: reparo_primitives::Lovelace = *f1; }
    reparo_ledger::TxError::WrongDeposit { found: f0, expected: f1 } => { let _: reparo_primitives::Lovelace = *f0; let _: reparo_primitives::Lovelace = *f1; }
    reparo_ledger::TxError::DelegateToUnknownPool(f0) => { let _: reparo_primitives::PoolId = *f0; }
    reparo_ledger::TxError::DelegateToUnknownDRep(f0) => { let _: reparo_ledger::Credential = *f0; }
    reparo_ledger::TxError::PoolCostTooLow { cost: f0, min: f1 } => { let _: reparo_primitives::Lovelace = *f0; let _: reparo_primitives::Lovelace = *f1; }
    reparo_ledger::TxError::WrongNetworkInPool { found: f0, expected: f1 } => { let _: reparo_ledger::Network = *f0; let _: reparo_ledger::Network = *f1; }
    reparo_ledger::TxError::PoolMetadataHashTooBig(f0) => { let _: usize = *f0; }
    reparo_ledger::TxError::RetireUnknownPool(f0) => { let _: reparo_primitives::PoolId = *f0; }
    reparo_ledger::TxError::WrongRetirementEpoch { epoch: f0, earliest: f1, latest: f2 } => { let _: reparo_primitives::Epoch = *f0; let _: reparo_primitives::Epoch = *f1; let _: reparo_primitives::Epoch = *f2; }
    reparo_ledger::TxError::DRepAlreadyRegistered(f0) => { let _: reparo_ledger::Credential = *f0; }
    reparo_ledger::TxError::DRepNotRegistered(f0) => { let _: reparo_ledger::Credential = *f0; }
    reparo_ledger::TxError::WrongDRepDeposit { found: f0, expected: f1 } => { let _: reparo_primitives::Lovelace = *f0; let _: reparo_primitives::Lovelace = *f1; }
    reparo_ledger::TxError::WrongDRepRefund { found: f0, expected: f1 } => { let _: reparo_primitives::Lovelace = *f0; let _: reparo_primitives::Lovelace = *f1; }
    reparo_ledger::TxError::NoCostModel(f0) => { let _: reparo_ledger::Language = *f0; }
    reparo_ledger::TxError::Untranslatable { language: f0, what: f1 } => { let _: reparo_ledger::Language = *f0; let _: &'static str = *f1; }
    reparo_ledger::TxError::ScriptFails { pointer: f0, failure: f1 } => { let _: reparo_ledger::RedeemerPointer = *f0; let _: std::boxed::Box<reparo_ledger::ScriptFailure> = *f1; }
    reparo_ledger::TxError::ScriptsPass => {}
    _ => {} } } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::TxError) -> std::string::String { <reparo_ledger::TxError>::predicate(a0) } };
const _: () = { fn f(x: reparo_ledger::TxError) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::TxError) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::TxError) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::TxError) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::TxError) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::TxError) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::TxError) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::TxError) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::TxError) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_ledger::TxError) -> impl std::error::Error { x } };
const _: () = { fn f(x: reparo_ledger::TxError) -> impl std::fmt::Display { x } };
const _: () = { fn f(x: reparo_ledger::TxError) -> impl std::convert::From<reparo_primitives::cbor::DecodeError> { x } };
const _: () = { use reparo_ledger::Value; };
const _: () = { fn f(x: &reparo_ledger::Value) { match x { reparo_ledger::Value { lovelace: f0, .. } => { let _: reparo_primitives::Lovelace = *f0; } } } };
const _: () = { fn f(a0: reparo_ledger::Value, a1: reparo_ledger::AssetId, a2: u64) -> reparo_ledger::Value { <reparo_ledger::Value>::with_asset(a0, a1, a2) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Value) -> &'this std::collections::BTreeMap<reparo_ledger::AssetId, u64> { <reparo_ledger::Value>::assets(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Value, a1: &reparo_ledger::AssetId) -> u64 { <reparo_ledger::Value>::quantity(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Value) -> bool { <reparo_ledger::Value>::is_ada_only(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Value, a1: &reparo_ledger::Value) -> std::option::Option<reparo_ledger::Value> { <reparo_ledger::Value>::checked_add(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Value, a1: &reparo_ledger::Value) -> std::option::Option<reparo_ledger::Value> { <reparo_ledger::Value>::checked_sub(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Value, a1: &reparo_ledger::Value) -> reparo_ledger::Value { <reparo_ledger::Value>::saturating_sub(a0, a1) } };
const _: () = { fn f(a0: impl std::iter::IntoIterator<Item = reparo_ledger::Value>) -> std::option::Option<reparo_ledger::Value> { <reparo_ledger::Value>::checked_sum(a0) } };
const _: () = { fn f(x: reparo_ledger::Value) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::Value) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::Value) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::Value) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Value) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Value) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::Value) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::Value) -> impl std::default::Default { x } };
const _: () = { fn f(x: reparo_ledger::Value) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::Value) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_ledger::Value) -> impl std::cmp::PartialOrd { x } };
const _: () = { fn f(x: reparo_ledger::Value) -> impl std::cmp::Ord { x } };
const _: () = { fn f(x: reparo_ledger::Value) -> impl std::hash::Hash { x } };
const _: () = { fn f(x: reparo_ledger::Value) -> impl std::convert::From<reparo_primitives::Lovelace> { x } };
const _: () = { fn f(x: reparo_ledger::Value) -> impl std::fmt::Display { x } };
const _: () = { use reparo_ledger::VerifiedTx; };
const _: () = { fn f(x: &reparo_ledger::VerifiedTx) { match x { reparo_ledger::VerifiedTx { .. } => { } } } };
const _: () = { fn f(x: reparo_ledger::VerifiedTx) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::VerifiedTx) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::VerifiedTx) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::VerifiedTx) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::VerifiedTx) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::VerifiedTx) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::VerifiedTx) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::VerifiedTx) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::VerifiedTx) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_ledger::VerifiedTx) -> impl std::ops::Deref<Target = reparo_ledger::Tx> { x } };
const _: () = { use reparo_ledger::WitnessDatum; };
const _: () = { fn f(x: &reparo_ledger::WitnessDatum) { match x { reparo_ledger::WitnessDatum { data: f0, cbor: f1 } => { let _: reparo_ledger::PlutusData = *f0; let _: std::boxed::Box<[u8]> = *f1; } } } };
const _: () = { fn f(x: reparo_ledger::WitnessDatum) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::WitnessDatum) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::WitnessDatum) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::WitnessDatum) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::WitnessDatum) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::WitnessDatum) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::WitnessDatum) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::WitnessDatum) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::WitnessDatum) -> impl std::cmp::Eq { x } };
const _: () = { use reparo_ledger::Witnesses; };
const _: () = { fn f(x: &reparo_ledger::Witnesses) { match x { reparo_ledger::Witnesses { keys: f0, scripts: f1, datums: f2, redeemers: f3, .. } => { let _: std::vec::Vec<reparo_ledger::KeyWitness> = *f0; let _: std::collections::BTreeMap<reparo_primitives::Hash28, reparo_ledger::Script> = *f1; let _: std::collections::BTreeMap<reparo_primitives::Hash32, reparo_ledger::WitnessDatum> = *f2; let _: std::collections::BTreeMap<reparo_ledger::RedeemerPointer, reparo_ledger::Redeemer> = *f3; } } } };
const _: () = { fn f<'this>(a0: &'this reparo_ledger::Witnesses) -> reparo_ledger::ExUnits { <reparo_ledger::Witnesses>::ex_units(a0) } };
const _: () = { fn f(x: reparo_ledger::Witnesses) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_ledger::Witnesses) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_ledger::Witnesses) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_ledger::Witnesses) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Witnesses) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_ledger::Witnesses) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_ledger::Witnesses) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_ledger::Witnesses) -> impl std::default::Default { x } };
const _: () = { fn f(x: reparo_ledger::Witnesses) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_ledger::Witnesses) -> impl std::cmp::Eq { x } };
