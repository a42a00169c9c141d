//! Which transactions carry each metadata label.
//!
//! A label is part of what a repair may erase, so no file lists it. This list lives in memory: the first question
//! reads every transaction that has auxiliary data, later ones read what is new, and an erasure starts it over.

use std::{
    collections::BTreeMap,
    sync::{Mutex, PoisonError},
};

use reparo_governance::{Status, settlement_id};
use reparo_store::{
    View, Walk,
    index::{ISSUES, Position, SETTLED_CASES, explorer::HISTORY, topic::Topic},
};
use reparo_wire::Point;

use crate::{Error, len_at, point_at, tip};

pub type ByLabel = BTreeMap<u64, Vec<Position>>;

#[derive(Default)]
pub struct Labels(Mutex<Known>);

#[derive(Default)]
struct Known {
    by_label: ByLabel,
    /// The tip and the last settled block when it was read. It is good up to the first that is still on the chain.
    marks: Vec<Point>,
    erasures: usize,
}

impl Labels {
    /// Each list is in chain order.
    pub fn read<T>(&self, view: &View, read: impl FnOnce(&ByLabel) -> T) -> Result<T, Error> {
        let mut known = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let (Known { mut by_label, marks, erasures }, erased) =
            (std::mem::take(&mut *known), erasures_done(view)?);
        let kept =
            marks.iter().find_map(|mark| len_at(view, *mark)).filter(|_| erasures == erased).unwrap_or(0);
        by_label.retain(|_, list| {
            list.truncate(list.partition_point(|position| position.height() < kept));
            !list.is_empty()
        });
        let new = view.list(HISTORY, &[Topic::AuxData.key()], Walk::FORWARD.heights(kept..=u64::MAX))?;
        for source in view.sources(new.map(|entry| Ok(entry?.position))) {
            let source = source?;
            for label in source.tx().and_then(|tx| tx.aux_data()).iter().flat_map(|aux| aux.metadata().keys())
            {
                by_label.entry(*label).or_default().push(source.position());
            }
        }
        *known = Known {
            by_label,
            marks: vec![tip(view).point, point_at(view, view.settled_len())],
            erasures: erased,
        };
        Ok(read(&known.by_label))
    }
}

/// A redaction is carried out just before its first block counts as settled.
fn erasures_done(view: &View) -> Result<usize, Error> {
    let mut done = 0;
    for (_, case) in view.scan(SETTLED_CASES, &[])? {
        if case.status == Status::Enacted && !case.proposal.repair.redacted().is_empty() {
            let issue = view.get(ISSUES, &[&settlement_id(case.id).0])?;
            done += usize::from(issue.is_some_and(|issue| issue.position.height() < view.settled_len()));
        }
    }
    Ok(done)
}
