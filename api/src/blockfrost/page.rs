//! Blockfrost's paging. A page past the end is empty, because clients read until they meet one.

use std::ops::Range;

use reparo_store::Walk;

use crate::ApiError;

const MAX_COUNT: usize = 100;

#[derive(Debug, Clone, Copy)]
pub struct Page {
    skip: usize,
    count: usize,
    pub descending: bool,
}

impl Page {
    pub fn read(page: Option<&str>, count: Option<&str>, order: Option<&str>) -> Result<Self, ApiError> {
        let number = |name: &str, text: Option<&str>, default: usize, max: usize| {
            let number = text.map_or(Some(default), |text| text.parse().ok());
            let wrong = || ApiError::bad_request(format!("`{name}` must be a whole number from 1 to {max}"));
            number.filter(|number| (1..=max).contains(number)).ok_or_else(wrong)
        };
        let page = number("page", page, 1, i32::MAX as usize)?;
        let count = number("count", count, MAX_COUNT, MAX_COUNT)?;
        let descending = match order {
            None | Some("asc") => false,
            Some("desc") => true,
            Some(_) => return Err(ApiError::bad_request("`order` must be asc or desc")),
        };
        Ok(Self { skip: (page - 1).saturating_mul(count), count, descending })
    }

    /// This page of `all`, which is in ascending order.
    pub fn of<T>(self, all: impl IntoIterator<Item = T, IntoIter: DoubleEndedIterator>) -> Vec<T> {
        match self.descending {
            true => all.into_iter().rev().skip(self.skip).take(self.count).collect(),
            false => all.into_iter().skip(self.skip).take(self.count).collect(),
        }
    }

    pub fn walk(self) -> Walk {
        Walk { backward: self.descending, ..Walk::FORWARD }
    }

    /// This page of `rows`, which are in the order asked for.
    pub fn cut<T, E>(self, rows: impl Iterator<Item = Result<T, E>>) -> Result<Vec<T>, E> {
        let rows = rows.enumerate().filter(|(at, row)| *at >= self.skip || row.is_err());
        rows.take(self.count).map(|(_, row)| row).collect()
    }

    /// This page of the numbers from `first` up to `end`.
    pub fn after(self, first: u64, end: u64) -> Range<u64> {
        let start = first.saturating_add(self.skip as u64);
        start..end.min(start.saturating_add(self.count as u64))
    }

    /// This page of the numbers below `end`. Pages count backwards, and each runs forwards.
    pub fn before(self, end: u64) -> Range<u64> {
        let end = end.saturating_sub(self.skip as u64);
        end.saturating_sub(self.count as u64)..end
    }
}
