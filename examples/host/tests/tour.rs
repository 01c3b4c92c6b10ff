//! The tour of the encodings, run as a user runs it.

use std::process::Command;

/// The bytes in `expected.txt` follow from the formats, and the lengths from each profile's limits.
#[test]
fn prints_its_expected_output() {
    let output = Command::new(env!("CARGO_BIN_EXE_tour")).output().unwrap();
    assert!(output.status.success(), "{output:?}");
    let printed = String::from_utf8(output.stdout).unwrap();
    assert_eq!(printed, include_str!("../src/bin/tour/expected.txt"));
}
