//! Putting records together from their bytes.

use alloc::vec::Vec;

use redlet_keyspace::{Profile, Str};
use redlet_object::rdb_support::take_string;
use redlet_sds::Sds;

use crate::error::Fault;
use crate::format::{Op, SHORT, copy};

/// The buffer of texts is kept between records, unless it has grown past this.
const KEPT_BYTES: usize = 128;

#[derive(Clone, Copy, PartialEq)]
enum Expect {
    Op,
    /// The next seven bits of a number, which go this far up.
    Number(u32),
    /// This many more bytes of a text.
    Text(usize),
}

/// What a byte completed.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Parsed {
    Nothing,
    /// The first of a record's two parts.
    FirstPart,
    Record,
}

pub(super) struct Parser {
    pub(super) op: Op,
    /// Each part's number, which for a text is its length.
    pub(super) numbers: [u64; 2],
    texts: Vec<u8>,
    /// A string is read into a block that it can keep, so that the heap never holds a long one twice.
    string: Sds,
    is_second: bool,
    expect: Expect,
    /// No text can be longer than this.
    max_len: u32,
}

impl Parser {
    pub(super) const fn new(max_len: u32) -> Self {
        Self {
            op: Op::Pad,
            numbers: [0; 2],
            texts: Vec::new(),
            string: Sds::new(),
            is_second: false,
            expect: Expect::Op,
            max_len,
        }
    }

    pub(super) fn is_between_records(&self) -> bool {
        self.expect == Expect::Op
    }

    /// The texts of the two parts, as far as they have been read.
    #[inline(never)]
    pub(super) fn texts(&self) -> (&[u8], &[u8]) {
        self.texts.split_at_checked(self.numbers[0] as usize).unwrap_or_default()
    }

    /// The second part, as a string.
    pub(super) fn take_string<P: Profile>(&mut self) -> Result<Str<P>, Fault> {
        take_string(&mut self.string).map_err(Fault::of)
    }

    pub(super) fn push(&mut self, byte: u8) -> Result<Parsed, Fault> {
        match self.expect {
            Expect::Op => {
                self.op = Op::decode(byte >> 4).ok_or(Fault::Damaged)?;
                (self.numbers, self.is_second) = ([0; 2], false);
                self.clear_texts();
                if byte & SHORT != SHORT {
                    self.numbers[0] = (byte & SHORT).into();
                    return self.end_number();
                }
                self.expect = Expect::Number(0);
            }
            Expect::Number(shift) => {
                let number = &mut self.numbers[usize::from(self.is_second)];
                *number |= u64::from(byte & 0x7f).checked_shl(shift).ok_or(Fault::Damaged)?;
                if byte < 0x80 {
                    return self.end_number();
                }
                self.expect = Expect::Number(shift + 7);
            }
            Expect::Text(left) => {
                self.store(byte);
                return Ok(self.expect_text(left - 1));
            }
        }
        Ok(Parsed::Nothing)
    }

    fn clear_texts(&mut self) {
        self.texts.clear();
        self.string.clear();
        if self.texts.capacity() > KEPT_BYTES {
            self.texts = Vec::new();
        }
    }

    #[inline(never)]
    fn end_number(&mut self) -> Result<Parsed, Fault> {
        let is_text =
            if self.is_second { self.op.parts().1 == Some(true) } else { self.op.parts().0 };
        let len = match self.numbers[usize::from(self.is_second)] {
            _ if !is_text => 0,
            len if len <= self.max_len.into() => len as usize,
            _ => return Err(Fault::Damaged),
        };
        if self.is_in_string() {
            self.string.try_reserve_exact(len).map_err(Fault::of)?;
        } else {
            self.texts.try_reserve_exact(len).map_err(|_| Fault::OutOfMemory)?;
        }
        Ok(self.expect_text(len))
    }

    fn is_in_string(&self) -> bool {
        self.op == Op::Set && self.is_second
    }

    /// Adds to the text that is being read, for which space has been reserved.
    fn store(&mut self, byte: u8) {
        if self.is_in_string() {
            let mut spare = self.string.spare();
            let len = copy(&mut spare, &[byte]);
            let result = spare.commit(len);
            debug_assert!(len == 1 && result.is_ok());
        } else if self.texts.len() < self.texts.capacity() {
            self.texts.push(byte);
        } else {
            debug_assert!(false, "space for a text was not reserved");
        }
    }

    #[inline(never)]
    fn expect_text(&mut self, left: usize) -> Parsed {
        let parsed;
        (self.expect, parsed) = match left {
            1.. => (Expect::Text(left), Parsed::Nothing),
            0 if self.is_second || self.op.parts().1.is_none() => (Expect::Op, Parsed::Record),
            0 => (Expect::Number(0), Parsed::FirstPart),
        };
        self.is_second |= parsed == Parsed::FirstPart;
        parsed
    }
}
