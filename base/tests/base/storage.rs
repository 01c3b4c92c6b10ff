//! The homes that need no allocator.

use redlet_base::{Error, FixedStorage, Storage};

#[track_caller]
fn assert_holds_eight_bytes(mut home: impl Storage) {
    home.make_room(3).unwrap();
    home.room_mut()[..3].copy_from_slice(b"abc");
    assert_eq!(home.make_room(9), Err(Error::Full));
    home.make_room(8).unwrap();
    home.make_room(1).unwrap();
    assert_eq!(home.room(), b"abc\0\0\0\0\0");
    home.release(2);
    assert!(home.room().starts_with(b"ab"));
    assert_eq!((home.max_room(), home.heap_bytes()), (8, 0));
}

#[test]
fn arrays_and_slices_keep_their_bytes_and_refuse_more() {
    assert_holds_eight_bytes(<[u8; 8]>::EMPTY);
    assert_holds_eight_bytes(&mut [0; 8][..]);
}

#[cfg(feature = "heapless-09")]
#[test]
fn so_does_a_heapless_vec() {
    assert_holds_eight_bytes(heapless::Vec::<u8, 8>::EMPTY);
    assert_holds_eight_bytes(heapless::Vec::<u8, 8, u8>::EMPTY);
    assert_holds_eight_bytes(heapless::Vec::<u8, 8, u16>::EMPTY);
}

#[cfg(feature = "heapless-09")]
#[test]
fn a_size_beyond_the_length_type_is_full() {
    let mut storage = heapless::Vec::<u8, 255, u8>::EMPTY;
    assert_eq!([255, 256].map(|size| storage.make_room(size)), [Ok(()), Err(Error::Full)]);
}
