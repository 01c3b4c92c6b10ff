//! Payloads and files built by hand, from the format's rules.

use redlet_rdb::{ErrorKind, PayloadReader, Source, SourceError};

use crate::model::Model;

/// Bytes from words: `0c` is hexadecimal, `'abc` is text, and `a*21` is 21 letters.
pub(crate) fn hex(words: &str) -> Vec<u8> {
    let word = |word: &str| match (word.strip_prefix('\''), word.split_once('*')) {
        (Some(text), _) => text.into(),
        (_, Some((text, count))) => text.repeat(count.parse().unwrap()).into_bytes(),
        _ => vec![u8::from_str_radix(word, 16).unwrap()],
    };
    words.split_whitespace().flat_map(word).collect()
}

/// CRC-64 with the Jones polynomial, a bit at a time.
pub(crate) fn crc(bytes: &[u8]) -> u64 {
    let mut crc = 0;
    for &byte in bytes {
        crc ^= u64::from(byte);
        for _ in 0..8 {
            crc = crc >> 1 ^ ((crc & 1) * 0x95ac_9329_ac4b_c9b5);
        }
    }
    crc
}

pub(crate) fn with_checksum(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.extend(crc(&bytes).to_le_bytes());
    bytes
}

pub(crate) fn payload(value: &[u8], version: u16) -> Vec<u8> {
    with_checksum([value, &version.to_le_bytes()].concat())
}

pub(crate) fn file(header: &str, records: &str) -> Vec<u8> {
    with_checksum(hex(&format!("'{header} {records} ff")))
}

/// A value, without its version and checksum.
pub(crate) fn restore(value: &[u8]) -> Result<Model, ErrorKind> {
    let object = PayloadReader::new(&payload(value, 11)).unwrap().load();
    object.map(|object| Model::of(&object)).map_err(|error| error.kind())
}

pub(crate) fn length(len: usize) -> Vec<u8> {
    [&[0x80][..], &u32::try_from(len).unwrap().to_be_bytes()].concat()
}

/// `bytes` as an LZF string. It copies only from `distance` back, wherever that matches.
pub(crate) fn compressed(bytes: &[u8], distance: usize) -> Vec<u8> {
    let (mut lzf, mut at) = (Vec::new(), 0);
    while at < bytes.len() {
        let end = bytes.len().min(at + 264);
        let run =
            (at..end).take_while(|&i| i >= distance && bytes[i] == bytes[i - distance]).count();
        let [high, low] = (distance as u16 - 1).to_be_bytes();
        match run {
            ..3 => lzf.extend([0, bytes[at]]),
            3..9 => lzf.extend([(run as u8 - 2) << 5 | high, low]),
            _ => lzf.extend([0xe0 | high, (run - 9) as u8, low]),
        }
        at += if run < 3 { 1 } else { run };
    }
    [vec![0xc3], length(lzf.len()), length(bytes.len()), lzf].concat()
}

/// Everything that a writer's `read` gives through a buffer of `size`.
pub(crate) fn drain(size: usize, mut read: impl FnMut(&mut [u8]) -> usize) -> Vec<u8> {
    let (mut bytes, mut buffer) = (Vec::new(), vec![0; size]);
    loop {
        let count = read(&mut buffer);
        bytes.extend(&buffer[..count]);
        if count < size {
            assert_eq!(read(&mut buffer), 0, "a short read was not the last");
            return bytes;
        }
    }
}

/// A source that gives at most so many bytes at a time, and does not know its length.
pub(crate) struct Trickle<'a>(pub(crate) &'a [u8], pub(crate) usize);

impl Source for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, SourceError> {
        assert!(!buffer.is_empty());
        let len = buffer.len().min(self.1);
        self.0.read(&mut buffer[..len])
    }
}
