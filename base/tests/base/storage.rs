//! The kinds of storage that need no allocator.

use redlet_base::{Error, FixedStorage, Storage};

#[track_caller]
fn assert_holds_eight_bytes(mut storage: impl Storage) {
    storage.reserve(3).unwrap();
    storage.buffer_mut()[..3].copy_from_slice(b"abc");
    assert_eq!(storage.reserve(9), Err(Error::Full));
    storage.reserve(8).unwrap();
    storage.reserve(1).unwrap();
    assert_eq!(storage.buffer(), b"abc\0\0\0\0\0");
    storage.release(2);
    assert!(storage.buffer().starts_with(b"ab"));
    assert_eq!((storage.max_capacity(), storage.heap_bytes()), (8, 0));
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
    fn check(mut storage: impl Storage) {
        assert_eq!([255, 256].map(|size| storage.reserve(size)), [Ok(()), Err(Error::Full)]);
    }

    check(heapless::Vec::<u8, 255, u8>::EMPTY);
}
