use core::ops::Range;

use redlet_sds::split_args;

use super::arguments::{length_prefix, stored_len};
use super::limits::UTF_16;
use super::{Arguments, Buffer, RequestError, RequestLimits};

/// What an editor may put at the start of a file of commands.
const BYTE_ORDER_MARK: &[u8] = b"\xef\xbb\xbf";

/// The part of a request that has arrived so far, checked against the limits.
#[derive(Debug)]
pub(super) struct Pending<B> {
    buffer: B,
    limits: RequestLimits,
    /// Where the arguments are. Those of a typed line come after the line.
    stored: Range<usize>,
    count: usize,
}

impl<B: Buffer> Pending<B> {
    pub(super) const fn new(buffer: B, limits: RequestLimits) -> Self {
        Self { buffer, limits, stored: 0..0, count: 0 }
    }

    pub(super) fn clear(&mut self) {
        self.buffer.release();
        (self.stored, self.count) = (0..0, 0);
    }

    pub(super) fn arguments(&mut self) -> Arguments<'_> {
        let bytes = self.buffer.first_bytes(self.stored.end).unwrap_or_default();
        Arguments::new(bytes.get(self.stored.start..).unwrap_or_default(), self.count)
    }

    fn max_len(&self) -> usize {
        self.limits.request_bytes.min(self.buffer.max_len())
    }

    pub(super) fn admit_count(&self, count: usize) -> Result<(), RequestError> {
        // Even an empty argument takes a byte.
        let fits = count <= self.limits.arguments.min(self.max_len());
        fits.then_some(()).ok_or(RequestError::Count)
    }

    pub(super) fn begin_argument(&mut self, len: usize) -> Result<(), RequestError> {
        if len > self.limits.argument_bytes {
            return Err(RequestError::Length);
        }
        if stored_len(len) > self.max_len().saturating_sub(self.stored.end) {
            return Err(RequestError::TooLarge(self.max_len()));
        }
        self.count += 1;
        length_prefix(len).try_for_each(|byte| self.extend(&[byte]))
    }

    pub(super) fn extend(&mut self, bytes: &[u8]) -> Result<(), RequestError> {
        let end = self.stored.end.saturating_add(bytes.len());
        let spare = self.buffer.first_bytes(end).and_then(|all| all.get_mut(self.stored.end..));
        let spare = spare.ok_or(RequestError::OutOfMemory)?;
        spare.iter_mut().zip(bytes).for_each(|(to, from)| *to = *from);
        self.stored.end = end;
        Ok(())
    }

    pub(super) fn extend_line(&mut self, text: &[u8]) -> Result<(), RequestError> {
        self.check_encoding(text, false)?;
        let len = self.stored.end.saturating_add(text.len());
        if len > self.limits.inline_bytes || size_to_split(len) > self.max_len() {
            return Err(RequestError::LongLine);
        }
        self.extend(text)
    }

    /// Refuses a line in UTF-16 by its first four bytes, or by fewer if it `has_ended`.
    fn check_encoding(&mut self, more: &[u8], has_ended: bool) -> Result<(), RequestError> {
        let known = self.buffer.first_bytes(self.stored.end).unwrap_or_default();
        let (mut start, len) = ([0; 4], known.len().saturating_add(more.len()));
        start.iter_mut().zip(known.iter().chain(more)).for_each(|(to, from)| *to = *from);
        let is_utf16 = match start {
            [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => true,
            _ if len == 0 || (len < start.len() && !has_ended) => false,
            // A command's name is ASCII, so every other byte of it is a NUL.
            [0, _, 0, _] => true,
            [_, 0, _, 0] => len > 1,
            _ => false,
        };
        if is_utf16 { Err(UTF_16) } else { Ok(()) }
    }

    /// Stores the arguments of the line after it, and returns whether it has any.
    #[inline(never)]
    pub(super) fn split_line(&mut self) -> Result<bool, RequestError> {
        self.check_encoding(&[], true)?;
        let len = self.stored.end;
        let all = self.buffer.first_bytes(size_to_split(len));
        let (mut line, spare) =
            all.and_then(|all| all.split_at_mut_checked(len)).ok_or(RequestError::OutOfMemory)?;
        if line.starts_with(BYTE_ORDER_MARK) {
            line = line.get_mut(BYTE_ORDER_MARK.len()..).unwrap_or_default();
        }
        let words = split_args(line).map_err(|_| RequestError::Quotes)?;
        (self.stored, self.count) = (len..len, words.len());
        if self.count > self.limits.arguments {
            return Err(RequestError::Count);
        }
        let mut spare = spare.iter_mut();
        for word in words {
            if word.len() > self.limits.argument_bytes {
                return Err(RequestError::Length);
            }
            for byte in length_prefix(word.len()).chain(word.iter().copied()) {
                *spare.next().ok_or(RequestError::LongLine)? = byte;
                self.stored.end += 1;
            }
        }
        Ok(self.count > 0)
    }
}

/// The buffer size needed for a line of `len` bytes and its arguments. Each length prefix but the
/// first replaces a space, and needs more than one byte only from 128 bytes on.
fn size_to_split(len: usize) -> usize {
    len.saturating_mul(2).saturating_add(len / 128 + 1)
}
