//! `KEYS` and the `SCAN` family. The syntax of patterns is in a transcript.

use std::collections::BTreeSet;

use redlet_testkit::for_seeds;

use crate::session::{items, session, text};

/// The definition of `*` and `?`, which takes exponential time.
fn model(pattern: &[u8], key: &[u8]) -> bool {
    match (pattern, key) {
        ([b'*', rest @ ..], _) => (0..=key.len()).any(|taken| model(rest, &key[taken..])),
        ([one, rest @ ..], [byte, others @ ..]) => {
            [b'?', *byte].contains(one) && model(rest, others)
        }
        _ => pattern.is_empty() && key.is_empty(),
    }
}

#[test]
fn stars_match_as_they_are_defined() {
    for_seeds(10, |rng| {
        let mut word = |letters: &str| -> String {
            (0..rng.usize(1..8))
                .filter_map(|_| rng.choice(letters.as_bytes()))
                .map(|&byte| char::from(byte))
                .collect()
        };
        let (mut client, keys) = (session(), BTreeSet::from_iter((0..40).map(|_| word("ab"))));
        keys.iter().for_each(|key| _ = client.call(&format!("SET {key} 1")));
        for pattern in (0..40).map(|_| word("ab*?")) {
            let found = items(client.call(&format!("KEYS {pattern}"))).into_iter().map(text);
            let expected = keys.iter().filter(|key| model(pattern.as_bytes(), key.as_bytes()));
            assert!(BTreeSet::from_iter(found).iter().eq(expected), "{pattern}");
        }
    });
}

#[test]
fn a_pattern_that_backtracking_would_never_finish_is_answered() {
    let (key, stars) = ("a".repeat(900), "a*".repeat(400));
    session()
        .expect(&format!("SET {key} 1 => +OK\nKEYS {stars}b => []\nKEYS {stars} => [{key:?}]"));
}

#[test]
fn a_scan_of_many_pages_finds_every_match() {
    let scans = [
        ("SET m# v", "SCAN", 1),
        ("HSET k m# v", "HSCAN k", 2),
        ("SADD k m#", "SSCAN k", 1),
        ("ZADD k 1.5 m#", "ZSCAN k", 2),
    ];
    for (add, scan, width) in scans {
        let mut client = session();
        (0..300).for_each(|number| _ = client.call(&add.replace('#', &number.to_string())));
        let (mut cursor, mut found, mut pages) = (String::from("0"), BTreeSet::new(), 0);
        while pages == 0 || cursor != "0" {
            let page = items(client.call(&format!("{scan} {cursor} MATCH *7 COUNT 20")));
            let [next, matches] = page.try_into().unwrap();
            found.extend(items(matches).into_iter().step_by(width).map(text));
            (cursor, pages) = (text(next), pages + 1);
        }
        assert_eq!(found, (7..300).step_by(10).map(|number| format!("m{number}")).collect());
        assert!((8..=16).contains(&pages), "{scan} took {pages} pages");
    }
}
