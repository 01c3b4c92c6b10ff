//! Faulty operations, each of which must fail its check.

use std::collections::TryReserveError;
use std::hint::black_box;

use redlet_testkit::heap;

type Operation = fn(&mut Vec<Vec<u8>>) -> Result<(), TryReserveError>;

fn new_row() -> Result<Vec<u8>, TryReserveError> {
    let mut row = Vec::new();
    row.try_reserve_exact(10)?;
    Ok(black_box(row))
}

/// Checks an operation that should add one row or none, and returns how often it failed.
fn check_adds_a_row(operation: Operation) -> usize {
    heap::fail_each_allocation(Vec::new, operation, |rows, result| {
        assert_eq!(rows.len(), usize::from(result.is_ok()), "the rows belie the result");
    })
}

#[test]
fn a_sound_operation_passes_with_each_allocation_failed_both_ways() {
    let failures = check_adds_a_row(|rows| {
        rows.try_reserve(1)?;
        rows.push(new_row()?);
        Ok(())
    });
    assert_eq!(failures, 4);
}

#[test]
#[should_panic(expected = "bytes leaked")]
fn a_leak_is_caught() {
    let mut kept = Vec::new();
    heap::assert_no_leak(|| kept = black_box(vec![0u8]));
}

#[test]
#[should_panic(expected = "bytes leaked")]
fn a_leak_on_the_last_error_path_alone_is_caught() {
    // Kept rather than forgotten, so that a leak sanitizer has nothing to report.
    let mut lost = Vec::with_capacity(8);
    let operation = |(): &mut ()| {
        let first = new_row()?;
        new_row().inspect_err(|_| lost.push(first))
    };
    heap::fail_each_allocation(|| (), operation, |(), _| {});
}

#[test]
#[should_panic(expected = "the rows belie the result")]
fn a_swallowed_failure_is_caught() {
    check_adds_a_row(|rows| {
        rows.try_reserve(1)?;
        rows.extend(new_row());
        Ok(())
    });
}

#[test]
#[should_panic(expected = "the rows belie the result")]
fn a_change_left_behind_by_a_failure_is_caught() {
    check_adds_a_row(|rows| {
        rows.try_reserve(1)?;
        rows.push(Vec::new());
        rows[0] = new_row()?;
        Ok(())
    });
}
