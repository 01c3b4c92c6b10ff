//! Reading JSON into a full heap or a full buffer.

use redlet_intset::Intset;
use redlet_listpack::{ListpackFormat, OwnedStorage, Packed};
use redlet_testkit::heap;
use redlet_ziplist::ZiplistFormat;

use crate::format::{Format, Sample};
use crate::round_trips::RoundTrip;
use crate::samples::{self, Check};

/// serde-json-core allocates nothing, so every allocation that fails here is ours.
struct FailEachAllocation;

impl Check for FailEachAllocation {
    fn check(&mut self, name: &str, sample: &impl Sample) {
        let Some(json) = Format::JsonCore.write(sample) else { return };
        let mut successes = 0;
        heap::fail_each_allocation(
            || (),
            |()| Format::JsonCore.read(&json).ok_or(()),
            |(), copy| {
                successes += usize::from(copy.is_ok());
                assert!(copy.is_err() || copy.as_ref() == Ok(sample), "{name}");
            },
        );
        assert!(successes > 0, "{name}");
    }
}

#[test]
fn a_refused_allocation_is_an_error() {
    samples::stored(|_| FailEachAllocation);
}

/// Reads lists of binary entries that exactly fill `S`, or are one byte too large for it.
fn fills_its_buffer<F: redlet_listpack::Format, S: OwnedStorage>(capacity: usize) {
    let mut exact_fits = 0;
    for first in [1, 63, 64, 127, 251, 300] {
        for last in capacity - first - 25..capacity - first {
            let mut list = Packed::<F>::new();
            list.try_extend([&vec![0xfe; first], &Vec::from_iter((0..last).map(|n| !n as u8))])
                .unwrap();
            let (json, size) = (Format::Json.write(&list).unwrap(), list.as_bytes().len());
            let copy = heap::full(|| Format::JsonCore.read::<Packed<F, S>>(&json));
            let expected = (size <= capacity).then(|| list.as_bytes());
            assert_eq!(copy.as_ref().map(Packed::as_bytes), expected);
            exact_fits += usize::from(size == capacity);
        }
    }
    assert_eq!(exact_fits, 6);
}

#[test]
fn binary_entries_fill_a_fixed_buffer_without_a_heap() {
    fills_its_buffer::<ListpackFormat, [u8; 400]>(400);
    fills_its_buffer::<ZiplistFormat, [u8; 400]>(400);
    fills_its_buffer::<ListpackFormat, heapless::Vec<u8, 400, u16>>(400);
    fills_its_buffer::<ZiplistFormat, heapless::Vec<u8, 400, u16>>(400);
}

#[test]
fn a_full_intset_in_an_array_reads_back() {
    let mut set = Intset::<[u8; 24]>::fixed();
    set.try_extend([i64::MIN, i64::MAX]).unwrap();
    RoundTrip { fits_json: true }.check("intset", &set);
}
