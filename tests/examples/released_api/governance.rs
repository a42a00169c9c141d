// Every public item of reparo-governance, written by tests/release/pin_api.py. Never edit it.
const _: () = { use reparo_governance::BALLOT_PLACES; };
const _: () = { const C: usize = reparo_governance::BALLOT_PLACES; };
const _: () = { use reparo_governance::Cascade; };
const _: () = { fn f(x: &reparo_governance::Cascade) { match x { reparo_governance::Cascade { .. } => { } } } };
const _: () = { fn f<H: reparo_governance::History>(a0: &H, a1: reparo_primitives::TxId) -> std::result::Result<std::result::Result<reparo_governance::Cascade, reparo_governance::CascadeError>, <H as reparo_governance::History>::Error> { <reparo_governance::Cascade>::derive::<H>(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this reparo_governance::Cascade) -> impl std::iter::Iterator<Item = &'this reparo_governance::Step> { <reparo_governance::Cascade>::steps(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_governance::Cascade) -> impl std::iter::Iterator<Item = reparo_ledger::OutputRef> { <reparo_governance::Cascade>::targets(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_governance::Cascade) -> impl std::iter::Iterator<Item = &'this (reparo_ledger::OutputRef, reparo_ledger::Output,)> { <reparo_governance::Cascade>::restored(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_governance::Cascade) -> std::result::Result<reparo_ledger::Value, reparo_governance::CascadeError> { <reparo_governance::Cascade>::remainder(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_governance::Cascade, a1: &reparo_ledger::ProtocolParams) -> std::result::Result<std::vec::Vec<(reparo_ledger::OutputRef, reparo_ledger::Address, reparo_ledger::Value,)>, reparo_governance::CascadeError> { <reparo_governance::Cascade>::returned(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this reparo_governance::Cascade, a1: &reparo_governance::Reassignment) -> std::result::Result<(), reparo_governance::Mismatch> { <reparo_governance::Cascade>::check(a0, a1) } };
const _: () = { fn f(x: reparo_governance::Cascade) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_governance::Cascade) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_governance::Cascade) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_governance::Cascade) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Cascade) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Cascade) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_governance::Cascade) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_governance::Cascade) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_governance::Cascade) -> impl std::cmp::Eq { x } };
const _: () = { use reparo_governance::CascadeError; };
const _: () = { fn f(x: &reparo_governance::CascadeError) { match x { 
    reparo_governance::CascadeError::UnknownTx(f0) => { let _: reparo_primitives::TxId = *f0; }
    reparo_governance::CascadeError::Irreversible { tx: f0, did: f1 } => { let _: reparo_primitives::TxId = *f0; let _: &'static str = *f1; }
    reparo_governance::CascadeError::IsProposal(f0) => { let _: reparo_primitives::TxId = *f0; }
    reparo_governance::CascadeError::AlreadyRepaired { output: f0, proposal: f1 } => { let _: reparo_ledger::OutputRef = *f0; let _: reparo_governance::ProposalId = *f1; }
    reparo_governance::CascadeError::FeesTooHigh { fees: f0, inputs: f1 } => { let _: reparo_primitives::Lovelace = *f0; let _: reparo_primitives::Lovelace = *f1; }
    reparo_governance::CascadeError::TooLarge => {}
    reparo_governance::CascadeError::Overflow => {} } } };
const _: () = { fn f(x: reparo_governance::CascadeError) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_governance::CascadeError) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_governance::CascadeError) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_governance::CascadeError) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::CascadeError) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::CascadeError) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_governance::CascadeError) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_governance::CascadeError) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_governance::CascadeError) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_governance::CascadeError) -> impl std::error::Error { x } };
const _: () = { fn f(x: reparo_governance::CascadeError) -> impl std::fmt::Display { x } };
const _: () = { use reparo_governance::Case; };
const _: () = { fn f(x: &reparo_governance::Case) { match x { reparo_governance::Case { id: f0, proposal: f1, proposed_in: f2, deposit_ref: f3, deposit: f4, price: f5, bond: f6, consumed: f7, status: f8, rounds: f9 } => { let _: reparo_governance::ProposalId = *f0; let _: reparo_governance::Proposal = *f1; let _: reparo_primitives::Epoch = *f2; let _: reparo_ledger::OutputRef = *f3; let _: reparo_primitives::Lovelace = *f4; let _: reparo_primitives::Lovelace = *f5; let _: reparo_primitives::Lovelace = *f6; let _: std::vec::Vec<reparo_ledger::Output> = *f7; let _: reparo_governance::Status = *f8; let _: std::vec::Vec<reparo_governance::Round> = *f9; } } } };
const _: () = { fn f<'this>(a0: &'this reparo_governance::Case) -> (reparo_primitives::Lovelace, reparo_primitives::Lovelace,) { <reparo_governance::Case>::forfeits(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_governance::Case) -> reparo_primitives::Lovelace { <reparo_governance::Case>::refund(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_governance::Case) -> reparo_primitives::Lovelace { <reparo_governance::Case>::moved(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_governance::Case) -> bool { <reparo_governance::Case>::locks_its_targets(a0) } };
const _: () = { fn f(x: reparo_governance::Case) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_governance::Case) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_governance::Case) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_governance::Case) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Case) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Case) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_governance::Case) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_governance::Case) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_governance::Case) -> impl std::cmp::Eq { x } };
const _: () = { fn f<Ctx>(x: reparo_governance::Case) -> impl minicbor::encode::Encode<Ctx> { x } };
const _: () = { fn f<'bytes, Ctx>(x: reparo_governance::Case) -> impl minicbor::decode::Decode<'bytes, Ctx> { x } };
const _: () = { use reparo_governance::Chance; };
const _: () = { fn f(x: &reparo_governance::Chance) { match x { reparo_governance::Chance { numerator: f0, denominator: f1 } => { let _: num_bigint::BigUint = *f0; let _: num_bigint::BigUint = *f1; } } } };
const _: () = { fn f<'this>(a0: &'this reparo_governance::Chance, a1: reparo_primitives::Ratio) -> bool { <reparo_governance::Chance>::exceeds(a0, a1) } };
const _: () = { fn f(x: reparo_governance::Chance) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_governance::Chance) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_governance::Chance) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_governance::Chance) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Chance) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Chance) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_governance::Chance) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_governance::Chance) -> impl std::fmt::Display { x } };
const _: () = { use reparo_governance::DatumError; };
const _: () = { fn f(x: &reparo_governance::DatumError) { match x { 
    reparo_governance::DatumError::Shape { field: f0, shape: f1 } => { let _: &'static str = *f0; let _: &'static str = *f1; }
    reparo_governance::DatumError::ReturnAddress(f0) => { let _: reparo_ledger::AddressError = *f0; }
    reparo_governance::DatumError::Output { index: f0, cause: f1 } => { let _: usize = *f0; let _: reparo_primitives::cbor::DecodeError = *f1; } } } };
