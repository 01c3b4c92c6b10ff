use redlet_intset::{Defect, Error, Intset, IntsetView};
use redlet_testkit::script::Script;

use crate::encode;

#[test]
fn writes_and_reads_what_redis_writes() {
    let scripts = Script::all_in(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/fixtures")).unwrap();
    assert!(!scripts.is_empty());
    for script in scripts {
        let mut set = Intset::new();
        for command in &script.commands {
            let members = command[2..].iter().map(|word| word.parse().unwrap());
            match &*command[0] {
                "SADD" => set.try_extend(members).unwrap(),
                "SREM" => members.for_each(|member| _ = set.remove(member)),
                other => panic!("{other} cannot be replayed"),
            }
        }
        let bytes = script.fixture("intset").unwrap();
        assert_eq!(set.as_bytes(), bytes, "{}", script.path.display());
        assert_eq!(IntsetView::new(&bytes), Ok(set.view()));
    }
}

#[test]
fn the_first_member_past_16_bits() {
    let mut set = Intset::new();
    set.insert(32768).unwrap();
    assert_eq!(set.as_bytes(), [4, 0, 0, 0, 1, 0, 0, 0, 0x00, 0x80, 0, 0]);
}

#[test]
fn a_wide_number_is_not_taken_for_its_low_bytes() {
    for (width, bits) in [(2, 16), (4, 32)] {
        let mut set = Intset::from_bytes(&encode(width, [1])).unwrap();
        assert!(!set.contains(1 + (1 << bits)) && !set.remove(1 - (1 << bits)));
    }
}

#[test]
fn views_at_any_alignment() {
    for offset in 0..4 {
        let buffer = [vec![0; offset], encode(4, [1, 70000])].concat();
        let set = IntsetView::new(&buffer[offset..]).unwrap();
        assert!(set.contains(70000) && set.iter().eq([1, 70000]));
    }
}

#[test]
fn a_page_may_go_on_after_the_set() {
    for set in [encode(2, []), encode(2, [-1, 7]), encode(8, [1 << 40])] {
        for rest in [&[][..], &[0xff], &[0xff; 64], &[0; 64]] {
            let page = [&set, rest].concat();
            assert_eq!(IntsetView::from_prefix(&page).unwrap().as_bytes(), set);
        }
    }
}

#[test]
fn a_page_without_a_whole_set_is_refused() {
    let cases = [
        (vec![0xff; 64], Defect::UnknownEncoding),
        (vec![0; 64], Defect::UnknownEncoding),
        (vec![2, 0, 0], Defect::Truncated),
        (encode(4, [1, 2])[..15].into(), Defect::WrongCount),
        (vec![8, 0, 0, 0, 0, 0, 0, 0x20, 0xff], Defect::WrongCount),
        ([encode(2, [3, 1]), vec![0xff; 8]].concat(), Defect::OutOfOrder),
    ];
    for (page, defect) in cases {
        assert_eq!(IntsetView::from_prefix(&page).unwrap_err().defect(), defect, "{page:?}");
    }
}

#[test]
fn damage_is_named() {
    let good = encode(4, [1, 2]);
    let cases = [
        (vec![], Defect::Truncated, 0),
        (good[..7].into(), Defect::Truncated, 7),
        (encode(0, []), Defect::UnknownEncoding, 0),
        (encode(3, [1]), Defect::UnknownEncoding, 0),
        (good[..15].into(), Defect::WrongCount, 4),
        ([&good[..], &[0]].concat(), Defect::WrongCount, 4),
        // In 32 bits, this count times the width wraps to 0.
        (vec![8, 0, 0, 0, 0, 0, 0, 0x20], Defect::WrongCount, 4),
        (encode(2, [1, 3, 3]), Defect::OutOfOrder, 12),
        (encode(8, [0, -1]), Defect::OutOfOrder, 16),
    ];
    for (bytes, defect, offset) in cases {
        let error = IntsetView::new(&bytes).unwrap_err();
        assert_eq!((error.defect(), error.offset()), (defect, offset), "{bytes:?}");
        assert_eq!(Intset::from_bytes(&bytes), Err(Error::Malformed(defect)));
    }
}
