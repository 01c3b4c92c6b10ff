#![no_main]

use redlet_sds::{Defect, Sds, split_args};

const QUOTES: &[u8] = b"\"'";

libfuzzer_sys::fuzz_target!(|line: &[u8]| {
    assert_quoting_is_undone(&[line]);

    let mut buffer = line.to_vec();
    match split_args(&mut buffer) {
        Ok(args) => {
            let (promised, args) = (args.len(), args.collect::<Vec<_>>());
            assert_eq!(args.len(), promised);
            assert_quoting_is_undone(&args);
            if !line.iter().any(|byte| QUOTES.contains(byte)) {
                assert_eq!(args, words(line));
            }
        }
        Err(error) => {
            assert_eq!(error.defect(), Defect::UnbalancedQuote);
            assert!(QUOTES.contains(&line[error.offset()]));
            assert_eq!(buffer, line);
        }
    }
});

fn assert_quoting_is_undone(args: &[&[u8]]) {
    let mut line = Sds::new();
    for arg in args {
        line.append_quoted(arg).unwrap();
        line.append(" ").unwrap();
    }
    assert!(line.iter().all(|byte| matches!(byte, b' '..=b'~')));
    assert!(split_args(&mut line).unwrap().eq(args.iter().copied()));
}

/// The arguments of a line without quotes. Vertical tabs and form feeds are dropped before one.
fn words(line: &[u8]) -> Vec<&[u8]> {
    let start = |word: &[u8]| word.iter().position(|byte| !b"\x0b\x0c".contains(byte));
    let words = line.split(|byte| b" \t\r\n".contains(byte));
    words.filter_map(|word| Some(&word[start(word)?..])).collect()
}