const _: () = { fn f(x: reparo_governance::DatumError) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_governance::DatumError) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_governance::DatumError) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_governance::DatumError) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::DatumError) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::RepairError) -> impl std::convert::From<reparo_governance::DatumError> { x } };
const _: () = { fn f(x: reparo_governance::DatumError) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_governance::DatumError) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_governance::DatumError) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_governance::DatumError) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_governance::DatumError) -> impl std::error::Error { x } };
const _: () = { fn f(x: reparo_governance::DatumError) -> impl std::fmt::Display { x } };
const _: () = { use reparo_governance::HeaderVotes; };
const _: () = { fn f(x: &reparo_governance::HeaderVotes) { match x { reparo_governance::HeaderVotes(f0) => { let _: u32 = *f0; } } } };
const _: () = { fn f(a0: impl std::iter::IntoIterator<Item = reparo_governance::Vote>) -> reparo_governance::HeaderVotes { <reparo_governance::HeaderVotes>::cast(a0) } };
const _: () = { fn f(a0: reparo_governance::HeaderVotes, a1: usize) -> reparo_governance::Vote { <reparo_governance::HeaderVotes>::at(a0, a1) } };
const _: () = { fn f(x: reparo_governance::HeaderVotes) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_governance::HeaderVotes) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_governance::HeaderVotes) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_governance::HeaderVotes) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::HeaderVotes) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::HeaderVotes) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_governance::HeaderVotes) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_governance::HeaderVotes) -> impl std::marker::Copy { x } };
const _: () = { fn f(x: reparo_governance::HeaderVotes) -> impl std::default::Default { x } };
const _: () = { fn f(x: reparo_governance::HeaderVotes) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_governance::HeaderVotes) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_governance::HeaderVotes) -> impl std::cmp::PartialOrd { x } };
const _: () = { fn f(x: reparo_governance::HeaderVotes) -> impl std::cmp::Ord { x } };
const _: () = { fn f<Ctx>(x: reparo_governance::HeaderVotes) -> impl minicbor::encode::Encode<Ctx> { x } };
const _: () = { fn f<'bytes, Ctx>(x: reparo_governance::HeaderVotes) -> impl minicbor::decode::Decode<'bytes, Ctx> { x } };
const _: () = { use reparo_governance::History; };
const _: () = { struct Own; impl reparo_governance::History for Own { type Error = std::convert::Infallible; fn tx(self: &Self, id: reparo_primitives::TxId) -> std::result::Result<std::option::Option<reparo_ledger::Tx>, <Self as reparo_governance::History>::Error> { unreachable!() } fn output(self: &Self, reference: &reparo_ledger::OutputRef) -> std::result::Result<std::option::Option<reparo_ledger::Output>, <Self as reparo_governance::History>::Error> { unreachable!() } fn spender(self: &Self, reference: &reparo_ledger::OutputRef) -> std::result::Result<std::option::Option<reparo_governance::Spender>, <Self as reparo_governance::History>::Error> { unreachable!() } fn is_proposal(self: &Self, tx: reparo_primitives::TxId) -> std::result::Result<bool, <Self as reparo_governance::History>::Error> { unreachable!() } } };
const _: () = { fn f<'this, T: reparo_governance::History>(a0: &'this T, a1: reparo_primitives::TxId) -> std::result::Result<std::option::Option<reparo_ledger::Tx>, <T as reparo_governance::History>::Error> { <T as reparo_governance::History>::tx(a0, a1) } };
const _: () = { fn f<'this, T: reparo_governance::History>(a0: &'this T, a1: &reparo_ledger::OutputRef) -> std::result::Result<std::option::Option<reparo_ledger::Output>, <T as reparo_governance::History>::Error> { <T as reparo_governance::History>::output(a0, a1) } };
const _: () = { fn f<'this, T: reparo_governance::History>(a0: &'this T, a1: &reparo_ledger::OutputRef) -> std::result::Result<std::option::Option<reparo_governance::Spender>, <T as reparo_governance::History>::Error> { <T as reparo_governance::History>::spender(a0, a1) } };
const _: () = { fn f<'this, T: reparo_governance::History>(a0: &'this T, a1: reparo_primitives::TxId) -> std::result::Result<bool, <T as reparo_governance::History>::Error> { <T as reparo_governance::History>::is_proposal(a0, a1) } };
const _: () = { use reparo_governance::Mismatch; };
const _: () = { fn f(x: &reparo_governance::Mismatch) { match x { 
    reparo_governance::Mismatch::ExtraTarget(f0) => { let _: reparo_ledger::OutputRef = *f0; }
    reparo_governance::Mismatch::MissingTarget(f0) => { let _: reparo_ledger::OutputRef = *f0; }
    reparo_governance::Mismatch::NotRestored(f0) => { let _: reparo_ledger::OutputRef = *f0; } } } };
