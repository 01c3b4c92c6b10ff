use redlet_base::index::{position, range, text_range};

/// Every index near a short sequence, and those that would be near it if cut to 32 bits.
fn indexes() -> impl Iterator<Item = i64> {
    (-8..8).chain([i64::MIN, i64::MAX, 1 << 32, (1 << 32) + 1, -(1 << 32) - 1])
}

fn from_front(index: i64, len: usize) -> i128 {
    i128::from(index) + if index < 0 { len as i128 } else { 0 }
}

#[test]
fn a_position_counts_from_either_end() {
    for len in 0..6 {
        for index in indexes() {
            let expected = (0..len).find(|&at| at as i128 == from_front(index, len));
            assert_eq!(position(index, len), expected, "{index} of {len}");
        }
    }
}

#[test]
fn a_range_holds_the_positions_between_its_ends_and_can_slice() {
    for len in 0..6 {
        let all: Vec<i128> = (0..len as i128).collect();
        for (start, stop) in indexes().flat_map(|start| indexes().map(move |stop| (start, stop))) {
            let ends = from_front(start, len)..=from_front(stop, len);
            let expected = all.iter().filter(|at| ends.contains(at));
            assert!(all[range(start, stop, len)].iter().eq(expected), "{start} {stop} of {len}");
        }
    }
}

/// These are Redis 7.0's answers to `GETRANGE`.
#[test]
fn a_range_of_text_that_stops_before_it_keeps_the_first_byte() {
    for (start, stop, expected) in
        [(-100, -100, "a"), (-200, -100, "a"), (0, -4, "a"), (1, -100, ""), (-1, -2, "")]
    {
        assert_eq!(&"abc"[text_range(start, stop, 3)], expected);
    }
    assert_eq!(text_range(0, -1, 0), 0..0);
}
