//! Splitting any stream of bytes into words, in constant memory.

use std::io::{BufReader, Read};

use anyhow::Result;
use encoding_rs::Encoding;
use encoding_rs_io::DecodeReaderBytesBuilder;
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;
use utf8_chars::BufReadCharsExt;

/// A longer run of letters, in bytes, is data rather than a word.
pub(crate) const MAX_WORD: usize = 256;

/// The parts of the input that were not counted.
#[derive(Default)]
pub(crate) struct Skipped {
    pub(crate) undecodable: u64,
    pub(crate) overlong: u64,
}

/// Calls `visit` with each word in lower case. A word is letters and digits, with any apostrophes
/// between them. A byte-order mark overrides `encoding`.
pub(crate) fn for_each(
    input: impl Read,
    encoding: &'static Encoding,
    mut visit: impl FnMut(&str) -> Result<()>,
) -> Result<Skipped> {
    let mut decoder = DecodeReaderBytesBuilder::new();
    let mut text = BufReader::new(decoder.encoding(Some(encoding)).bom_override(true).build(input));
    let (mut word, mut skipped) = (String::new(), Skipped::default());
    for character in text.chars().chain([Ok(' ')]) {
        let character = match character? {
            '’' => '\'',
            other => other,
        };
        let continues = !word.is_empty() && (character == '\'' || is_combining_mark(character));
        if character.is_alphanumeric() || continues {
            if word.len() <= MAX_WORD {
                word.push(character);
            }
            continue;
        }
        // Text has no NULs, but UTF-16 without its mark is full of them.
        skipped.undecodable += u64::from(matches!(character, char::REPLACEMENT_CHARACTER | '\0'));
        if word.len() > MAX_WORD {
            skipped.overlong += 1;
        } else if !word.is_empty() {
            visit(&word.trim_end_matches('\'').to_lowercase().nfc().collect::<String>())?;
        }
        word.clear();
    }
    Ok(skipped)
}
