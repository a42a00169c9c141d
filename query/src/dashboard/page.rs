//! Paging for lists that grow at one end.

use std::ops::Range;

use serde::Deserialize;

use crate::Error;

pub(super) const MAX_PAGE: u64 = 100;

/// A page of things numbered from 0, counted back from the newest so that new ones do not shift it.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Page {
    before: Option<u64>,
    count: Option<u64>,
}

impl Page {
    /// Which of `len` things it covers.
    pub(super) fn within(&self, len: u64) -> Result<Range<u64>, Error> {
        let count = self.count.unwrap_or(MAX_PAGE);
        if !(1..=MAX_PAGE).contains(&count) {
            return Err(Error::refused(format!("count is {count}; it must be from 1 to {MAX_PAGE}")));
        }
        let end = self.before.map_or(len, |before| before.min(len));
        Ok(end.saturating_sub(count)..end)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_page_ends_at_the_newest_or_where_asked() {
        let within = |before, count| Page { before, count }.within(250).ok();
        assert_eq!(within(None, None), Some(150..250));
        assert_eq!(within(Some(u64::MAX), Some(1)), Some(249..250));
        assert_eq!(within(Some(3), Some(100)), Some(0..3));
        assert_eq!([within(None, Some(0)), within(None, Some(101))], [None, None]);
    }
}
