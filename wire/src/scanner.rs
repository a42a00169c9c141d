//! Finds where a CBOR item ends while its bytes are still arriving.
//!
//! Messages carry no length, and decoding again after each frame takes quadratic time. The scanner resumes
//! where it stopped and jumps over strings, so it looks at each item once. Judging the item is left to the codec.

/// Payloads travel as byte strings, so no message nests deeper than five.
const MAX_OPEN: usize = 16;
const BREAK: u8 = 0xff;

#[derive(Debug, Default)]
pub(super) struct Scanner {
    /// Where the next head starts. After a string's head, that lies beyond the bytes seen so far.
    position: usize,
    /// For each open container, the items still due, or `None` if a break ends it.
    open: Vec<Option<u64>>,
}

#[derive(Debug, PartialEq, Eq)]
pub(super) struct IllFormed;

impl Scanner {
    /// The item is at least this long.
    pub(super) fn least_length(&self) -> usize {
        self.position
    }

    /// The length of the item that starts `bytes`, once it is whole; the scanner then starts afresh.
    /// Until then each call must pass the same bytes, with any new ones appended.
    pub(super) fn scan(&mut self, bytes: &[u8]) -> Result<Option<usize>, IllFormed> {
        while self.position == 0 || !self.open.is_empty() {
            let Some(head) = Head::read(bytes.get(self.position..).unwrap_or_default())? else {
                return Ok(None);
            };
            self.step(&head)?;
        }
        Ok((self.position <= bytes.len()).then(|| std::mem::take(&mut self.position)))
    }

    fn step(&mut self, head: &Head) -> Result<(), IllFormed> {
        self.position += head.length;
        let items_inside = match (head.first >> 5, head.argument) {
            _ if head.first == BREAK => {
                self.open.pop_if(|due| due.is_none()).map(|_| Some(0)).ok_or(IllFormed)?
            }
            (2 | 3, Some(length)) => {
                self.position = self.position.saturating_add(length.try_into().unwrap_or(usize::MAX));
                Some(0)
            }
            (4, Some(items)) => Some(items),
            (5, Some(pairs)) => Some(pairs.saturating_mul(2)),
            (6, Some(_tag)) => Some(1),
            (_, Some(_)) => Some(0),
            (2..=5, None) => None,
            (_, None) => return Err(IllFormed),
        };
        match items_inside {
            Some(0) => self.finish_item(),
            _ if self.open.len() == MAX_OPEN => return Err(IllFormed),
            due => self.open.push(due),
        }
        Ok(())
    }

    /// The last item of a container also finishes the container.
    fn finish_item(&mut self) {
        while self.open.pop_if(|due| *due == Some(1)).is_some() {}
        if let Some(Some(due)) = self.open.last_mut() {
            *due -= 1;
        }
    }
}

/// RFC 8949, section 3.
struct Head {
    first: u8,
    /// `None` for an indefinite length or a break.
    argument: Option<u64>,
    length: usize,
}

impl Head {
    /// `None` if more bytes are needed.
    fn read(bytes: &[u8]) -> Result<Option<Self>, IllFormed> {
        let Some((&first, rest)) = bytes.split_first() else { return Ok(None) };
        match first & 0x1f {
            small @ 0..24 => Ok(Some(Self { first, argument: Some(small.into()), length: 1 })),
            wide @ 24..28 => Ok(rest.get(..1 << (wide - 24)).map(|digits| Self {
                first,
                argument: Some(digits.iter().fold(0, |value, digit| value << 8 | u64::from(*digit))),
                length: 1 + digits.len(),
            })),
            31 => Ok(Some(Self { first, argument: None, length: 1 })),
            _ => Err(IllFormed),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_the_end_of_an_item_that_arrives_byte_by_byte() {
        for item in
            ["00", "80", "43010203", "bf01a2029f8041aaff03d8799fff6161a0ff", "825f4101ff1b0000000000000001"]
        {
            let (item, mut scanner) = (hex::decode(item).unwrap(), Scanner::default());
            for cut in 0..item.len() {
                assert_eq!(scanner.scan(&item[..cut]), Ok(None));
            }
            assert_eq!(scanner.scan(&[&item[..], &[BREAK]].concat()), Ok(Some(item.len())));
        }
    }

    /// Bytes already seen are replaced by ill-formed ones, which a second look would refuse.
    #[test]
    fn never_looks_back() {
        let mut scanner = Scanner::default();
        assert_eq!(scanner.scan(&[0x9f, 1, 2]), Ok(None));
        assert_eq!(scanner.scan(&[0x1c, 0x1c, 0x1c, BREAK]), Ok(Some(4)));
    }

    #[test]
    fn refuses_stray_breaks_reserved_heads_and_deep_nesting() {
        for item in [&[BREAK][..], &[0x81, BREAK], &[0x1c], &[0x1f], &[0x81; MAX_OPEN + 1]] {
            assert_eq!(Scanner::default().scan(item), Err(IllFormed));
        }
    }
}
