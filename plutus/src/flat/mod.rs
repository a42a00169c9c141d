//! Decodes a program (`UntypedPlutusCore/Core/Instance/Flat.hs`), in time and memory linear in its length.

mod bits;
mod constant;
mod data;

use bits::Bits;
pub(crate) use data::CHUNK;

use crate::{Arena, DecodeError, Language, VAN_ROSSEM, builtins::Builtin, term::Term};

type Read<T> = Result<T, DecodeError>;

/// Major, minor and patch. Parts saturate, which keeps their order against the versions that exist.
type Version = [u64; 3];
pub(crate) const CORE_1_0: Version = [1, 0, 0];
/// Adds `constr` and `case`.
pub(crate) const CORE_1_1: Version = [1, 1, 0];

/// `mbConstr`, from protocol version 11.
const MAX_FIELDS: usize = 1024;

pub(crate) struct Decoded<'a> {
    pub version: Version,
    pub term: &'a Term<'a>,
    /// `checkScope`, which does not look inside `constr` or `case`. A free variable there fails only if
    /// it is reached.
    pub well_scoped: bool,
}

pub(crate) fn decode<'a>(
    arena: &'a Arena,
    flat: &[u8],
    language: Language,
    protocol: u64,
) -> Read<Decoded<'a>> {
    let mut bits = Bits::new(flat);
    let mut part = || bits.natural().map(|part| part.try_into().unwrap_or(u64::MAX));
    let version = [part()?, part()?, part()?];
    let mut decoder = Decoder {
        arena,
        bits,
        language,
        protocol,
        version,
        open: Vec::new(),
        listed: Vec::new(),
        binders: 0,
        open_lists: 0,
        well_scoped: true,
    };
    let term = decoder.term()?;
    decoder.bits.finish()?;
    Ok(Decoded { version, term, well_scoped: decoder.well_scoped })
}

/// A term that is waiting for its next subterm.
enum Open<'a> {
    Delay,
    Lambda,
    Force,
    Function,
    Argument(&'a Term<'a>),
    /// A `constr` with its tag, or a `case`, whose subterms so far are in `listed` from `start` on.
    List {
        tag: Option<u64>,
        start: usize,
    },
}

struct Decoder<'a, 'b> {
    arena: &'a Arena,
    bits: Bits<'b>,
    language: Language,
    protocol: u64,
    version: Version,
    open: Vec<Open<'a>>,
    listed: Vec<&'a Term<'a>>,
    /// How many of `open` are lambdas, and how many are lists.
    binders: u64,
    open_lists: u64,
    well_scoped: bool,
}

impl<'a> Decoder<'a, '_> {
    fn term(&mut self) -> Read<&'a Term<'a>> {
        loop {
            let mut finished = self.begin()?;
            while let Some(term) = finished {
                let Some(parent) = self.open.pop() else { return Ok(term) };
                finished = self.resume(parent, term)?;
            }
        }
    }

    /// Reads the start of a term: all of it, unless it has subterms.
    #[inline]
    fn begin(&mut self) -> Read<Option<&'a Term<'a>>> {
        let leaf = match self.bits.take(4)? {
            0 => self.variable()?,
            1 => return self.wait(Open::Delay),
            2 => {
                self.binders = self.binders.saturating_add(1);
                return self.wait(Open::Lambda);
            }
            3 => return self.wait(Open::Function),
            4 => Term::Constant(self.arena.keep(constant::read(self.arena, &mut self.bits, self.protocol)?)),
            5 => return self.wait(Open::Force),
            6 => Term::Error,
            7 => self.builtin()?,
            8 if self.version >= CORE_1_1 => match (self.bits.word()?, self.bits.bit()?) {
                (tag, true) => return self.begin_list(Some(tag)),
                (tag, false) => Term::Constr(tag, &[]),
            },
            9 if self.version >= CORE_1_1 => return self.begin_list(None),
            tag => return Err(DecodeError::UnknownTerm(tag)),
        };
        Ok(Some(self.arena.keep(leaf)))
    }

    /// Gives `parent` its next subterm, and returns it if that was the last.
    #[inline]
    fn resume(&mut self, parent: Open<'a>, child: &'a Term<'a>) -> Read<Option<&'a Term<'a>>> {
        let term = match parent {
            Open::Delay => Term::Delay(child),
            Open::Force => Term::Force(child),
            Open::Lambda => {
                self.binders = self.binders.saturating_sub(1);
                Term::Lambda(child)
            }
            Open::Function => return self.wait(Open::Argument(child)),
            Open::Argument(function) => Term::Apply(function, child),
            Open::List { tag, start } => {
                self.listed.push(child);
                if self.bits.bit()? {
                    return self.wait(parent);
                }
                self.open_lists = self.open_lists.saturating_sub(1);
                match (tag, self.arena.take(&mut self.listed, start)) {
                    (Some(_), fields) if fields.len() > MAX_FIELDS && self.protocol >= VAN_ROSSEM => {
                        return Err(self.bits.refuse("a constr has over 1,024 fields"));
                    }
                    (Some(tag), fields) => Term::Constr(tag, fields),
                    (None, [subject, branches @ ..]) => Term::Case(subject, branches),
                    (None, []) => return Err(DecodeError::Truncated),
                }
            }
        };
        Ok(Some(self.arena.keep(term)))
    }

    #[inline]
    fn wait(&mut self, open: Open<'a>) -> Read<Option<&'a Term<'a>>> {
        self.open.push(open);
        Ok(None)
    }

    fn begin_list(&mut self, tag: Option<u64>) -> Read<Option<&'a Term<'a>>> {
        self.open_lists = self.open_lists.saturating_add(1);
        self.wait(Open::List { tag, start: self.listed.len() })
    }

    #[inline]
    fn variable(&mut self) -> Read<Term<'a>> {
        let index = self.bits.word()?;
        self.well_scoped &= self.open_lists > 0 || (1..=self.binders).contains(&index);
        Ok(Term::Var(index))
    }

    fn builtin(&mut self) -> Read<Term<'a>> {
        let tag = self.bits.take(7)?;
        let builtin = Builtin::from_tag(tag).filter(|builtin| builtin.exists(self.language, self.protocol));
        builtin.map(Term::Builtin).ok_or(DecodeError::UnknownBuiltin(tag))
    }
}
