//! Splitting a typed line into arguments, in place.

use core::iter::FusedIterator;
use core::mem;

use redlet_base::{Defect, FormatError};

use crate::text::LETTER_ESCAPES;

/// Splits `line` into arguments as Redis does an inline request, without allocating.
///
/// White space separates arguments. A quote may open anywhere in one, and its close ends it.
/// (Valkey 9 is looser, and lets an argument go on after a closing quote.)
///
/// | Within | These are escapes |
/// |---|---|
/// | `"…"` | `\n` `\r` `\t` `\a` `\b`, `\x` with two hex digits, and `\` before any other byte for that byte |
/// | `'…'` | `\'` alone |
///
/// No character set is assumed: a NUL or a byte-order mark is data. Each argument is decoded in
/// place as the iterator reaches it, so iterating overwrites `line`.
///
/// # Errors
///
/// [`Defect::UnbalancedQuote`], at the offset of a quote that is never closed, or of a closing
/// quote that is followed by anything but white space. `line` is then unchanged.
///
/// ```
/// use redlet_sds::split_args;
///
/// let mut line = *br#"SET motd "up\tand running""#;
/// assert!(split_args(&mut line)?.eq(["SET", "motd", "up\tand running"].map(str::as_bytes)));
///
/// let mut line = *b"SET motd 'oops";
/// assert_eq!(split_args(&mut line).unwrap_err().offset(), 9);
/// # Ok::<(), redlet_sds::Error>(())
/// ```
#[doc(alias = "sdssplitargs")]
pub fn split_args(line: &mut [u8]) -> Result<Args<'_>, FormatError> {
    let (mut remaining, mut end) = (0, 0);
    while let Some(mut argument) = Decoder::first_after(end, line) {
        while argument.next_byte(line)?.is_some() {}
        remaining += 1;
        end = argument.position;
    }
    Ok(Args { rest: line, remaining })
}

/// The arguments of a line whose quotes are balanced. See [`split_args`].
#[derive(Debug)]
#[must_use = "iterators are lazy"]
pub struct Args<'a> {
    rest: &'a mut [u8],
    remaining: usize,
}

impl<'a> Iterator for Args<'a> {
    type Item = &'a [u8];

    fn next(&mut self) -> Option<&'a [u8]> {
        self.remaining = self.remaining.checked_sub(1)?;
        let line = mem::take(&mut self.rest);
        let mut argument = Decoder::first_after(0, line)?;
        let mut len = 0;
        // Decoding never makes the text longer, so writing never overtakes reading.
        while let Ok(Some(byte)) = argument.next_byte(line) {
            *line.get_mut(len)? = byte;
            len += 1;
        }
        let (decoded, rest) = line.split_at_mut_checked(argument.position)?;
        self.rest = rest;
        decoded.get(..len)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.remaining, Some(self.remaining))
    }
}

impl ExactSizeIterator for Args<'_> {}
impl FusedIterator for Args<'_> {}

/// A position in one argument. It does not borrow the line, so that the caller can write to it.
struct Decoder {
    position: usize,
    /// The quote that is open, and its offset.
    open: Option<(u8, usize)>,
}

impl Decoder {
    /// The start of the first argument at or after `offset`.
    fn first_after(offset: usize, line: &[u8]) -> Option<Self> {
        let blanks = line.get(offset..)?.iter().position(|&byte| !is_space(byte))?;
        Some(Self { position: offset + blanks, open: None })
    }

    /// The argument's next byte, or `None` at its end.
    fn next_byte(&mut self, line: &[u8]) -> Result<Option<u8>, FormatError> {
        if self.open.is_none() {
            match line.get(self.position) {
                // Redis skips a vertical tab or a form feed, but does not end a word at one.
                None | Some(b' ' | b'\t' | b'\r' | b'\n') => return Ok(None),
                Some(&quote @ (b'"' | b'\'')) => {
                    self.open = Some((quote, self.position));
                    self.position += 1;
                }
                Some(_) => {}
            }
        }
        let unbalanced = |offset| FormatError::new(Defect::UnbalancedQuote, offset);
        let (byte, width) = match (self.open, line.get(self.position..).unwrap_or_default()) {
            (None, []) => return Ok(None),
            (Some((_, opened_at)), []) => return Err(unbalanced(opened_at)),
            (Some((quote, _)), [byte, after @ ..]) if *byte == quote => {
                if after.first().is_some_and(|&next| !is_space(next)) {
                    return Err(unbalanced(self.position));
                }
                self.position += 1;
                return Ok(None);
            }
            (Some((b'"', _)), [b'\\', escaped, after @ ..]) => unescape(*escaped, after),
            (Some((b'\'', _)), [b'\\', b'\'', ..]) => (b'\'', 2),
            (_, [byte, ..]) => (*byte, 1),
        };
        self.position += width;
        Ok(Some(byte))
    }
}

/// What a backslash before `escaped` means in double quotes, and the length of the whole escape.
fn unescape(escaped: u8, after: &[u8]) -> (u8, usize) {
    let hex = |digit: u8| char::from(digit).to_digit(16);
    if let (b'x', &[high, low, ..]) = (escaped, after)
        && let (Some(high), Some(low)) = (hex(high), hex(low))
    {
        return ((high << 4 | low) as u8, 4);
    }
    let control = LETTER_ESCAPES.iter().find(|(_, letter)| *letter == escaped);
    (control.map_or(escaped, |&(control, _)| control), 2)
}

/// C's `isspace`, which unlike `is_ascii_whitespace` includes the vertical tab.
fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}
