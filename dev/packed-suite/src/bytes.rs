//! Bytes from elsewhere.

use redlet_base::packed::{Format, Packed, PackedView};
use redlet_base::{Defect, Error};
use redlet_testkit::{for_seeds, inputs};

use crate::Model;

/// The bytes of text such as `"0b 00 ff"`.
pub fn hex(text: &str) -> Vec<u8> {
    text.split_whitespace().map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect()
}

/// Asserts that `bytes` are refused, and why.
#[track_caller]
pub fn assert_defect<F: Format>(bytes: &[u8], defect: Defect, offset: usize) {
    let error = PackedView::<F>::new(bytes).unwrap_err();
    assert_eq!((error.defect(), error.offset()), (defect, offset));
    assert_eq!(Packed::<F>::from_bytes(bytes), Err(Error::Malformed(defect)));
}

/// The size, the count and the terminator.
pub fn the_frame_is_checked<M: Model>() {
    let (good, header) = (M::of(&["one", "2"]).bytes(), M::default().bytes().len() - 1);
    let with = |at: usize, patch: &[u8]| [&good[..at], patch, &good[at + patch.len()..]].concat();
    let (check, end) = (assert_defect::<M::Format>, good.len() - 1);
    (0..=header).for_each(|len| check(&good[..len], Defect::Truncated, len));
    (header + 1..=end).for_each(|len| check(&good[..len], Defect::WrongSize, 0));
    check(&[&good[..], &[0xff]].concat(), Defect::WrongSize, 0);
    check(&with(0, &[0; 4]), Defect::WrongSize, 0);
    check(&with(end, &[0]), Defect::MisplacedEnd, end);
    check(&with(header, &[0xff]), Defect::MisplacedEnd, header);
    check(&with(header - 2, &[3]), Defect::WrongCount, header - 2);

    let mut uncounted = Packed::<M::Format>::from_bytes(&with(header - 2, &[0xff; 2])).unwrap();
    assert_eq!(uncounted.len(), 2);
    uncounted.pop_back_with(|_| ());
    assert_eq!(uncounted.as_bytes(), M::of(&["one"]).bytes());
}

/// What follows a list in a page is ignored, but the list itself is checked as ever.
pub fn a_page_may_go_on_after_the_list<M: Model>() {
    for list in [M::default().bytes(), M::of(&["one", "2"]).bytes()] {
        for rest in [&[][..], &[0xff], &[0xff; 64], &[0; 64]] {
            let page = [&list, rest].concat();
            assert_eq!(PackedView::<M::Format>::from_prefix(&page).unwrap().as_bytes(), list);
        }
    }
    let defect = |page: &[u8]| PackedView::<M::Format>::from_prefix(page).unwrap_err().defect();
    let list = M::of(&["one"]).bytes();
    let unterminated = &list[..list.len() - 1];
    assert_eq!([defect(&[0xff; 64]), defect(&[0; 64])], [Defect::WrongSize; 2]);
    assert_eq!((defect(&[]), defect(unterminated)), (Defect::Truncated, Defect::WrongSize));
    assert_eq!(defect(&[unterminated, &[0, 0xff]].concat()), Defect::MisplacedEnd);
}

/// A damaged list is either refused, or can be walked both ways and changed.
pub fn whatever_validates_works<M: Model>() {
    for_seeds(100, |rng| {
        let texts: Vec<_> = (0..4).map(|_| inputs::element(rng, 260)).collect();
        let good = M::of(&texts).bytes();
        for _ in 0..100 {
            let mut bytes = good.clone();
            for _ in 0..rng.u8(1..3) {
                bytes[rng.u32(..good.len().min(48) as u32) as usize] = rng.u8(..);
            }
            match PackedView::<M::Format>::new(&bytes) {
                Ok(view) => walk_and_change::<M>(view),
                Err(error) => assert!(error.offset() <= bytes.len()),
            }
        }
    });
}

fn walk_and_change<M: Model>(view: PackedView<'_, M::Format>) {
    let mut expected: Vec<_> = view.iter().collect();
    assert_eq!(expected.len(), view.len());
    assert!(view.iter().rev().eq(expected.iter().rev().copied()));
    assert!(expected.iter().all(|&value| view.find(value, 1).is_some()));

    let mut list = Packed::<M::Format>::from_bytes(view.as_bytes()).unwrap();
    list.push_front(&[b'x'; 300]).unwrap();
    M::outcome(list.remove_range(1, 1)).unwrap();
    expected[0] = (&[b'x'; 300]).into();
    assert!(PackedView::<M::Format>::new(list.as_bytes()).unwrap().iter().eq(expected));
}
