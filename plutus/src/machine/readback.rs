//! Compares a value with the term that `dischargeCekValue` would make of it, without making that term.

use super::{Env, Partial};
use crate::{
    term::Term,
    value::{Value, constants_equal},
};

#[derive(Clone, Copy)]
enum Found<'a> {
    Value(Value<'a>),
    /// Part of a closure's body, under this many of the closure's own lambdas.
    Term(&'a Term<'a>, Env<'a>, u64),
}

type Pending<'a> = Vec<(Found<'a>, &'a Term<'a>)>;

/// Takes time linear in `expected`.
pub(crate) fn reads_back_as<'a>(value: Value<'a>, expected: &'a Term<'a>) -> bool {
    let mut pending = vec![(Found::Value(value), expected)];
    while let Some((found, expected)) = pending.pop() {
        let alike = match found {
            Found::Value(value) => value_matches(value, expected, &mut pending),
            Found::Term(term, env, depth) => term_matches(term, env, depth, expected, &mut pending),
        };
        if !alike {
            return false;
        }
    }
    true
}

fn value_matches<'a>(value: Value<'a>, expected: &'a Term<'a>, pending: &mut Pending<'a>) -> bool {
    match (value, *expected) {
        (_, Term::Constant(constant)) => return constants_equal(value, *constant),
        (Value::Builtin(partial), _) => return partial_matches(partial, expected, pending),
        (Value::Delay(body, env), Term::Delay(other)) => pending.push((Found::Term(body, env, 0), other)),
        (Value::Lambda(body, env), Term::Lambda(other)) => pending.push((Found::Term(body, env, 1), other)),
        (Value::Constr(tag, fields), Term::Constr(other, terms))
            if (tag, fields.len()) == (other, terms.len()) =>
        {
            pending.extend(fields.iter().zip(terms).map(|(field, term)| (Found::Value(*field), *term)));
        }
        _ => return false,
    }
    true
}

fn partial_matches<'a>(partial: Partial<'a>, mut expected: &'a Term<'a>, pending: &mut Pending<'a>) -> bool {
    for argument in partial.arguments() {
        let Term::Apply(function, other) = *expected else { return false };
        pending.push((Found::Value(argument), other));
        expected = function;
    }
    for _ in partial.forces_left..partial.builtin.row().forces {
        let Term::Force(inner) = *expected else { return false };
        expected = inner;
    }
    matches!(expected, Term::Builtin(builtin) if *builtin == partial.builtin)
}

fn term_matches<'a>(
    term: &'a Term<'a>,
    env: Env<'a>,
    depth: u64,
    expected: &'a Term<'a>,
    pending: &mut Pending<'a>,
) -> bool {
    let mut defer = |terms: &[&'a Term<'a>], others: &[&'a Term<'a>], depth| {
        pending.extend(terms.iter().zip(others).map(|(term, other)| (Found::Term(term, env, depth), *other)));
        terms.len() == others.len()
    };
    match (*term, *expected) {
        (Term::Var(index), _) if let Some(value) = env.get(index.saturating_sub(depth)) => {
            value_matches(value, expected, pending)
        }
        (Term::Var(index), Term::Var(other)) => index == other,
        (Term::Constant(constant), Term::Constant(other)) => constants_equal(*constant, *other),
        (Term::Builtin(builtin), Term::Builtin(other)) => builtin == other,
        (Term::Error, Term::Error) => true,
        (Term::Delay(inner), Term::Delay(other)) | (Term::Force(inner), Term::Force(other)) => {
            defer(&[inner], &[other], depth)
        }
        (Term::Lambda(body), Term::Lambda(other)) => defer(&[body], &[other], depth.saturating_add(1)),
        (Term::Apply(f, x), Term::Apply(g, y)) => defer(&[f, x], &[g, y], depth),
        (Term::Constr(tag, fields), Term::Constr(other, terms)) => {
            tag == other && defer(fields, terms, depth)
        }
        (Term::Case(subject, branches), Term::Case(other, terms)) => {
            defer(&[subject], &[other], depth) && defer(branches, terms, depth)
        }
        _ => false,
    }
}
