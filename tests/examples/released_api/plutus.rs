// Every public item of reparo-plutus, written by tests/release/pin_api.py. Never edit it.
const _: () = { use reparo_plutus::Arena; };
const _: () = { fn f(x: &reparo_plutus::Arena) { match x { reparo_plutus::Arena { .. } => { } } } };
const _: () = { fn f(x: reparo_plutus::Arena) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_plutus::Arena) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_plutus::Arena) -> impl std::default::Default { x } };
const _: () = { use reparo_plutus::Budget; };
const _: () = { fn f(x: &reparo_plutus::Budget) { match x { reparo_plutus::Budget { memory: f0, steps: f1 } => { let _: u64 = *f0; let _: u64 = *f1; } } } };
const _: () = { fn f(x: reparo_plutus::Budget) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_plutus::Budget) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_plutus::Budget) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_plutus::Budget) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_plutus::Budget) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_plutus::Budget) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_plutus::Budget) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_plutus::Budget) -> impl std::marker::Copy { x } };
const _: () = { fn f(x: reparo_plutus::Budget) -> impl std::default::Default { x } };
const _: () = { fn f(x: reparo_plutus::Budget) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_plutus::Budget) -> impl std::cmp::Eq { x } };
const _: () = { use reparo_plutus::CostModel; };
const _: () = { fn f(x: &reparo_plutus::CostModel) { match x { reparo_plutus::CostModel { .. } => { } } } };
const _: () = { fn f(a0: reparo_plutus::Language, a1: &[i64]) -> reparo_plutus::CostModel { <reparo_plutus::CostModel>::new(a0, a1) } };
const _: () = { fn f(x: reparo_plutus::CostModel) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_plutus::CostModel) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_plutus::CostModel) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_plutus::CostModel) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_plutus::CostModel) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { use reparo_plutus::Data; };
const _: () = { fn f<'a>(x: &reparo_plutus::Data<'a>) { match x { reparo_plutus::Data { .. } => { } } } };
const _: () = { fn f<'a>(a0: &'a reparo_plutus::Arena, a1: u64, a2: impl std::iter::DoubleEndedIterator<Item = reparo_plutus::Data<'a>>) -> reparo_plutus::Data<'a> { <reparo_plutus::Data<'a>>::constr(a0, a1, a2) } };
const _: () = { fn f<'a>(a0: &'a reparo_plutus::Arena, a1: impl std::iter::DoubleEndedIterator<Item = (reparo_plutus::Data<'a>, reparo_plutus::Data<'a>,)>) -> reparo_plutus::Data<'a> { <reparo_plutus::Data<'a>>::map(a0, a1) } };
const _: () = { fn f<'a>(a0: &'a reparo_plutus::Arena, a1: impl std::iter::DoubleEndedIterator<Item = reparo_plutus::Data<'a>>) -> reparo_plutus::Data<'a> { <reparo_plutus::Data<'a>>::list(a0, a1) } };
const _: () = { fn f<'a>(a0: &'a reparo_plutus::Arena, a1: &'a num_bigint::BigInt) -> reparo_plutus::Data<'a> { <reparo_plutus::Data<'a>>::integer(a0, a1) } };
const _: () = { fn f<'a>(a0: &'a reparo_plutus::Arena, a1: &'a [u8]) -> reparo_plutus::Data<'a> { <reparo_plutus::Data<'a>>::bytes(a0, a1) } };
const _: () = { fn f<'a>(x: reparo_plutus::Data<'a>) -> impl std::marker::Send { x } };
const _: () = { fn f<'a>(x: reparo_plutus::Data<'a>) -> impl std::marker::Sync { x } };
const _: () = { fn f<'a>(x: reparo_plutus::Data<'a>) -> impl std::marker::Unpin { x } };
const _: () = { fn f<'a>(x: reparo_plutus::Data<'a>) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f<'a>(x: reparo_plutus::Data<'a>) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f<'a>(x: reparo_plutus::Data<'a>) -> impl std::clone::Clone { x } };
const _: () = { fn f<'a>(x: reparo_plutus::Data<'a>) -> impl std::marker::Copy { x } };
const _: () = { use reparo_plutus::DecodeError; };
const _: () = { fn f(x: &reparo_plutus::DecodeError) { match x { 
    reparo_plutus::DecodeError::Cbor(f0) => { let _: reparo_primitives::cbor::DecodeError = *f0; }
    reparo_plutus::DecodeError::Truncated => {}
    reparo_plutus::DecodeError::Remainder => {}
    reparo_plutus::DecodeError::Misaligned => {}
    reparo_plutus::DecodeError::WordTooLong => {}
    reparo_plutus::DecodeError::UnknownTerm(f0) => { let _: u8 = *f0; }
    reparo_plutus::DecodeError::UnknownBuiltin(f0) => { let _: u8 = *f0; }
    reparo_plutus::DecodeError::UnknownType => {}
    reparo_plutus::DecodeError::CurveConstant => {}
    reparo_plutus::DecodeError::NotUtf8 => {} } } };
