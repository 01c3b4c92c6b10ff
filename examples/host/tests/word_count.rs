//! The word counter, run as a user runs it.

use std::collections::BTreeMap;
use std::io::Write;
use std::process::{Command, Stdio};

/// The exit code, standard output and standard error.
fn run(arguments: &[&str], input: &[u8]) -> (Option<i32>, String, String) {
    let mut command = Command::new(env!("CARGO_BIN_EXE_word-count"));
    command.args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    // It may refuse its arguments and leave without reading.
    let _ = child.stdin.take().unwrap().write_all(input);
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (output.status.code(), text(output.stdout), text(output.stderr))
}

fn top_words(report: &str) -> Vec<(String, usize)> {
    let rows = report.lines().map_while(|line| line.trim().split_once("  "));
    rows.map(|(count, word)| (word.into(), count.parse().unwrap())).collect()
}

const LICENCE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../LICENSE-APACHE");

#[test]
fn counts_a_real_text_as_a_plain_map_does() {
    let text = std::fs::read_to_string(LICENCE).unwrap().to_lowercase();
    let mut counts = BTreeMap::<String, usize>::new();
    for word in text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()) {
        *counts.entry(word.into()).or_default() += 1;
    }
    let mut expected = Vec::from_iter(counts);
    expected.sort_by_key(|&(_, count)| usize::MAX - count);

    let (code, report, _) = run(&["--heap=64 KiB", "--top", "20", LICENCE], b"");
    assert_eq!((code, &*top_words(&report)), (Some(0), &expected[..20]));
    assert!(report.contains("skiplist") && report.contains("of 65536 bytes"), "{report}");
}

#[test]
fn every_spelling_of_a_text_counts_the_same() {
    let text = "Café, don't!\r\n'CAFE\u{301}' don’t\u{a0}café";
    let utf16 = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let latin1 = b"Caf\xe9 don't caf\xe9 don\x92t CAF\xc9".to_vec();
    for (arguments, input) in
        [(&[][..], text.into()), (&["-"], utf16), (&["--encoding", "latin1"], latin1)]
    {
        let (_, report, warnings) = run(arguments, &input);
        assert_eq!(top_words(&report), [("café".into(), 3), ("don't".into(), 2)]);
        assert_eq!(warnings, "");
    }
}

#[test]
fn what_is_not_counted_is_mentioned() {
    let (code, report, warnings) = run(&[], &[b"caf\xe9 ", &[b'a'; 999][..]].concat());
    assert_eq!((code, top_words(&report).len()), (Some(0), 1));
    assert!(warnings.contains("--encoding") && warnings.contains("left out"), "{warnings}");
}

#[test]
fn mistakes_are_explained() {
    for (arguments, cause) in [
        (&["--heap", "2K", LICENCE][..], "a heap of 2048 bytes is too small"),
        (&["--heap", "0"], "too small"),
        (&["--heap", "lots"], "--heap takes"),
        (&["--heap", "9999999999999M"], "cannot set"),
        (&["--top", "-1"], "--top takes"),
        (&["--hep", "2K"], "unknown"),
        (&["no-such-file"], "no-such-file"),
    ] {
        let (code, report, error) = run(arguments, b"");
        assert_eq!((code, &*report), (Some(1), ""));
        assert!(error.contains(cause), "{error}");
    }
}
