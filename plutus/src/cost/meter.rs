//! Spends a budget as upstream's `restricting` mode does: builtins at once, and steps in batches.

use super::{Budget, Cost, CostModel, STEP_KINDS, Step, UNAFFORDABLE};
use crate::{
    Failure,
    builtins::{Arguments, Builtin},
    value::saturate,
};

/// `defaultSlippage`: how many steps the machine takes before it pays for them.
const SLIPPAGE: u8 = 200;

pub(crate) struct Meter<'c> {
    model: &'c CostModel,
    budget: Cost,
    left: Cost,
    unpaid: [u8; STEP_KINDS],
    total_unpaid: u8,
}

impl<'c> Meter<'c> {
    pub fn new(model: &'c CostModel, budget: Budget) -> Self {
        let budget = [budget.steps, budget.memory].map(saturate);
        Self { model, budget, left: budget, unpaid: [0; STEP_KINDS], total_unpaid: 0 }
    }

    pub fn start(&mut self) -> Result<(), Failure> {
        self.spend(self.model.startup)
    }

    #[inline]
    pub fn step(&mut self, step: Step) -> Result<(), Failure> {
        if let Some(count) = self.unpaid.get_mut(step as usize) {
            *count = count.wrapping_add(1);
        }
        self.total_unpaid = self.total_unpaid.wrapping_add(1);
        if self.total_unpaid < SLIPPAGE { Ok(()) } else { self.settle() }
    }

    /// Pays for the steps so far.
    pub fn settle(&mut self) -> Result<(), Failure> {
        self.total_unpaid = 0;
        let mut kinds = std::mem::take(&mut self.unpaid).into_iter().zip(self.model.steps);
        kinds.try_for_each(|(count, cost)| self.spend(cost.map(|each| each.saturating_mul(count.into()))))
    }

    #[inline]
    pub fn builtin(&mut self, builtin: Builtin, arguments: &Arguments<'_>) -> Result<(), Failure> {
        let formulas = self.model.builtins.get(builtin as usize);
        self.spend(
            formulas.map_or(UNAFFORDABLE, |[cpu, memory]| [cpu.price(arguments), memory.price(arguments)]),
        )
    }

    #[inline]
    fn spend(&mut self, [cpu, memory]: Cost) -> Result<(), Failure> {
        let [cpu_left, memory_left] = &mut self.left;
        (*cpu_left, *memory_left) = (cpu_left.saturating_sub(cpu), memory_left.saturating_sub(memory));
        if *cpu_left < 0 || *memory_left < 0 { Err(Failure::OutOfBudget) } else { Ok(()) }
    }

    /// Over the budget if that ran out.
    pub fn spent(&self) -> Budget {
        let ([cpu, memory], [cpu_left, memory_left]) = (self.budget, self.left);
        let used = |had: i64, left: i64| had.saturating_sub(left).max(0).unsigned_abs();
        Budget { memory: used(memory, memory_left), steps: used(cpu, cpu_left) }
    }
}