const _: () = { fn f(x: reparo_plutus::DecodeError) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_plutus::DecodeError) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_plutus::DecodeError) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_plutus::DecodeError) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_plutus::DecodeError) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_plutus::DecodeError) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_plutus::DecodeError) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_plutus::DecodeError) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_plutus::DecodeError) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_plutus::DecodeError) -> impl std::error::Error { x } };
const _: () = { fn f(x: reparo_plutus::DecodeError) -> impl std::fmt::Display { x } };
const _: () = { fn f(x: reparo_plutus::DecodeError) -> impl std::convert::From<reparo_primitives::cbor::DecodeError> { x } };
const _: () = { use reparo_plutus::Failure; };
const _: () = { fn f(x: &reparo_plutus::Failure) { match x { 
    reparo_plutus::Failure::Version => {}
    reparo_plutus::Failure::FreeVariable => {}
    reparo_plutus::Failure::Error => {}
    reparo_plutus::Failure::OutOfBudget => {}
    reparo_plutus::Failure::NotAFunction => {}
    reparo_plutus::Failure::NotDelayed => {}
    reparo_plutus::Failure::NotAConstructor => {}
    reparo_plutus::Failure::MissingBranch(f0) => { let _: u64 = *f0; }
    reparo_plutus::Failure::Builtin { builtin: f0, problem: f1 } => { let _: &'static str = *f0; let _: &'static str = *f1; }
    reparo_plutus::Failure::NotUnit => {} } } };
const _: () = { fn f(x: reparo_plutus::Failure) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_plutus::Failure) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_plutus::Failure) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_plutus::Failure) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_plutus::Failure) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_plutus::Failure) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_plutus::Failure) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_plutus::Failure) -> impl std::marker::Copy { x } };
const _: () = { fn f(x: reparo_plutus::Failure) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_plutus::Failure) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_plutus::Failure) -> impl std::error::Error { x } };
const _: () = { fn f(x: reparo_plutus::Failure) -> impl std::fmt::Display { x } };
const _: () = { use reparo_plutus::Language; };
const _: () = { fn f(x: &reparo_plutus::Language) { match x { 
    reparo_plutus::Language::V1 => {}
    reparo_plutus::Language::V2 => {}
    reparo_plutus::Language::V3 => {} } } };
