//! Reads a file's nine-byte header, and identifies common files that are not RDB files.

use super::Result;
use super::input::Input;
use crate::ErrorKind;
use crate::format::version;

const LEN: usize = 9;

/// Reads the header, and sets `version`.
pub(super) fn read(input: &mut Input<'_>, version: &mut u16) -> Result<()> {
    parse(input.take_up_to(LEN)?, version).map_err(|kind| input.progress.note(kind))
}

#[inline(never)]
fn parse(header: &[u8], version: &mut u16) -> Result<(), ErrorKind> {
    let (name, known): (&[u8], _) = match header {
        [b'V', ..] => (b"VALKEY", version::VALKEY..version::LIMIT),
        _ => (b"REDIS", 1..version::VALKEY),
    };
    for (at, &byte) in header.iter().enumerate() {
        match name.get(at) {
            Some(&letter) if byte == letter => {}
            None if byte.is_ascii_digit() => *version = 10 * *version + u16::from(byte - b'0'),
            _ => return Err(identify(header)),
        }
    }
    if header.len() < LEN {
        return Err(ErrorKind::Truncated);
    }
    if known.contains(version) { Ok(()) } else { Err(ErrorKind::Version(*version)) }
}

fn identify(header: &[u8]) -> ErrorKind {
    // Bytes from 0x80 to 0xf4 may be UTF-8. Higher ones never are, and erased flash reads as 0xff.
    let is_text = |byte: &u8| matches!(byte, b'\t' | b'\n' | b'\r' | b' '..=b'~' | 0x80..=0xf4);
    let starts_with = |prefix: &[u8]| header.starts_with(prefix);
    match header {
        [0x1f, 0x8b, ..] => ErrorKind::Gzip,
        // A command, a timestamp before one, or a manifest.
        [b'*', b'1'..=b'9', ..] => ErrorKind::AppendOnly,
        _ if starts_with(b"#TS:") || starts_with(b"file appe") => ErrorKind::AppendOnly,
        // The byte order marks of UTF-16.
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] => ErrorKind::Text,
        _ if header.iter().all(is_text) => ErrorKind::Text,
        _ => ErrorKind::NotRdb,
    }
}
