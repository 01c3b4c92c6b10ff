//! Views read the same at every alignment. A Cortex-M0 faults on a load that is not aligned.

#![no_std]
#![no_main]

use core::hint::black_box;

use booted as _;
use redlet_intset::IntsetView;
use redlet_listpack::{Error, Format, ListpackFormat, PackedView, Value};
use redlet_ziplist::ZiplistFormat;

/// The members 1 and 70000, which take four bytes each.
const INTSET: &[u8] = b"\x04\0\0\0\x02\0\0\0\x01\0\0\0\x70\x11\x01\0";

/// Integers of two, four and eight bytes, and text.
const ENTRIES: [Value; 4] =
    [Value::Int(0x1234), Value::Int(0x1234_5678), Value::Int(1 << 40), Value::Bytes(b"sensor")];
const LISTPACK: &[u8] = b"\x23\0\0\0\x04\0\
    \xf1\x34\x12\x03\
    \xf3\x78\x56\x34\x12\x05\
    \xf4\0\0\0\0\0\x01\0\0\x09\
    \x86sensor\x07\xff";
const ZIPLIST: &[u8] = b"\x27\0\0\0\x1e\0\0\0\x04\0\
    \x00\xc0\x34\x12\
    \x04\xd0\x78\x56\x34\x12\
    \x06\xe0\0\0\0\0\0\x01\0\0\
    \x0a\x06sensor\xff";

#[repr(align(8))]
struct Aligned([u8; 64]);

impl Aligned {
    /// A copy of `bytes` that starts `offset` bytes past an aligned address.
    fn place(&mut self, bytes: &[u8], offset: usize) -> &[u8] {
        let copy = &mut self.0[offset..][..bytes.len()];
        copy.copy_from_slice(bytes);
        black_box(copy)
    }
}

board::entry!(main);

fn main() -> Result<(), Error> {
    let mut buffer = Aligned([0; 64]);
    for offset in 0..4 {
        let set = IntsetView::new(buffer.place(INTSET, offset))?;
        assert!(set.iter().eq([1, 70_000]) && set.iter().rev().eq([70_000, 1]));
        assert!(set.contains(70_000) && !set.contains(2));
        read::<ListpackFormat>(buffer.place(LISTPACK, offset))?;
        read::<ZiplistFormat>(buffer.place(ZIPLIST, offset))?;
        defmt::println!("offset {}: the three views read the same", offset);
    }
    Ok(())
}

fn read<F: Format>(bytes: &[u8]) -> Result<(), Error> {
    let view = PackedView::<F>::new(bytes)?;
    assert!(view.iter().eq(ENTRIES) && view.iter().rev().eq(ENTRIES.into_iter().rev()));
    for (index, entry) in ENTRIES.into_iter().enumerate() {
        assert_eq!(view.find(entry, 1).map(|cursor| cursor.index()), Some(index));
    }
    Ok(())
}
