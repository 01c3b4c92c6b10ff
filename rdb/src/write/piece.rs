use redlet_base::Value;

use crate::format::{copy, prefix};

/// The longest head is a key's: a deadline of 9 bytes, an idle time of 6, a type, and the 21 of an
/// integer's text.
const HEAD: usize = 37;

/// The next part of the output: a head of a few encoded bytes, then an optional borrowed body.
#[derive(Clone)]
pub(super) struct Piece<'a> {
    head: [u8; HEAD],
    start: u8,
    end: u8,
    body: &'a [u8],
}

impl<'a> Piece<'a> {
    pub(super) const fn new() -> Self {
        Self { head: [0; HEAD], start: 0, end: 0, body: &[] }
    }

    pub(super) fn clear(&mut self) {
        (self.start, self.end, self.body) = (0, 0, &[]);
    }

    /// The number of bytes that have not been taken.
    pub(super) fn len(&self) -> usize {
        usize::from(self.end - self.start) + self.body.len()
    }

    #[inline(never)]
    pub(super) fn push(&mut self, bytes: &[u8]) {
        debug_assert!(self.body.is_empty(), "these bytes would come out before the body");
        let unused = self.head.get_mut(self.end.into()..).unwrap_or_default();
        debug_assert!(bytes.len() <= unused.len(), "HEAD is too small for this piece");
        self.end += copy(bytes, unused) as u8;
    }

    pub(super) fn push_length(&mut self, length: usize) {
        let bytes @ [.., a, b, c, d] = (length as u64).to_be_bytes();
        match length as u64 {
            ..0x40 => self.push(&[d]),
            0x40..0x4000 => self.push(&[prefix::LENGTH_14 | c, d]),
            0x4000..=0xffff_ffff => self.push(&[prefix::LENGTH_32, a, b, c, d]),
            _ => {
                self.push(&[prefix::LENGTH_64]);
                self.push(&bytes);
            }
        }
    }

    /// Ends the piece with a string, encoded as an integer where a server would do so.
    pub(super) fn end_with(&mut self, string: Value<'a>) {
        if let Some(integer) = string.to_int().and_then(|integer| i32::try_from(integer).ok()) {
            let (prefix, len) = match integer {
                -0x80..0x80 => (prefix::INT_8, 2),
                -0x8000..0x8000 => (prefix::INT_16, 3),
                _ => (prefix::INT_32, 5),
            };
            let [a, b, c, d] = integer.to_le_bytes();
            return self.push(&[prefix, a, b, c, d][..len]);
        }
        if let Value::Bytes(bytes) = string {
            self.push_length(bytes.len());
            self.body = bytes;
        } else {
            string.with_text(|digits| {
                self.push_length(digits.len());
                self.push(digits);
            });
        }
    }

    /// Moves some bytes into `buffer`, and returns how many.
    pub(super) fn take(&mut self, buffer: &mut [u8]) -> usize {
        if let Some(head @ [_, ..]) = self.head.get(self.start.into()..self.end.into()) {
            let count = copy(head, buffer);
            self.start += count as u8;
            return count;
        }
        let count = copy(self.body, buffer);
        self.body = self.body.get(count..).unwrap_or_default();
        count
    }
}
