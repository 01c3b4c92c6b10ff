//! Reads a file's nine-byte header, and identifies common files that are not RDB files.

use super::Result;
use super::input::Input;
use crate::ErrorKind;
use crate::format::version;

const LEN: usize = 9;

/// Reads the header, and returns the version.
pub(super) fn read(input: &mut Input<'_>) -> Result<u16> {
    let header = input.take_up_to(LEN)?;
    let (digits, known) = match header {
        [b'R', b'E', b'D', b'I', b'S', digits @ ..] => (digits, 1..version::VALKEY),
        [b'V', b'A', b'L', b'K', b'E', b'Y', digits @ ..] => {
            (digits, version::VALKEY..version::LIMIT)
        }
        _ if b"REDIS".starts_with(header) || b"VALKEY".starts_with(header) => {
            return Err(ErrorKind::Truncated);
        }
        _ => return Err(identify(header)),
    };
    if !digits.iter().all(u8::is_ascii_digit) {
        return Err(identify(header));
    } else if header.len() < LEN {
        return Err(ErrorKind::Truncated);
    }
    let version = digits.iter().fold(0, |version, digit| 10 * version + u16::from(digit - b'0'));
    if known.contains(&version) { Ok(version) } else { Err(ErrorKind::Version(version)) }
}

fn identify(header: &[u8]) -> ErrorKind {
    // Bytes from 0x80 to 0xf4 may be UTF-8. Higher ones never are, and erased flash reads as 0xff.
    let is_text = |byte: &u8| matches!(byte, b'\t' | b'\n' | b'\r' | b' '..=b'~' | 0x80..=0xf4);
    match header {
        [0x1f, 0x8b, ..] => ErrorKind::Gzip,
        // A command, a timestamp before one, or a manifest.
        [b'*', b'1'..=b'9', ..] | [b'#', b'T', b'S', b':', ..] | b"file appe" => {
            ErrorKind::AppendOnly
        }
        // The byte order marks of UTF-16.
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => ErrorKind::Text,
        _ if header.iter().all(is_text) => ErrorKind::Text,
        _ => ErrorKind::NotRdb,
    }
}