const _: () = { fn f(x: reparo_governance::Mismatch) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_governance::Mismatch) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_governance::Mismatch) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_governance::Mismatch) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Mismatch) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Mismatch) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_governance::Mismatch) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_governance::Mismatch) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_governance::Mismatch) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_governance::Mismatch) -> impl std::error::Error { x } };
const _: () = { fn f(x: reparo_governance::Mismatch) -> impl std::fmt::Display { x } };
const _: () = { use reparo_governance::Odds; };
const _: () = { fn f(x: &reparo_governance::Odds) { match x { reparo_governance::Odds { plain: f0, withholding: f1 } => { let _: reparo_governance::Chance = *f0; let _: reparo_governance::Chance = *f1; } } } };
const _: () = { fn f(x: reparo_governance::Odds) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_governance::Odds) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_governance::Odds) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_governance::Odds) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Odds) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Odds) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_governance::Odds) -> impl std::clone::Clone { x } };
const _: () = { use reparo_governance::OddsError; };
const _: () = { fn f(x: &reparo_governance::OddsError) { match x { 
    reparo_governance::OddsError::Share(f0) => { let _: reparo_primitives::Ratio = *f0; }
    reparo_governance::OddsError::TooLarge { blocks: f0, rounds: f1 } => { let _: u64 = *f0; let _: u32 = *f1; } } } };
const _: () = { fn f(x: reparo_governance::OddsError) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_governance::OddsError) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_governance::OddsError) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_governance::OddsError) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::OddsError) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::OddsError) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_governance::OddsError) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_governance::OddsError) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_governance::OddsError) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_governance::OddsError) -> impl std::error::Error { x } };
const _: () = { fn f(x: reparo_governance::OddsError) -> impl std::fmt::Display { x } };
const _: () = { use reparo_governance::Policy; };
const _: () = { fn f(x: &reparo_governance::Policy) { match x { reparo_governance::Policy { activation_epoch: f0, reassign: f1, redact: f2, quorum: f3, min_deposit: f4, max_bounty: f5, max_moved: f6, hold_bond: f7 } => { let _: reparo_primitives::Epoch = *f0; let _: std::option::Option<reparo_governance::PollRule> = *f1; let _: std::option::Option<reparo_governance::PollRule> = *f2; let _: reparo_primitives::Ratio = *f3; let _: reparo_primitives::Lovelace = *f4; let _: reparo_primitives::Lovelace = *f5; let _: reparo_primitives::Ratio = *f6; let _: std::option::Option<reparo_primitives::Ratio> = *f7; } } } };
const _: () = { fn f<'this>(a0: &'this reparo_governance::Policy, a1: reparo_governance::RepairKind) -> std::option::Option<reparo_governance::PollRule> { <reparo_governance::Policy>::rule(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this reparo_governance::Policy) -> reparo_primitives::Hash32 { <reparo_governance::Policy>::hash(a0) } };
const _: () = { fn f(x: reparo_governance::Policy) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_governance::Policy) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_governance::Policy) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_governance::Policy) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Policy) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Policy) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_governance::Policy) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_governance::Policy) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_governance::Policy) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_governance::Policy) -> impl std::default::Default { x } };
const _: () = { use reparo_governance::PolicyError; };
const _: () = { fn f(x: &reparo_governance::PolicyError) { match x { 
    reparo_governance::PolicyError::Threshold { kind: f0, threshold: f1 } => { let _: reparo_governance::RepairKind = *f0; let _: reparo_primitives::Ratio = *f1; }
    reparo_governance::PolicyError::NoRounds { kind: f0 } => { let _: reparo_governance::RepairKind = *f0; }
    reparo_governance::PolicyError::Quorum { quorum: f0 } => { let _: reparo_primitives::Ratio = *f0; }
    reparo_governance::PolicyError::MaxMoved { max_moved: f0 } => { let _: reparo_primitives::Ratio = *f0; }
    reparo_governance::PolicyError::DepositTooSmall { found: f0, minimum: f1 } => { let _: reparo_primitives::Lovelace = *f0; let _: reparo_primitives::Lovelace = *f1; }
    reparo_governance::PolicyError::DepositTooLarge { found: f0 } => { let _: reparo_primitives::Lovelace = *f0; } } } };
