use std::ffi::OsString;

use anyhow::{Result, bail};
use encoding_rs::{Encoding, UTF_8};
use pico_args::Arguments;

pub(crate) const USAGE: &str = "\
Counts words inside a heap of a fixed size.

Usage: word-count [OPTIONS] [FILE...]

Reads standard input if there is no FILE, or where it is -.

  --heap SIZE       Bytes of heap, or a number with K or M [default: 512K]
  --top N           How many words to show [default: 10]
  --encoding NAME   For input that has no byte-order mark, such as latin1 [default: utf-8]
";

pub(crate) struct Options {
    pub(crate) heap: usize,
    pub(crate) top: usize,
    pub(crate) encoding: &'static Encoding,
    pub(crate) files: Vec<OsString>,
}

impl Options {
    pub(crate) fn parse(mut arguments: Arguments) -> Result<Self> {
        let heap = arguments.opt_value_from_fn("--heap", size)?.unwrap_or(512 << 10);
        let top = arguments.opt_value_from_fn("--top", count)?.unwrap_or(10);
        let encoding = arguments.opt_value_from_fn("--encoding", encoding)?.unwrap_or(UTF_8);
        let mut files = arguments.finish();
        if let Some(flag) =
            files.iter().find(|name| matches!(name.as_encoded_bytes(), [b'-', _, ..]))
        {
            bail!("unknown or repeated option {flag:?}; see --help");
        }
        if files.is_empty() {
            files.push("-".into());
        }
        Ok(Self { heap, top, encoding, files })
    }
}

fn size(text: &str) -> Result<usize, &'static str> {
    let text = text.trim().to_ascii_lowercase();
    let number = text.trim_end_matches(char::is_alphabetic);
    let unit = match &text[number.len()..] {
        "" | "b" => Some(1),
        "k" | "kb" | "kib" => Some(1 << 10),
        "m" | "mb" | "mib" => Some(1 << 20),
        _ => None,
    };
    let size = unit.zip(number.trim().parse().ok()).and_then(|(a, b)| usize::checked_mul(a, b));
    size.ok_or("--heap takes a whole number of bytes, or one with K or M, such as 64K")
}

fn count(text: &str) -> Result<usize, &'static str> {
    text.parse().or(Err("--top takes a whole number"))
}

fn encoding(name: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(name.as_bytes())
        .ok_or("--encoding takes a name such as utf-8, utf-16le, latin1 or shift_jis")
}
