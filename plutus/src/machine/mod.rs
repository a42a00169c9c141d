//! The CEK machine (`UntypedPlutusCore/Evaluation/Machine/Cek/Internal.hs`).
//!
//! It alternates between computing a term and returning a value to the innermost frame. Each step pushes
//! at most one frame, so the budget bounds the stack.

mod case;
mod env;
mod partial;
mod readback;

pub(crate) use env::Env;
pub(crate) use partial::Partial;
pub(crate) use readback::reads_back_as;

use crate::{
    Arena, Budget, CostModel, Failure, Language, VAN_ROSSEM,
    builtins::{Call, check_limits},
    cost::{Meter, Step},
    term::Term,
    value::Value,
};

enum State<'a> {
    Compute(&'a Term<'a>, Env<'a>),
    Return(Value<'a>),
}

/// What to do with the value that is being computed.
enum Frame<'a> {
    Force,
    /// It is a function: compute this argument.
    Argument(&'a Term<'a>, Env<'a>),
    /// It is the argument of this function.
    Call(Value<'a>),
    /// It is a branch: apply it to these fields of the constructor.
    Fields(&'a [Value<'a>]),
    /// It is the next field of this `constr`, whose earlier ones are in `fields` from `start` on.
    Constr {
        tag: u64,
        rest: &'a [&'a Term<'a>],
        start: usize,
        env: Env<'a>,
    },
    /// It chooses among these branches.
    Case(&'a [&'a Term<'a>], Env<'a>),
}

pub(crate) struct Machine<'a, 'c> {
    arena: &'a Arena,
    meter: Meter<'c>,
    frames: Vec<Frame<'a>>,
    fields: Vec<Value<'a>>,
    call: Call<'a>,
}

type Next<'a> = Result<State<'a>, Failure>;

impl<'a, 'c> Machine<'a, 'c> {
    pub fn new(
        arena: &'a Arena,
        language: Language,
        protocol: u64,
        costs: &'c CostModel,
        budget: Budget,
    ) -> Self {
        let (meter, call) = (Meter::new(costs, budget), Call::new(arena, language, protocol));
        Self { arena, meter, frames: Vec::new(), fields: Vec::new(), call }
    }

    pub fn run(&mut self, term: &'a Term<'a>) -> Result<Value<'a>, Failure> {
        self.meter.start()?;
        let mut state = State::Compute(term, Env::EMPTY);
        loop {
            state = match state {
                State::Compute(term, env) => self.compute(term, env)?,
                State::Return(value) => match self.frames.pop() {
                    Some(frame) => self.resume(frame, value)?,
                    None => return self.meter.settle().map(|()| value),
                },
            };
        }
    }

    /// What was spent, and the traces.
    pub fn finish(self) -> (Budget, Vec<&'a str>) {
        (self.meter.spent(), self.call.traces)
    }

    #[inline(always)]
    fn compute(&mut self, term: &'a Term<'a>, env: Env<'a>) -> Next<'a> {
        let (step, state) = match *term {
            Term::Var(index) => (Step::Var, State::Return(env.get(index).ok_or(Failure::FreeVariable)?)),
            Term::Constant(value) => (Step::Constant, State::Return(*value)),
            Term::Lambda(body) => (Step::Lambda, State::Return(Value::Lambda(body, env))),
            Term::Delay(body) => (Step::Delay, State::Return(Value::Delay(body, env))),
            Term::Builtin(builtin) => (Step::Builtin, State::Return(Value::Builtin(Partial::new(builtin)))),
            Term::Force(inner) => (Step::Force, self.enter(Frame::Force, inner, env)),
            Term::Apply(function, argument) => {
                (Step::Apply, self.enter(Frame::Argument(argument, env), function, env))
            }
            Term::Constr(tag, fields) => (Step::Constr, self.construct(tag, fields, self.fields.len(), env)),
            Term::Case(subject, branches) => {
                (Step::Case, self.enter(Frame::Case(branches, env), subject, env))
            }
            Term::Error => return Err(Failure::Error),
        };
        self.meter.step(step)?;
        Ok(state)
    }

    #[inline(always)]
    fn resume(&mut self, frame: Frame<'a>, value: Value<'a>) -> Next<'a> {
        match frame {
            Frame::Argument(argument, env) => Ok(self.enter(Frame::Call(value), argument, env)),
            Frame::Call(function) => self.apply(function, value),
            Frame::Force => match value {
                Value::Delay(body, env) => Ok(State::Compute(body, env)),
                Value::Builtin(partial) if let Some(forced) = partial.forced() => {
                    Ok(State::Return(Value::Builtin(forced)))
                }
                _ => Err(Failure::NotDelayed),
            },
            Frame::Fields([]) => Ok(State::Return(value)),
            Frame::Fields([field, rest @ ..]) => {
                self.await_fields(rest);
                self.apply(value, *field)
            }
            Frame::Constr { tag, rest, start, env } => {
                self.fields.push(value);
                Ok(self.construct(tag, rest, start, env))
            }
            Frame::Case(branches, env) => {
                let (tag, fields) = match value {
                    Value::Constr(tag, fields) => (tag, *fields),
                    _ if self.call.protocol < VAN_ROSSEM => return Err(Failure::NotAConstructor),
                    _ => case::take_apart(self.arena, value, branches.len())?,
                };
                let branch = usize::try_from(tag).ok().and_then(|index| branches.get(index));
                self.await_fields(fields);
                Ok(State::Compute(branch.ok_or(Failure::MissingBranch(tag))?, env))
            }
        }
    }

    #[inline(always)]
    fn enter(&mut self, frame: Frame<'a>, term: &'a Term<'a>, env: Env<'a>) -> State<'a> {
        self.frames.push(frame);
        State::Compute(term, env)
    }

    fn await_fields(&mut self, fields: &'a [Value<'a>]) {
        if !fields.is_empty() {
            self.frames.push(Frame::Fields(fields));
        }
    }

    /// Computes the first of `rest`, or builds the constructor if there is none.
    fn construct(&mut self, tag: u64, rest: &'a [&'a Term<'a>], start: usize, env: Env<'a>) -> State<'a> {
        match rest {
            [next, rest @ ..] => self.enter(Frame::Constr { tag, rest, start, env }, next, env),
            [] => {
                State::Return(Value::Constr(tag, self.arena.keep(self.arena.take(&mut self.fields, start))))
            }
        }
    }

    #[inline(always)]
    fn apply(&mut self, function: Value<'a>, argument: Value<'a>) -> Next<'a> {
        match function {
            Value::Lambda(body, env) => Ok(State::Compute(body, env.bind(self.arena, argument))),
            Value::Builtin(partial @ Partial { forces_left: 0, arguments_left: 1, .. }) => {
                self.call_builtin(partial, argument).map(State::Return)
            }
            Value::Builtin(partial @ Partial { forces_left: 0, .. }) => {
                Ok(State::Return(Value::Builtin(partial.given(self.arena, argument))))
            }
            _ => Err(Failure::NotAFunction),
        }
    }

    /// Arguments are checked only once they are all there, and the price is paid before the work is done.
    fn call_builtin(&mut self, partial: Partial<'a>, last: Value<'a>) -> Result<Value<'a>, Failure> {
        let row = partial.builtin.row();
        let slots = self.call.arguments.iter_mut().take(row.arity.into()).rev();
        slots.zip([last].into_iter().chain(partial.arguments())).for_each(|(slot, value)| *slot = value);
        let refusal = |problem| Failure::Builtin { builtin: row.name, problem };
        if self.call.protocol >= VAN_ROSSEM {
            let given = self.call.arguments.get(..row.arity.into()).unwrap_or_default();
            check_limits(partial.builtin, given).map_err(refusal)?;
        }
        self.meter.builtin(partial.builtin, &self.call.arguments)?;
        (row.run)(&mut self.call).map_err(refusal)
    }
}
