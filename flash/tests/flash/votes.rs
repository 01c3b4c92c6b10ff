//! Cuts in a row while the banks change over, which random runs seldom reach.

use redlet_flash::Found;
use redlet_flash_sim::{Failure, Flash, Operation};

use crate::{boot, committed};

const SECOND_BANK: usize = 4096;
const HEADER_BYTES: usize = 24;

#[test]
fn a_bank_stays_live_though_each_of_its_slots_was_cut_as_it_began() {
    let (flash, mut store, mut keys) = committed(5);
    let slots = SECOND_BANK + HEADER_BYTES..SECOND_BANK + HEADER_BYTES + 6 * 4;
    let first = slots.start;
    flash.chip().sabotage(move |operation| {
        matches!(operation, Operation::Write(at) if at.start == first).then_some(Failure::PowerCut)
    });
    store.compact(&mut keys).unwrap_err();
    let mut bytes = flash.chip().bytes.clone();

    // Each slot has one weak bit. They all read as zero at this boot, and as one at the next.
    bytes[slots.clone()].copy_from_slice(&[0xfe, 0xff, 0xff, 0xff].repeat(6));
    let flash = Flash::<4, 1024>::holding(bytes);
    flash.chip().allows_rewrites = true;
    let (mut store, mut keys, _) = boot(&flash);
    keys.set("after", "the cuts").unwrap();
    store.commit(&mut keys).unwrap();
    for byte in flash.chip().bytes[slots].iter_mut().filter(|byte| **byte == 0xfe) {
        *byte = 0xff;
    }
    assert!(matches!(boot(&flash), (_, again, Found::Clean) if again == keys));
}

#[test]
fn votes_that_failed_and_left_nothing_are_not_counted() {
    let (flash, mut store, mut keys) = committed(5);
    let slots = SECOND_BANK + HEADER_BYTES..SECOND_BANK + HEADER_BYTES + 6 * 4;
    flash.chip().allows_rewrites = true;
    for _ in 0..2 {
        let keep_slots = slots.clone();
        flash.chip().sabotage(move |operation| {
            let is_vote =
                matches!(operation, Operation::Write(at) if keep_slots.contains(&at.start));
            is_vote.then_some(Failure::Error)
        });
        store.compact(&mut keys).unwrap_err();
        flash.chip().bytes[slots.clone()].fill(0xff);
    }

    // The first bank is erased for the next image, so by then the second must really be live.
    flash.chip().sabotage(|operation| {
        matches!(operation, Operation::Write(at) if at.start == 0).then_some(Failure::PowerCut)
    });
    store.compact(&mut keys).unwrap_err();
    let bytes = flash.chip().bytes.clone();
    assert_eq!(boot(&Flash::<4, 1024>::holding(bytes)).1, keys);
}
