//! Follows the chain from a point, across rollbacks. A follower that stalls holds no state and delays nobody.

use std::collections::VecDeque;

use reparo_chain::Block;
use reparo_store::{Issued, View};
use reparo_wire::{AnnouncedTip, Point};

use crate::{Error, Node, Stopped, blocking, known_block, len_at, point_at, tip};

#[derive(Debug, Clone)]
pub enum Step {
    /// Undo all that follows the point, settlements included.
    Backward { point: Point, tip: AnnouncedTip },
    /// The settlements come before the block's transactions. A redacted block comes as it is stored.
    Forward { block: Block, settlements: Vec<Issued>, tip: AnnouncedTip },
}

/// Where a follower stands. It needs no running node.
pub struct Cursor {
    /// Each length and point of the follower's chain that a fork could start from, oldest first.
    trail: VecDeque<(u64, Point)>,
    /// Whether it has yet to be told where it stands.
    owes_backward: bool,
}

impl Cursor {
    /// After the first `len` blocks.
    pub fn at(view: &View, len: u64) -> Self {
        let trail = (view.settled_len().min(len)..=len).map(|len| (len, point_at(view, len))).collect();
        Self { trail, owes_backward: true }
    }

    /// `None` at the tip. It may read the disk.
    pub fn advance(&mut self, view: &View) -> Result<Option<Step>, Error> {
        let step = self.aim(view).take(view)?;
        step.iter().for_each(|step| self.took(view, step));
        Ok(step)
    }

    fn aim(&self, view: &View) -> Aim {
        let is_on_chain = |(len, point): &&(u64, Point)| point_at(view, *len) == *point;
        match self.trail.iter().rev().find(is_on_chain) {
            Some(last) if Some(last) == self.trail.back() && !self.owes_backward => Aim::Block(last.0),
            Some((_, point)) => Aim::Back(*point),
            // Only an operator cuts the chain so deep.
            None => Aim::Back(Point::Origin),
        }
    }

    fn took(&mut self, view: &View, step: &Step) {
        match step {
            Step::Backward { point, .. } => *self = Self::at(view, len_at(view, *point).unwrap_or(0)),
            Step::Forward { block, .. } => {
                self.trail.push_back((block.header().height() + 1, Point::of(block.header())))
            }
        }
        self.owes_backward = false;
        while self.trail.get(1).is_some_and(|(len, _)| *len <= view.settled_len()) {
            self.trail.pop_front();
        }
    }
}

#[derive(Clone, Copy)]
enum Aim {
    Back(Point),
    Block(u64),
}

impl Aim {
    fn take(self, view: &View) -> Result<Option<Step>, Error> {
        let tip = tip(view);
        Ok(match self {
            Self::Back(point) => Some(Step::Backward { point, tip }),
            Self::Block(height) if height >= view.state().len() => None,
            Self::Block(height) => Some(Step::Forward {
                block: known_block(view, height)?,
                settlements: view.settlements(height)?,
                tip,
            }),
        })
    }
}

/// Its futures are safe to cancel.
pub struct Follower {
    node: Node,
    cursor: Cursor,
}

impl Follower {
    /// At the origin, to which its first step goes back.
    pub fn new(node: &Node) -> Self {
        Self { node: node.clone(), cursor: Cursor::at(&node.view(), 0) }
    }

    /// Moves to the first of the points that is on the chain, if any is. The next step goes back to it.
    pub fn intersect(&mut self, points: &[Point]) -> (Option<Point>, AnnouncedTip) {
        let view = self.node.view();
        let found = points.iter().find_map(|point| Some((*point, len_at(&view, *point)?)));
        if let Some((_, len)) = found {
            self.cursor = Cursor::at(&view, len);
        }
        (found.map(|(point, _)| point), tip(&view))
    }

    /// `None` at the tip.
    pub async fn try_next(&mut self) -> Result<Option<Step>, Error> {
        let view = self.node.view();
        let (aim, read) = (self.cursor.aim(&view), view.clone());
        let step = blocking(move || aim.take(&read)).await?;
        step.iter().for_each(|step| self.cursor.took(&view, step));
        Ok(step)
    }

    /// Waits at the tip.
    pub async fn next(&mut self) -> Result<Step, Error> {
        let mut status = self.node.watch();
        loop {
            status.mark_unchanged();
            if let Some(step) = self.try_next().await? {
                return Ok(step);
            }
            status.changed().await.map_err(|_| Stopped)?;
        }
    }
}