const _: () = { fn f(x: reparo_governance::PolicyError) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_governance::PolicyError) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_governance::PolicyError) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_governance::PolicyError) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::PolicyError) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::PolicyError) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_governance::PolicyError) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_governance::PolicyError) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_governance::PolicyError) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_governance::PolicyError) -> impl std::error::Error { x } };
const _: () = { fn f(x: reparo_governance::PolicyError) -> impl std::fmt::Display { x } };
const _: () = { use reparo_governance::PollRule; };
const _: () = { fn f(x: &reparo_governance::PollRule) { match x { reparo_governance::PollRule { threshold: f0, rounds: f1 } => { let _: reparo_primitives::Ratio = *f0; let _: u32 = *f1; } } } };
const _: () = { fn f(x: reparo_governance::PollRule) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_governance::PollRule) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_governance::PollRule) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_governance::PollRule) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::PollRule) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::PollRule) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_governance::PollRule) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_governance::PollRule) -> impl std::marker::Copy { x } };
const _: () = { fn f(x: reparo_governance::PollRule) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_governance::PollRule) -> impl std::cmp::Eq { x } };
const _: () = { fn f<Ctx>(x: reparo_governance::PollRule) -> impl minicbor::encode::Encode<Ctx> { x } };
const _: () = { fn f<'bytes, Ctx>(x: reparo_governance::PollRule) -> impl minicbor::decode::Decode<'bytes, Ctx> { x } };
const _: () = { fn f(x: reparo_governance::PollRule) -> impl std::default::Default { x } };
const _: () = { use reparo_governance::Proposal; };
const _: () = { fn f(x: &reparo_governance::Proposal) { match x { reparo_governance::Proposal { return_address: f0, bounty: f1, repair: f2 } => { let _: reparo_ledger::Address = *f0; let _: reparo_primitives::Lovelace = *f1; let _: reparo_governance::Repair = *f2; } } } };
const _: () = { fn f(a0: &reparo_ledger::PlutusData) -> std::result::Result<reparo_governance::Proposal, reparo_governance::DatumError> { <reparo_governance::Proposal>::from_datum(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_governance::Proposal, a1: &reparo_governance::Rules, a2: reparo_primitives::Lovelace) -> std::result::Result<reparo_ledger::Output, reparo_primitives::cbor::DecodeError> { <reparo_governance::Proposal>::deposit_output(a0, a1, a2) } };
const _: () = { fn f<'this>(a0: &'this reparo_governance::Proposal) -> reparo_ledger::PlutusData { <reparo_governance::Proposal>::to_datum(a0) } };
const _: () = { fn f(x: reparo_governance::Proposal) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_governance::Proposal) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_governance::Proposal) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_governance::Proposal) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Proposal) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Proposal) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_governance::Proposal) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_governance::Proposal) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_governance::Proposal) -> impl std::cmp::Eq { x } };
const _: () = { fn f<Ctx>(x: reparo_governance::Proposal) -> impl minicbor::encode::Encode<Ctx> { x } };
const _: () = { fn f<'bytes, Ctx>(x: reparo_governance::Proposal) -> impl minicbor::decode::Decode<'bytes, Ctx> { x } };
const _: () = { use reparo_governance::ProposalId; };
const _: () = { fn f(x: reparo_governance::ProposalId) -> reparo_primitives::TxId { x } };
const _: () = { use reparo_governance::Quote; };
const _: () = { fn f(x: &reparo_governance::Quote) { match x { reparo_governance::Quote { price: f0, bond: f1, bounty: f2, least_deposit: f3, most_deposit: f4, moved: f5 } => { let _: reparo_primitives::Lovelace = *f0; let _: reparo_primitives::Lovelace = *f1; let _: reparo_primitives::Lovelace = *f2; let _: reparo_primitives::Lovelace = *f3; let _: reparo_primitives::Lovelace = *f4; let _: reparo_primitives::Lovelace = *f5; } } } };
const _: () = { fn f(x: reparo_governance::Quote) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_governance::Quote) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_governance::Quote) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_governance::Quote) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Quote) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Quote) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_governance::Quote) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_governance::Quote) -> impl std::marker::Copy { x } };
const _: () = { fn f(x: reparo_governance::Quote) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_governance::Quote) -> impl std::cmp::Eq { x } };
const _: () = { use reparo_governance::Reassignment; };
const _: () = { fn f(x: &reparo_governance::Reassignment) { match x { reparo_governance::Reassignment { targets: f0, outputs: f1, hold: f2, replaces: f3 } => { let _: std::vec::Vec<reparo_ledger::OutputRef> = *f0; let _: std::vec::Vec<reparo_ledger::Output> = *f1; let _: bool = *f2; let _: std::option::Option<reparo_primitives::TxId> = *f3; } } } };
const _: () = { fn f(x: reparo_governance::Reassignment) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_governance::Reassignment) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_governance::Reassignment) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_governance::Reassignment) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Reassignment) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Reassignment) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_governance::Reassignment) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_governance::Reassignment) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_governance::Reassignment) -> impl std::cmp::Eq { x } };
const _: () = { fn f<Ctx>(x: reparo_governance::Reassignment) -> impl minicbor::encode::Encode<Ctx> { x } };
const _: () = { fn f<'bytes, Ctx>(x: reparo_governance::Reassignment) -> impl minicbor::decode::Decode<'bytes, Ctx> { x } };
const _: () = { use reparo_governance::Repair; };
const _: () = { fn f(x: &reparo_governance::Repair) { match x { 
    reparo_governance::Repair::Reassign(f0) => { let _: reparo_governance::Reassignment = *f0; }
    reparo_governance::Repair::Redact(f0) => { let _: std::vec::Vec<reparo_primitives::TxId> = *f0; } } } };
