//! The checks that need no server.

mod snapshots;

use redlet_conformance::compare::{Difference, shrink};
use redlet_conformance::generate::episode;
use redlet_conformance::{Command, Profile, command, coverage};

#[test]
fn every_command_of_the_console_has_a_rule() {
    assert_eq!(coverage::commands_without_rule().unwrap(), [""; 0]);
}

#[test]
fn the_manual_lists_exactly_the_differences_that_are_excused() {
    let lines = include_str!("../../../../docs/differences.md").lines();
    let rows = lines.skip_while(|line| !line.starts_with("|-")).skip(1);
    let titles: Vec<_> = rows.map_while(|row| row.split('|').nth(1)).map(str::trim).collect();
    assert_eq!(titles, Difference::TITLES);
}

#[test]
fn a_seed_repeats_its_episode() {
    assert_eq!(episode(Profile::Modern, 7), episode(Profile::Modern, 7));
    assert_ne!(episode(Profile::Modern, 7), episode(Profile::Modern, 12));
}

#[test]
fn shrinking_keeps_only_what_the_failure_needs() {
    let mut commands = episode(Profile::Modern, 7);
    commands.insert(30, command!["SADD", "s", "a", "b", "cause", "c"]);
    commands.insert(70, command!["ECHO", "effect"]);
    let has = |commands: &[Command], word| commands.iter().any(|command| command.has(word));
    let shrunk = shrink(commands, &mut |fewer| Ok(has(fewer, "cause") && has(fewer, "effect")));
    assert_eq!(shrunk.unwrap(), [command!["SADD", "s", "cause"], command!["ECHO", "effect"]]);
}
