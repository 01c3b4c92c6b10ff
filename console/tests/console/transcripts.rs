//! Valkey's replies to every command. `cargo xtask fixtures` captures them again.

use redlet_keyspace::{Embedded, Modern};

use crate::session::{Session, exchanges, items, session, text};

pub(crate) const TRANSCRIPTS: [&str; 8] = [
    include_str!("../transcripts/hashes.txt"),
    include_str!("../transcripts/keys.txt"),
    include_str!("../transcripts/lists.txt"),
    include_str!("../transcripts/patterns.txt"),
    include_str!("../transcripts/server.txt"),
    include_str!("../transcripts/sets.txt"),
    include_str!("../transcripts/sorted_sets.txt"),
    include_str!("../transcripts/strings.txt"),
];

#[test]
fn replies_are_those_of_a_real_server() {
    for transcript in TRANSCRIPTS {
        Session::<Modern>::new().expect(transcript);
        Session::<Embedded>::new().expect(transcript);
    }
}

#[test]
fn every_command_is_in_a_transcript_or_is_our_own() {
    let requests = TRANSCRIPTS.into_iter().flat_map(exchanges);
    let typed: Vec<_> = requests.filter_map(|(request, _)| request.split(' ').next()).collect();
    let mut names: Vec<_> = items(session().call("COMMAND LIST")).into_iter().map(text).collect();
    names.retain(|name| !typed.iter().any(|word| word.eq_ignore_ascii_case(name)));
    assert_eq!(names, ["save", "command", "quit"]);
}
