use redlet_intset::Intset;
use redlet_testkit::heap;

use crate::load;

/// A count, then -1, 2 and 70000 as zigzag varints.
const WIRE: &[u8] = &[3, 1, 4, 0xe0, 0xc5, 0x08];

#[test]
fn round_trips() {
    let set = load(4, [-1, 2, 70000]);
    assert_eq!(postcard::to_slice(&set, &mut [0; 16]).unwrap(), WIRE);
    assert_eq!(postcard::from_bytes::<Intset>(WIRE).unwrap(), set);
    assert_eq!(postcard::from_bytes::<Intset<[u8; 20]>>(WIRE).unwrap(), set);
    assert_eq!(postcard::from_bytes::<Intset>(&[3, 4, 1, 4]).unwrap(), load(2, [-1, 2]));
}

#[test]
fn running_out_of_buffer_is_an_error() {
    let refused = Some(postcard::Error::SerdeDeCustom);
    assert_eq!(postcard::from_bytes::<Intset<[u8; 19]>>(WIRE).err(), refused);
    assert_eq!(heap::full(|| postcard::from_bytes::<Intset>(WIRE).err()), refused);
}