const _: () = { fn f<'this>(a0: &'this reparo_governance::Repair) -> reparo_governance::RepairKind { <reparo_governance::Repair>::kind(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_governance::Repair) -> &'this [reparo_ledger::OutputRef] { <reparo_governance::Repair>::targets(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_governance::Repair) -> &'this [reparo_ledger::Output] { <reparo_governance::Repair>::outputs(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_governance::Repair) -> &'this [reparo_primitives::TxId] { <reparo_governance::Repair>::redacted(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_governance::Repair) -> bool { <reparo_governance::Repair>::has_hold(a0) } };
const _: () = { fn f(x: reparo_governance::Repair) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_governance::Repair) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_governance::Repair) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_governance::Repair) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Repair) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Repair) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_governance::Repair) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_governance::Repair) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_governance::Repair) -> impl std::cmp::Eq { x } };
const _: () = { fn f<Ctx>(x: reparo_governance::Repair) -> impl minicbor::encode::Encode<Ctx> { x } };
const _: () = { fn f<'bytes, Ctx>(x: reparo_governance::Repair) -> impl minicbor::decode::Decode<'bytes, Ctx> { x } };
const _: () = { use reparo_governance::RepairError; };
const _: () = { fn f(x: &reparo_governance::RepairError) { match x { 
    reparo_governance::RepairError::Locked { output: f0, proposal: f1 } => { let _: reparo_ledger::OutputRef = *f0; let _: reparo_governance::ProposalId = *f1; }
    reparo_governance::RepairError::Deposit(f0) => { let _: &'static str = *f0; }
    reparo_governance::RepairError::Datum(f0) => { let _: reparo_governance::DatumError = *f0; }
    reparo_governance::RepairError::KindForbidden(f0) => { let _: reparo_governance::RepairKind = *f0; }
    reparo_governance::RepairError::HoldForbidden => {}
    reparo_governance::RepairError::ReturnAddress(f0) => { let _: reparo_ledger::Address = *f0; }
    reparo_governance::RepairError::DuplicateTarget(f0) => { let _: reparo_ledger::OutputRef = *f0; }
    reparo_governance::RepairError::TargetNotUnspent(f0) => { let _: reparo_ledger::OutputRef = *f0; }
    reparo_governance::RepairError::TargetReserved { target: f0, proposal: f1 } => { let _: reparo_ledger::OutputRef = *f0; let _: reparo_governance::ProposalId = *f1; }
    reparo_governance::RepairError::Output { index: f0, cause: f1 } => { let _: usize = *f0; let _: std::boxed::Box<reparo_ledger::TxError> = *f1; }
    reparo_governance::RepairError::OutputToRepairAddress { index: f0 } => { let _: usize = *f0; }
    reparo_governance::RepairError::NotConserved { targets: f0, outputs: f1 } => { let _: reparo_ledger::Value = *f0; let _: reparo_ledger::Value = *f1; }
    reparo_governance::RepairError::Overflow => {}
    reparo_governance::RepairError::Duplicate(f0) => { let _: reparo_governance::ProposalId = *f0; }
    reparo_governance::RepairError::BallotFull => {}
    reparo_governance::RepairError::Bounty { bounty: f0, limit: f1 } => { let _: reparo_primitives::Lovelace = *f0; let _: reparo_primitives::Lovelace = *f1; }
    reparo_governance::RepairError::DepositAmount { found: f0, quote: f1 } => { let _: reparo_primitives::Lovelace = *f0; let _: reparo_governance::Quote = *f1; } } } };
const _: () = { fn f(x: reparo_governance::RepairError) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_governance::RepairError) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_governance::RepairError) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_governance::RepairError) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::RepairError) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::RepairError) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_governance::RepairError) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_governance::RepairError) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_governance::RepairError) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_governance::RepairError) -> impl std::error::Error { x } };
const _: () = { fn f(x: reparo_governance::RepairError) -> impl std::fmt::Display { x } };
const _: () = { use reparo_governance::RepairKind; };
const _: () = { fn f(x: &reparo_governance::RepairKind) { match x { 
    reparo_governance::RepairKind::Reassign => {}
    reparo_governance::RepairKind::Redact => {} } } };
