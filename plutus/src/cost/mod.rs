//! What steps and builtins cost, read from the ledger's list of parameters. Like upstream's `SatInt`, all
//! arithmetic on costs saturates.

mod formula;
mod layout;
mod meter;

use formula::Formula;
pub(crate) use formula::{Shape, Size};
use layout::Entry;
pub(crate) use meter::Meter;

use crate::{Language, VAN_ROSSEM, builtins::Builtin};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Budget {
    pub memory: u64,
    /// CPU time, nominally in picoseconds.
    pub steps: u64,
}

/// The kinds of machine step. Each has a flat price.
#[derive(Clone, Copy)]
pub(crate) enum Step {
    Constant,
    Var,
    Lambda,
    Apply,
    Delay,
    Force,
    Builtin,
    Constr,
    Case,
}

const STEP_KINDS: usize = Step::Case as usize + 1;

/// CPU and then memory, the order in which parameters come.
type Cost = [i64; 2];

const UNAFFORDABLE: Cost = [i64::MAX; 2];

/// One language's prices.
pub struct CostModel {
    startup: Cost,
    steps: [Cost; STEP_KINDS],
    /// Indexed by a builtin's tag.
    builtins: Vec<[Formula; 2]>,
}

impl CostModel {
    /// The prices at protocol versions 9 and 10.
    pub fn new(language: Language, parameters: &[i64]) -> Self {
        Self::for_protocol(language, 10, parameters)
    }

    /// `tagWithParamNames`: surplus parameters are ignored, and missing ones are the largest possible, so
    /// that a builtin with no price cannot be afforded. `protocol` is the major protocol version.
    pub fn for_protocol(language: Language, protocol: u64, parameters: &[i64]) -> Self {
        let mut parameters = parameters.iter().copied();
        let mut next = || parameters.next().unwrap_or(i64::MAX);
        let mut model = Self {
            startup: UNAFFORDABLE,
            steps: [UNAFFORDABLE; STEP_KINDS],
            builtins: vec![[Formula::UNAFFORDABLE; 2]; Builtin::COUNT],
        };
        for entry in layout::entries(language) {
            match entry {
                Entry::Startup => model.startup = [next(), next()],
                Entry::Step(step) => {
                    if let Some(cost) = model.steps.get_mut(step as usize) {
                        *cost = [next(), next()];
                    }
                }
                Entry::Builtin(builtin) => {
                    if let Some(formulas) = model.builtins.get_mut(builtin as usize) {
                        *formulas =
                            shapes(builtin, language, protocol).map(|shape| Formula::read(shape, &mut next));
                    }
                }
            }
        }
        model
    }
}

/// The table has `builtinCostModelC.json`, V3's at protocol version 10. Model B is that of V1 and V2, and at
/// version 11 these become E and D. They differ only in how division is priced.
fn shapes(builtin: Builtin, language: Language, protocol: u64) -> [Shape; 2] {
    let shapes @ [Shape::Division, memory] = builtin.row().cost else { return builtin.row().cost };
    let later = protocol >= VAN_ROSSEM;
    let sorted = later && matches!(builtin, Builtin::DivideInteger | Builtin::ModInteger);
    if language == Language::V3 {
        return if sorted { [Shape::SortedDivision, memory] } else { shapes };
    }
    let by_divisor = later && matches!(builtin, Builtin::ModInteger | Builtin::RemainderInteger);
    [
        if sorted { Shape::SortedEarlyDivision } else { Shape::EarlyDivision },
        if by_divisor { Shape::SpacedLinearInY } else { Shape::Difference },
    ]
}