const _: () = { fn f(x: reparo_plutus::Language) -> impl std::marker::Send { x } };
const _: () = { fn f(x: reparo_plutus::Language) -> impl std::marker::Sync { x } };
const _: () = { fn f(x: reparo_plutus::Language) -> impl std::marker::Unpin { x } };
const _: () = { fn f(x: reparo_plutus::Language) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f(x: reparo_plutus::Language) -> impl std::panic::RefUnwindSafe { x } };
const _: () = { fn f(x: reparo_plutus::Language) -> impl std::fmt::Debug { x } };
const _: () = { fn f(x: reparo_plutus::Language) -> impl std::clone::Clone { x } };
const _: () = { fn f(x: reparo_plutus::Language) -> impl std::marker::Copy { x } };
const _: () = { fn f(x: reparo_plutus::Language) -> impl std::cmp::PartialEq { x } };
const _: () = { fn f(x: reparo_plutus::Language) -> impl std::cmp::Eq { x } };
const _: () = { fn f(x: reparo_plutus::Language) -> impl std::cmp::PartialOrd { x } };
const _: () = { fn f(x: reparo_plutus::Language) -> impl std::cmp::Ord { x } };
const _: () = { use reparo_plutus::Outcome; };
const _: () = { fn f<'a, T>(x: &reparo_plutus::Outcome<'a, T>) { match x { reparo_plutus::Outcome { result: f0, spent: f1, traces: f2 } => { let _: std::result::Result<T, reparo_plutus::Failure> = *f0; let _: reparo_plutus::Budget = *f1; let _: std::vec::Vec<&'a str> = *f2; } } } };
const _: () = { fn f<'a, T>(x: reparo_plutus::Outcome<'a, T>) -> impl std::marker::Send where T: std::marker::Send { x } };
const _: () = { fn f<'a, T>(x: reparo_plutus::Outcome<'a, T>) -> impl std::marker::Sync where T: std::marker::Sync { x } };
const _: () = { fn f<'a, T>(x: reparo_plutus::Outcome<'a, T>) -> impl std::marker::Unpin where T: std::marker::Unpin { x } };
const _: () = { fn f<'a, T>(x: reparo_plutus::Outcome<'a, T>) -> impl std::panic::UnwindSafe where T: std::panic::UnwindSafe { x } };
const _: () = { fn f<'a, T>(x: reparo_plutus::Outcome<'a, T>) -> impl std::panic::RefUnwindSafe where T: std::panic::RefUnwindSafe { x } };
const _: () = { use reparo_plutus::Program; };
const _: () = { fn f<'a>(x: &reparo_plutus::Program<'a>) { match x { reparo_plutus::Program { .. } => { } } } };
const _: () = { fn f<'a>(a0: &'a reparo_plutus::Arena, a1: &[u8], a2: reparo_plutus::Language, a3: u64) -> std::result::Result<reparo_plutus::Program<'a>, reparo_plutus::DecodeError> { <reparo_plutus::Program<'a>>::decode(a0, a1, a2, a3) } };
const _: () = { fn f<'this, 'a>(a0: &'this reparo_plutus::Program<'a>, a1: &[reparo_plutus::Data<'a>], a2: &reparo_plutus::CostModel, a3: reparo_plutus::Budget) -> reparo_plutus::Outcome<'a, ()> { <reparo_plutus::Program<'a>>::run(a0, a1, a2, a3) } };
const _: () = { fn f<'this, 'a>(a0: &'this reparo_plutus::Program<'a>, a1: &[reparo_plutus::Data<'a>], a2: &reparo_plutus::CostModel, a3: reparo_plutus::Budget) -> reparo_plutus::Outcome<'a, reparo_plutus::Returned<'a>> { <reparo_plutus::Program<'a>>::evaluate(a0, a1, a2, a3) } };
const _: () = { fn f<'a>(x: reparo_plutus::Program<'a>) -> impl std::marker::Unpin { x } };
const _: () = { use reparo_plutus::Returned; };
const _: () = { fn f<'a>(x: &reparo_plutus::Returned<'a>) { match x { reparo_plutus::Returned { .. } => { } } } };
const _: () = { fn f<'this, 'a>(a0: &'this reparo_plutus::Returned<'a>, a1: &reparo_plutus::Program<'a>) -> bool { <reparo_plutus::Returned<'a>>::is(a0, a1) } };
const _: () = { fn f<'a>(x: reparo_plutus::Returned<'a>) -> impl std::marker::Send { x } };
const _: () = { fn f<'a>(x: reparo_plutus::Returned<'a>) -> impl std::marker::Sync { x } };
const _: () = { fn f<'a>(x: reparo_plutus::Returned<'a>) -> impl std::marker::Unpin { x } };
const _: () = { fn f<'a>(x: reparo_plutus::Returned<'a>) -> impl std::panic::UnwindSafe { x } };
const _: () = { fn f<'a>(x: reparo_plutus::Returned<'a>) -> impl std::panic::RefUnwindSafe { x } };