const _: () = { fn f(x: reparo_governance::RepairKind) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_governance::RepairKind) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_governance::RepairKind) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_governance::RepairKind) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::RepairKind) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::RepairKind) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_governance::RepairKind) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_governance::RepairKind) -> impl std::marker::Copy { x } };
const _: () = { fn f(x: reparo_governance::RepairKind) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_governance::RepairKind) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_governance::RepairKind) -> impl std::fmt::Display { x } };
const _: () = { use reparo_governance::RepairState; };
const _: () = { fn f(x: &reparo_governance::RepairState) { match x { reparo_governance::RepairState { .. } => { } } } };
const _: () = { fn f<'this>(a0: &'this reparo_governance::RepairState, a1: &reparo_governance::Rules, a2: &reparo_ledger::LedgerState, a3: &reparo_ledger::Tx) -> std::result::Result<std::option::Option<reparo_governance::Case>, reparo_governance::RepairError> { <reparo_governance::RepairState>::check_tx(a0, a1, a2, a3) } };
const _: () = { fn f<'this>(a0: &'this reparo_governance::RepairState, a1: &reparo_governance::Rules, a2: &reparo_ledger::LedgerState, a3: &reparo_governance::Proposal) -> std::result::Result<reparo_governance::Quote, reparo_governance::RepairError> { <reparo_governance::RepairState>::quote(a0, a1, a2, a3) } };
const _: () = { fn f<'this>(a0: &'this mut reparo_governance::RepairState, a1: &reparo_governance::Rules, a2: &mut reparo_ledger::LedgerState) -> std::result::Result<std::vec::Vec<reparo_governance::Settlement>, reparo_ledger::StateError> { <reparo_governance::RepairState>::settle(a0, a1, a2) } };
const _: () = { fn f<'this>(a0: &'this reparo_governance::RepairState) -> impl std::iter::Iterator<Item = &'this reparo_governance::Case> { <reparo_governance::RepairState>::cases(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_governance::RepairState) -> impl std::iter::Iterator<Item = &'this reparo_governance::Case> { <reparo_governance::RepairState>::ballot(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_governance::RepairState, a1: &reparo_ledger::OutputRef) -> std::option::Option<reparo_governance::ProposalId> { <reparo_governance::RepairState>::locked_by(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this reparo_governance::RepairState, a1: impl std::ops::Fn(&reparo_governance::ProposalId) -> reparo_governance::Vote) -> reparo_governance::HeaderVotes { <reparo_governance::RepairState>::header_votes(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this mut reparo_governance::RepairState, a1: reparo_primitives::PoolId, a2: reparo_governance::HeaderVotes) { <reparo_governance::RepairState>::count(a0, a1, a2) } };
const _: () = { fn f<'this>(a0: &'this reparo_governance::RepairState, a1: &reparo_governance::ProposalId, a2: reparo_primitives::Epoch) -> std::option::Option<reparo_governance::Round> { <reparo_governance::RepairState>::running_round(a0, a1, a2) } };
const _: () = { fn f<'this>(a0: &'this mut reparo_governance::RepairState, a1: reparo_governance::Case) { <reparo_governance::RepairState>::open(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this reparo_governance::RepairState) -> reparo_primitives::Hash32 { <reparo_governance::RepairState>::digest(a0) } };
const _: () = { fn f<'this>(a0: &'this mut reparo_governance::RepairState, a1: &reparo_governance::Rules, a2: &reparo_ledger::LedgerState) { <reparo_governance::RepairState>::close_poll(a0, a1, a2) } };
const _: () = { fn f<'this>(a0: &'this reparo_governance::RepairState, a1: &mut reparo_ledger::LedgerState) -> std::result::Result<(), reparo_ledger::StateError> { <reparo_governance::RepairState>::correct_snapshot(a0, a1) } };
const _: () = { fn f(x: reparo_governance::RepairState) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_governance::RepairState) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_governance::RepairState) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_governance::RepairState) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::RepairState) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::RepairState) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_governance::RepairState) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_governance::RepairState) -> impl std::default::Default { x } };
const _: () = { fn f(x: reparo_governance::RepairState) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_governance::RepairState) -> impl std::cmp::Eq { x } };
const _: () = { fn f<C>(x: reparo_governance::RepairState) -> impl minicbor::encode::Encode<C> { x } };
const _: () = { fn f<'b, C>(x: reparo_governance::RepairState) -> impl minicbor::decode::Decode<'b, C> { x } };
const _: () = { use reparo_governance::Round; };
const _: () = { fn f(x: &reparo_governance::Round) { match x { reparo_governance::Round { epoch: f0, total: f1, by_pool: f2 } => { let _: reparo_primitives::Epoch = *f0; let _: reparo_governance::Tally = *f1; let _: std::collections::BTreeMap<reparo_primitives::PoolId, reparo_governance::Tally> = *f2; } } } };
const _: () = { fn f(x: reparo_governance::Round) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_governance::Round) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_governance::Round) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_governance::Round) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Round) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Round) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_governance::Round) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_governance::Round) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_governance::Round) -> impl std::cmp::Eq { x } };
const _: () = { fn f<Ctx>(x: reparo_governance::Round) -> impl minicbor::encode::Encode<Ctx> { x } };
const _: () = { fn f<'bytes, Ctx>(x: reparo_governance::Round) -> impl minicbor::decode::Decode<'bytes, Ctx> { x } };
const _: () = { use reparo_governance::Rules; };
const _: () = { fn f(x: &reparo_governance::Rules) { match x { reparo_governance::Rules { policy: f0, repair_address: f1, .. } => { let _: reparo_governance::Policy = *f0; let _: reparo_ledger::Address = *f1; } } } };
const _: () = { fn f<'this>(a0: &'this reparo_governance::Rules) -> u64 { <reparo_governance::Rules>::expected_blocks(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_governance::Rules, a1: reparo_governance::PollRule, a2: reparo_primitives::Ratio) -> std::result::Result<reparo_governance::Odds, reparo_governance::OddsError> { <reparo_governance::Rules>::odds(a0, a1, a2) } };
const _: () = { fn f(a0: reparo_governance::Policy, a1: &reparo_ledger::LedgerState, a2: u64) -> std::result::Result<reparo_governance::Rules, reparo_governance::PolicyError> { <reparo_governance::Rules>::new(a0, a1, a2) } };
const _: () = { fn f<'this>(a0: &'this reparo_governance::Rules, a1: reparo_primitives::Epoch) -> bool { <reparo_governance::Rules>::is_active(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this reparo_governance::Rules, a1: &reparo_ledger::Output) -> bool { <reparo_governance::Rules>::is_deposit(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this reparo_governance::Rules) -> u64 { <reparo_governance::Rules>::poll_slots(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_governance::Rules, a1: reparo_primitives::Epoch) -> reparo_primitives::Slot { <reparo_governance::Rules>::close(a0, a1) } };
const _: () = { fn f<'this>(a0: &'this reparo_governance::Rules, a1: reparo_primitives::Ratio, a2: u64) -> u64 { <reparo_governance::Rules>::votes_needed(a0, a1, a2) } };
const _: () = { fn f<'this>(a0: &'this reparo_governance::Rules, a1: &reparo_ledger::LedgerState) -> reparo_primitives::Lovelace { <reparo_governance::Rules>::movable(a0, a1) } };
const _: () = { fn f(x: reparo_governance::Rules) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_governance::Rules) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_governance::Rules) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_governance::Rules) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Rules) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Rules) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_governance::Rules) -> impl std::clone::Clone { x } };
const _: () = { use reparo_governance::Settlement; };
const _: () = { fn f(x: &reparo_governance::Settlement) { match x { reparo_governance::Settlement { case: f0, removed: f1, added: f2 } => { let _: reparo_governance::Case = *f0; let _: std::vec::Vec<(reparo_ledger::OutputRef, reparo_ledger::Output,)> = *f1; let _: std::vec::Vec<(reparo_ledger::OutputRef, reparo_ledger::Output,)> = *f2; } } } };
const _: () = { fn f(x: reparo_governance::Settlement) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_governance::Settlement) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_governance::Settlement) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_governance::Settlement) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Settlement) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Settlement) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_governance::Settlement) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_governance::Settlement) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_governance::Settlement) -> impl std::cmp::Eq { x } };
const _: () = { use reparo_governance::Spender; };
const _: () = { fn f(x: &reparo_governance::Spender) { match x { 
    reparo_governance::Spender::Tx(f0) => { let _: reparo_primitives::TxId = *f0; }
    reparo_governance::Spender::Settlement(f0) => { let _: reparo_governance::ProposalId = *f0; } } } };
