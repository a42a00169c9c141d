//! What steps and builtins cost, read from the ledger's list of parameters. Like upstream's `SatInt`, all
//! arithmetic on costs saturates.

mod formula;
mod layout;
mod meter;

use formula::Formula;
pub(crate) use formula::{Shape, Size};
use layout::Entry;
pub(crate) use meter::Meter;

use crate::{Language, builtins::Builtin};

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
    /// `tagWithParamNames`: surplus parameters are ignored, and missing ones are the largest possible, so
    /// that a builtin with no price cannot be afforded.
    pub fn new(language: Language, parameters: &[i64]) -> Self {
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
                        *formulas = shapes(builtin, language).map(|shape| Formula::read(shape, &mut next));
                    }
                }
            }
        }
        model
    }
}

/// V3 has `builtinCostModelC.json`. V1 and V2 have model B, which differs only in how division is priced.
fn shapes(builtin: Builtin, language: Language) -> [Shape; 2] {
    match builtin.row().cost {
        [Shape::Division, _] if language < Language::V3 => [Shape::EarlyDivision, Shape::Difference],
        shapes => shapes,
    }
}
