//! Finds where an item ends by its heads alone (RFC 8949, section 3).
//!
//! Every block is split this way, several times. minicbor's own `skip` is slower, takes a stray break for an
//! item, and has no limit on nesting.

use super::MAX_DEPTH;

/// A level of Plutus data takes two containers in its general form, and a block adds a few around it.
const MAX_OPEN: usize = MAX_DEPTH * 2 + 16;
const BREAK: u8 = 0xff;
const BYTES: u8 = 2;
const TEXT: u8 = 3;
const ARRAY: u8 = 4;
const MAP: u8 = 5;
const TAG: u8 = 6;

pub(super) enum Flaw {
    Truncated,
    IllFormed,
    TooDeep,
}

/// An array or map that has begun.
#[derive(Clone, Copy)]
struct Open {
    /// The items to come before it may end.
    owed: u64,
    /// If its length is indefinite, the items in each further entry.
    per_entry: Option<u64>,
}

pub(super) fn item_len(bytes: &[u8]) -> Result<usize, Flaw> {
    let (mut rest, mut outer) = (bytes, Vec::new());
    let mut current = Open { owed: 1, per_entry: None };
    loop {
        if current.owed == 0 {
            match current.per_entry {
                Some(items) if !take_break(&mut rest)? => current.owed = items,
                _ => match outer.pop() {
                    Some(parent) => current = parent,
                    None => return Ok(bytes.len().saturating_sub(rest.len())),
                },
            }
            continue;
        }
        let (major, argument) = head(&mut rest)?;
        current.owed = current.owed.saturating_sub((major != TAG).into());
        match (major, argument) {
            (ARRAY | MAP, _) if outer.len() >= MAX_OPEN => return Err(Flaw::TooDeep),
            (ARRAY | MAP, len) => {
                let items = if major == MAP { 2 } else { 1 };
                outer.push(current);
                current = Open {
                    owed: len.unwrap_or(0).saturating_mul(items),
                    per_entry: len.is_none().then_some(items),
                };
            }
            (BYTES | TEXT, Some(len)) => _ = take(&mut rest, len)?,
            (BYTES | TEXT, None) => skip_chunks(&mut rest, major)?,
            (_, Some(_)) => {}
            (_, None) => return Err(Flaw::IllFormed),
        }
    }
}

/// The major type and its argument, which is `None` for an indefinite length or a break.
#[inline]
fn head(rest: &mut &[u8]) -> Result<(u8, Option<u64>), Flaw> {
    let first = *rest.split_off_first().ok_or(Flaw::Truncated)?;
    let argument = match first & 0x1f {
        small @ 0..24 => Some(small.into()),
        size @ 24..28 => {
            let digits = take(rest, 1 << (size & 3))?;
            Some(digits.iter().fold(0, |number, digit| number << 8 | u64::from(*digit)))
        }
        31 => None,
        _ => return Err(Flaw::IllFormed),
    };
    Ok((first >> 5, argument))
}

#[inline]
fn take<'b>(rest: &mut &'b [u8], len: u64) -> Result<&'b [u8], Flaw> {
    usize::try_from(len).ok().and_then(|len| rest.split_off(..len)).ok_or(Flaw::Truncated)
}

fn take_break(rest: &mut &[u8]) -> Result<bool, Flaw> {
    let is_break = *rest.first().ok_or(Flaw::Truncated)? == BREAK;
    take(rest, is_break.into()).map(|_| is_break)
}

fn skip_chunks(rest: &mut &[u8], string: u8) -> Result<(), Flaw> {
    while !take_break(rest)? {
        match head(rest)? {
            (major, Some(len)) if major == string => take(rest, len)?,
            _ => return Err(Flaw::IllFormed),
        };
    }
    Ok(())
}
