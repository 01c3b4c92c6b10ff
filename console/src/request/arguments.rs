use core::{fmt, iter};

use redlet_keyspace::Value;

/// The words of a request, read in place from its buffer.
///
/// Each is stored after its length, which takes seven bits a byte, lowest first.
#[derive(Clone)]
pub struct Arguments<'a> {
    stored: &'a [u8],
    count: usize,
}

const MORE: u8 = 0x80;

/// The bytes that go before an argument of `len` bytes.
pub(super) fn length_prefix(len: usize) -> impl Iterator<Item = u8> {
    iter::successors(Some(len), |rest| Some(rest >> 7).filter(|&rest| rest > 0))
        .map(|rest| if rest < usize::from(MORE) { rest as u8 } else { rest as u8 | MORE })
}

/// The size of an argument of `len` bytes together with its length prefix.
pub(super) fn stored_len(len: usize) -> usize {
    len.saturating_add(length_prefix(len).count())
}

impl<'a> Arguments<'a> {
    pub(super) fn new(stored: &'a [u8], count: usize) -> Self {
        Self { stored, count }
    }

    /// All the arguments that `stored` holds.
    pub(super) fn counted(stored: &'a [u8]) -> Self {
        let mut unbounded = Self::new(stored, usize::MAX);
        Self::new(stored, iter::from_fn(|| unbounded.next()).count())
    }

    pub(super) fn stored(&self) -> &'a [u8] {
        self.stored
    }

    pub(crate) fn remain(&self) -> bool {
        self.count > 0
    }

    pub(crate) fn peek(&self) -> Option<&'a [u8]> {
        self.clone().next()
    }

    /// Takes the next `count` arguments, if there are that many.
    pub(crate) fn split_off(&mut self, count: usize) -> Option<Self> {
        let taken = (count <= self.count).then_some(Self { stored: self.stored, count })?;
        self.take(count).for_each(drop);
        Some(taken)
    }

    /// The arguments two at a time, if their number is even.
    pub(crate) fn pairs(&self) -> Option<Pairs<'a>> {
        self.count.is_multiple_of(2).then(|| Pairs(self.clone()))
    }
}

#[derive(Clone)]
pub(crate) struct Pairs<'a>(Arguments<'a>);

impl<'a> Iterator for Pairs<'a> {
    type Item = (&'a [u8], &'a [u8]);

    #[inline(never)]
    fn next(&mut self) -> Option<Self::Item> {
        Some((self.0.next()?, self.0.word()))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.0.count / 2, Some(self.0.count / 2))
    }
}

impl ExactSizeIterator for Pairs<'_> {}

impl<'a> Iterator for Arguments<'a> {
    type Item = &'a [u8];

    fn next(&mut self) -> Option<&'a [u8]> {
        self.count = self.count.checked_sub(1)?;
        let last = self.stored.iter().position(|byte| byte & MORE == 0)?;
        let (prefix, rest) = self.stored.split_at_checked(last + 1)?;
        let len = prefix.iter().rfold(0, |len, byte| len << 7 | usize::from(byte & !MORE));
        let argument;
        (argument, self.stored) = rest.split_at_checked(len)?;
        Some(argument)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.count, Some(self.count))
    }
}

impl ExactSizeIterator for Arguments<'_> {}

impl fmt::Debug for Arguments<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone().map(Value::Bytes)).finish()
    }
}
