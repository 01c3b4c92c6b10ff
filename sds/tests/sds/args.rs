//! The argument splitter. Both tables hold what Redis 6.2 and 7.0 make of an inline request.

use redlet_sds::{Defect, Sds, split_args};
use redlet_testkit::{for_seeds, heap, inputs};

const SPLIT: &[(&[u8], &[&[u8]])] = &[
    (b"", &[]),
    (b" \t\r\x0b\x0c", &[]),
    (b"  a \t bc\rd ", &[b"a", b"bc", b"d"]),
    (b"\x0ba\x0bb\x0c c", &[b"a\x0bb\x0c", b"c"]),
    (b"\"a\"\x0b'b'\x0cc", &[b"a", b"b", b"c"]),
    (br#""" '' x"#, &[b"", b"", b"x"]),
    (br#"key="a b" it' is'"#, &[b"key=a b", b"it is"]),
    (br#""it's" 'say "hi"'"#, &[b"it's", br#"say "hi""#]),
    (br#""\n\r\t\a\b\\\"\q\0""#, &[b"\n\r\t\x07\x08\\\"q0"]),
    (br#""\x00\xfF\x411""#, &[b"\0\xffA1"]),
    (br#""\x4" "\xg1" "\X41" "\x""#, &[b"x4", b"xg1", b"X41", b"x"]),
    (br"'\'\n\x41\\ '", &[br"'\n\x41\\ "]),
    (br"a\ b\n \x41", &[br"a\", br"b\n", br"\x41"]),
    (b"\xef\xbb\xbfa\xc2\xa0b \x85", &[b"\xef\xbb\xbfa\xc2\xa0b", b"\x85"]),
];

/// Each line with the offset of the quote at fault.
const UNBALANCED: &[(&[u8], usize)] = &[
    (br#"""#, 0),
    (br#"a "b c"#, 2),
    (b"it's", 2),
    (br#"a "b\""#, 2),
    (br#""b\"#, 0),
    (br"'a\\'", 0),
    (br#""a'"#, 0),
    (br#""\n" "b"c"#, 7),
    (b"'a''b'", 2),
];

#[track_caller]
fn assert_splits(line: &[u8], expected: &[impl AsRef<[u8]>]) {
    let mut line = line.to_vec();
    heap::full(|| {
        let mut args = split_args(&mut line).unwrap();
        for (given, argument) in expected.iter().enumerate() {
            assert_eq!(args.len(), expected.len() - given);
            assert_eq!(args.next(), Some(argument.as_ref()));
        }
        assert_eq!((args.len(), args.next(), args.next()), (0, None, None));
    });
}

#[test]
fn lines_split_as_a_server_splits_them() {
    for (line, expected) in SPLIT {
        assert_splits(line, expected);
    }
}

#[test]
fn an_unbalanced_quote_is_located_and_spoils_nothing() {
    for &(line, offset) in UNBALANCED {
        let mut buffer = line.to_vec();
        let error = split_args(&mut buffer).unwrap_err();
        assert_eq!((error.defect(), error.offset()), (Defect::UnbalancedQuote, offset));
        assert_eq!(buffer, line);
    }
}

#[test]
fn a_line_end_is_white_space_and_a_nul_is_data() {
    assert_splits(b"a\nb 'c\n'\r\n", &["a", "b", "c\n"]);
    assert_splits(b"a\0b \0 \"\0\"", &["a\0b", "\0", "\0"]);
}

#[test]
fn whatever_is_quoted_splits_back() {
    for_seeds(200, |rng| {
        let mut arguments = vec![(0..=255).collect::<Vec<u8>>()];
        arguments.extend((0..rng.u8(..6)).map(|_| inputs::element(rng, 40)));
        arguments.iter_mut().for_each(|argument| rng.shuffle(argument));
        let mut line = Sds::new();
        for argument in &arguments {
            line.append_quoted(argument).unwrap();
            line.append(" ").unwrap();
        }
        assert_splits(&line, &arguments);
    });
}
