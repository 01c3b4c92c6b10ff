//! Valkey's replies to every command. `cargo xtask fixtures` captures them again.

use redlet_keyspace::{Embedded, Modern};

use crate::session::{Session, exchanges, exchanges_in_both, items, session, text};

pub(crate) const TRANSCRIPTS: [&str; 9] = [
    include_str!("../transcripts/hashes.txt"),
    include_str!("../transcripts/keys.txt"),
    include_str!("../transcripts/lists.txt"),
    include_str!("../transcripts/patterns.txt"),
    include_str!("../transcripts/server.txt"),
    include_str!("../transcripts/sets.txt"),
    include_str!("../transcripts/sorted_sets.txt"),
    include_str!("../transcripts/strings.txt"),
    include_str!("../transcripts/transactions.txt"),
];

/// Those in which each request stands alone.
pub(crate) const ALONE: &[&str] = TRANSCRIPTS.split_last().unwrap().1;

#[test]
fn replies_are_those_of_a_real_server() {
    for transcript in TRANSCRIPTS {
        Session::<Modern>::new().expect(transcript);
        Session::<Embedded>::new().expect(transcript);
    }
}

#[test]
fn replies_in_resp3_are_those_of_a_real_server() {
    for transcript in TRANSCRIPTS {
        let mut client = session();
        client.call("HELLO 3");
        for (request, [_, reply]) in exchanges_in_both(transcript) {
            assert_eq!(format!("{:?}", client.call(request)), reply, "{request}");
        }
    }
}

#[test]
fn every_command_is_in_a_transcript_or_is_our_own() {
    let requests = TRANSCRIPTS.into_iter().flat_map(exchanges);
    let typed: Vec<_> = requests.filter_map(|(request, _)| request.split(' ').next()).collect();
    let mut names: Vec<_> = items(session().call("COMMAND LIST")).into_iter().map(text).collect();
    names.retain(|name| !typed.iter().any(|word| word.eq_ignore_ascii_case(name)));
    assert_eq!(names, ["command", "quit"]);
}