const _: () = { fn f(x: reparo_governance::Spender) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_governance::Spender) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_governance::Spender) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_governance::Spender) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Spender) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Spender) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_governance::Spender) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_governance::Spender) -> impl std::marker::Copy { x } };
const _: () = { fn f(x: reparo_governance::Spender) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_governance::Spender) -> impl std::cmp::Eq { x } };
const _: () = { use reparo_governance::Status; };
const _: () = { fn f(x: &reparo_governance::Status) { match x { 
    reparo_governance::Status::Pending => {}
    reparo_governance::Status::Voting => {}
    reparo_governance::Status::Approved => {}
    reparo_governance::Status::Enacted => {}
    reparo_governance::Status::Vetoed => {}
    reparo_governance::Status::Lapsed => {}
    reparo_governance::Status::Stale => {}
    reparo_governance::Status::OverLimit => {} } } };
const _: () = { fn f(a0: reparo_governance::Status) -> bool { <reparo_governance::Status>::is_decided(a0) } };
const _: () = { fn f(x: reparo_governance::Status) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_governance::Status) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_governance::Status) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_governance::Status) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Status) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Status) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_governance::Status) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_governance::Status) -> impl std::marker::Copy { x } };
const _: () = { fn f(x: reparo_governance::Status) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_governance::Status) -> impl std::cmp::Eq { x } };
const _: () = { fn f<Ctx>(x: reparo_governance::Status) -> impl minicbor::encode::Encode<Ctx> { x } };
const _: () = { fn f<'bytes, Ctx>(x: reparo_governance::Status) -> impl minicbor::decode::Decode<'bytes, Ctx> { x } };
const _: () = { fn f(x: reparo_governance::Status) -> impl std::fmt::Display { x } };
const _: () = { use reparo_governance::Step; };
const _: () = { fn f(x: &reparo_governance::Step) { match x { reparo_governance::Step { id: f0, fee: f1, inputs: f2, outputs: f3 } => { let _: reparo_primitives::TxId = *f0; let _: reparo_primitives::Lovelace = *f1; let _: std::vec::Vec<(reparo_ledger::OutputRef, reparo_ledger::Output,)> = *f2; let _: std::vec::Vec<(reparo_ledger::OutputRef, reparo_ledger::Output, std::option::Option<reparo_primitives::TxId>,)> = *f3; } } } };
const _: () = { fn f(x: reparo_governance::Step) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_governance::Step) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_governance::Step) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_governance::Step) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Step) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Step) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_governance::Step) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_governance::Step) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_governance::Step) -> impl std::cmp::Eq { x } };
const _: () = { use reparo_governance::Tally; };
const _: () = { fn f(x: &reparo_governance::Tally) { match x { reparo_governance::Tally { blocks: f0, yes: f1, no: f2 } => { let _: u64 = *f0; let _: u64 = *f1; let _: u64 = *f2; } } } };
const _: () = { fn f<'this>(a0: &'this mut reparo_governance::Tally, a1: reparo_governance::Vote, a2: u64) { <reparo_governance::Tally>::add(a0, a1, a2) } };
const _: () = { fn f(x: reparo_governance::Tally) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_governance::Tally) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_governance::Tally) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_governance::Tally) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Tally) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Tally) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_governance::Tally) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_governance::Tally) -> impl std::marker::Copy { x } };
const _: () = { fn f(x: reparo_governance::Tally) -> impl std::default::Default { x } };
const _: () = { fn f(x: reparo_governance::Tally) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_governance::Tally) -> impl std::cmp::Eq { x } };
const _: () = { fn f<Ctx>(x: reparo_governance::Tally) -> impl minicbor::encode::Encode<Ctx> { x } };
const _: () = { fn f<'bytes, Ctx>(x: reparo_governance::Tally) -> impl minicbor::decode::Decode<'bytes, Ctx> { x } };
const _: () = { use reparo_governance::Tombstone; };
const _: () = { fn f(x: &reparo_governance::Tombstone) { match x { reparo_governance::Tombstone { aux_map_hash: f0, erased: f1 } => { let _: reparo_primitives::Hash32 = *f0; let _: std::collections::BTreeMap<u16, reparo_governance::Warrant> = *f1; } } } };
const _: () = { fn f(a0: &[u8]) -> std::result::Result<reparo_governance::Tombstone, reparo_primitives::cbor::DecodeError> { <reparo_governance::Tombstone>::decode(a0) } };
const _: () = { fn f(a0: &mut reparo_primitives::cbor::Reader<'_>) -> std::result::Result<reparo_governance::Tombstone, reparo_primitives::cbor::DecodeError> { <reparo_governance::Tombstone>::read(a0) } };
const _: () = { fn f<'this>(a0: &'this reparo_governance::Tombstone) -> std::vec::Vec<u8> { <reparo_governance::Tombstone>::to_cbor(a0) } };
const _: () = { fn f(x: reparo_governance::Tombstone) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_governance::Tombstone) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_governance::Tombstone) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_governance::Tombstone) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Tombstone) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Tombstone) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_governance::Tombstone) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_governance::Tombstone) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_governance::Tombstone) -> impl std::cmp::Eq { x } };
const _: () = { use reparo_governance::Vote; };
const _: () = { fn f(x: &reparo_governance::Vote) { match x { 
    reparo_governance::Vote::Yes => {}
    reparo_governance::Vote::No => {}
    reparo_governance::Vote::Abstain => {} } } };
