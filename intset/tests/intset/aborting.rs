use redlet_intset::Intset;

use crate::encode;

#[test]
fn collects_extends_and_clones() {
    let original: Intset = [3, 1, 3].into_iter().collect();
    let mut copy = original.clone();
    copy.extend([2]);
    copy.extend(&[70_000]);
    assert_eq!(original.as_bytes(), encode(2, [1, 3]));
    assert_eq!(copy.as_bytes(), encode(4, [1, 2, 3, 70_000]));
}

#[test]
#[should_panic(expected = "the buffer is full")]
fn a_full_buffer_panics() {
    let _: Intset<[u8; 12]> = (0..3).collect();
}