const _: () = { fn f(x: reparo_governance::Vote) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_governance::Vote) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_governance::Vote) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_governance::Vote) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Vote) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Vote) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_governance::Vote) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_governance::Vote) -> impl std::marker::Copy { x } };
const _: () = { fn f(x: reparo_governance::Vote) -> impl std::default::Default { x } };
const _: () = { fn f(x: reparo_governance::Vote) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_governance::Vote) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_governance::Vote) -> impl std::cmp::PartialOrd { x } };
const _: () = { fn f(x: reparo_governance::Vote) -> impl std::cmp::Ord { x } };
const _: () = { fn f(x: reparo_governance::Vote) -> impl std::fmt::Display { x } };
const _: () = { fn f(x: reparo_governance::Vote) -> impl std::str::FromStr<Err = reparo_governance::VoteParseError> { x } };
const _: () = { fn f(x: reparo_governance::Vote) -> impl serde::Serialize { x } };
const _: () = { fn f<'de>(x: reparo_governance::Vote) -> impl serde::Deserialize<'de> { x } };
const _: () = { use reparo_governance::VoteParseError; };
const _: () = { fn f(x: &reparo_governance::VoteParseError) { match x { reparo_governance::VoteParseError { .. } => { } } } };
const _: () = { fn f(x: reparo_governance::VoteParseError) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_governance::VoteParseError) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_governance::VoteParseError) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_governance::VoteParseError) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::VoteParseError) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::VoteParseError) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_governance::VoteParseError) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_governance::VoteParseError) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_governance::VoteParseError) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_governance::VoteParseError) -> impl std::error::Error { x } };
const _: () = { fn f(x: reparo_governance::VoteParseError) -> impl std::fmt::Display { x } };
const _: () = { use reparo_governance::Warrant; };
const _: () = { fn f(x: &reparo_governance::Warrant) { match x { reparo_governance::Warrant { proposal: f0, epoch: f1 } => { let _: reparo_governance::ProposalId = *f0; let _: reparo_primitives::Epoch = *f1; } } } };
const _: () = { fn f(x: reparo_governance::Warrant) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_governance::Warrant) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_governance::Warrant) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_governance::Warrant) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Warrant) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_governance::Warrant) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_governance::Warrant) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_governance::Warrant) -> impl std::marker::Copy { x } };
const _: () = { fn f(x: reparo_governance::Warrant) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_governance::Warrant) -> impl std::cmp::Eq { x } };
const _: () = { fn f<Ctx>(x: reparo_governance::Warrant) -> impl minicbor::encode::Encode<Ctx> { x } };
const _: () = { fn f<'bytes, Ctx>(x: reparo_governance::Warrant) -> impl minicbor::decode::Decode<'bytes, Ctx> { x } };
const _: () = { use reparo_governance::repair_address; };
const _: () = { fn f(a0: reparo_ledger::Network) -> reparo_ledger::Address { reparo_governance::repair_address(a0) } };
const _: () = { use reparo_governance::settlement_id; };
const _: () = { fn f(a0: reparo_governance::ProposalId) -> reparo_primitives::TxId { reparo_governance::settlement_id(a0) } };
