//! The layout of one record, and the links that chain records together.

use core::hint::cold_path;
use core::marker::PhantomData;
use core::mem::offset_of;
use core::ptr::{self, NonNull};
use core::slice;

use crate::block::{GRAIN, Zeroable};
use crate::bytes;

/// The next record of a chain or, if the address is odd, the number of the bucket that ends here.
///
/// This lets a record's bucket be found without calling a hasher, which might lie.
#[derive(Clone, Copy, Debug)]
#[repr(C, packed(4))]
pub(crate) struct Link(*mut Header);

// SAFETY: a raw pointer may be null, and the type is packed.
unsafe impl Zeroable for Link {}

impl Link {
    #[inline(always)]
    pub(crate) fn end(bucket: usize) -> Self {
        Self(ptr::without_provenance_mut(bucket << 1 | 1))
    }

    #[inline(always)]
    pub(crate) fn to(record: Record<'_>) -> Self {
        Self(record.header.as_ptr())
    }

    /// Returns the next record, or the bucket's number if this is the end of its chain.
    ///
    /// # Safety
    ///
    /// The link must be part of a chain, whose record stays in place while the result is used.
    #[inline(always)]
    pub(crate) unsafe fn follow<'a>(self) -> Result<Record<'a>, usize> {
        match self.0.addr() {
            end if end & 1 == 1 => Err(end >> 1),
            // SAFETY: an even link in a chain was made from a record.
            _ => Ok(unsafe { Record::at(NonNull::new_unchecked(self.0).cast()) }),
        }
    }
}

/// Only ever accessed field by field, since the key starts in what would be its padding.
#[repr(C)]
struct Header {
    next: Link,
    tag: u8,
    value_len: u8,
    /// `LONG` if the lengths add up to that or more, and are in a `LongLengths` after the header.
    key_len: u8,
}

#[derive(Clone, Copy)]
#[repr(C, packed)]
struct LongLengths {
    key: u32,
    value: u32,
}

const HEADER: usize = offset_of!(Header, key_len) + 1;
const LONG: u8 = u8::MAX;

/// The bits in a mark, which takes the place of the value's length and of most of the tag.
pub const MARK_BITS: u32 = 13;
/// The bits of the tag that a mark leaves.
const SHORT_TAG_BITS: u32 = u16::BITS - MARK_BITS;
const SHORT_TAG: u8 = (1 << SHORT_TAG_BITS) - 1;

/// The part of `hash` that a record keeps, so that most mismatches need no key comparison.
#[inline(always)]
pub(crate) fn tag_of(hash: u32) -> u8 {
    (hash >> 24) as u8
}

/// The size and alignment of the item that every record of one table starts with.
#[derive(Clone, Copy, Debug)]
pub struct Shape {
    /// The distance from the start of a record to its header.
    pub(crate) front: usize,
    pub(crate) align: usize,
}

impl Shape {
    /// The most bytes in a key and its value together.
    const MAX_BYTES: usize = 1 << 30;

    /// The shape of records whose item is a `T`.
    pub const fn of<T>() -> Self {
        // Together with `MAX_BYTES`, this keeps the size of a record within `isize`.
        const { assert!(size_of::<T>() + align_of::<T>() <= Self::MAX_BYTES / 2) };
        let align = if align_of::<T>() > GRAIN { align_of::<T>() } else { GRAIN };
        Self { front: size_of::<T>().next_multiple_of(GRAIN), align }
    }

    /// This shape with a `U` added between the item and the header. [`Record::item`] then finds
    /// the `U`, and [`Record::slot`] finds the first item.
    #[must_use]
    pub const fn followed_by<U>(self) -> Self {
        // The first item sets the record's alignment, so the second must not need more than 4.
        const { assert!(align_of::<U>() <= GRAIN && size_of::<U>() <= u8::MAX as usize) };
        Self { front: self.front + Self::of::<U>().front, ..self }
    }

    /// The padding at the start of a value that aligns the rest of it to 4.
    pub const fn value_padding(key_len: usize) -> usize {
        HEADER.wrapping_add(key_len).wrapping_neg() % GRAIN
    }

    /// The size of a record, unless it would be too large.
    #[inline(always)]
    pub(crate) fn size_for(self, key_len: usize, value_len: usize) -> Option<usize> {
        let bytes = key_len.checked_add(value_len)?;
        let lengths = match bytes {
            _ if bytes < LONG.into() => 0,
            ..=Self::MAX_BYTES => size_of::<LongLengths>(),
            _ => return None,
        };
        Some(self.round_up(self.front + HEADER + lengths + bytes))
    }

    /// The size of a record, or `isize::MAX` if it would be too large.
    #[inline(always)]
    pub fn size_of(self, key_len: usize, value_len: usize) -> usize {
        self.size_for(key_len, value_len).unwrap_or(isize::MAX as usize)
    }

    #[inline(always)]
    fn round_up(self, size: usize) -> usize {
        (size + self.align - 1) & !(self.align - 1)
    }
}

/// A record in a table that is borrowed for `'a`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Record<'a> {
    header: NonNull<Header>,
    table: PhantomData<&'a ()>,
}

impl<'a> Record<'a> {
    /// # Safety
    ///
    /// `header` must be that of a record, which stays in place while the result is read through.
    #[inline(always)]
    pub(crate) unsafe fn at(header: NonNull<u8>) -> Self {
        Self { header: header.cast(), table: PhantomData }
    }

    /// Writes the tag, the lengths and the key. The link, the item and the value are left alone.
    ///
    /// # Safety
    ///
    /// `header` must be `front` bytes into a slot, of the size that `Shape::size_for` gave for
    /// these lengths, no part of which is borrowed.
    #[inline(always)]
    pub(crate) unsafe fn write(header: NonNull<u8>, hash: u32, key: &[u8], value: usize) -> Self {
        let fields = header.cast::<Header>().as_ptr();
        // SAFETY: the slot can hold all of this, and `size_for` keeps lengths within 32 bits.
        unsafe {
            let mut body = header.add(HEADER);
            (*fields).tag = tag_of(hash);
            (*fields).key_len = key.len() as u8;
            (*fields).value_len = value as u8;
            if key.len() + value >= LONG.into() {
                cold_path();
                (*fields).key_len = LONG;
                body.cast().write(LongLengths { key: key.len() as u32, value: value as u32 });
                body = body.add(size_of::<LongLengths>());
            }
            bytes::copy(key, body);
            Self::at(header)
        }
    }

    /// The same record, no longer borrowing its table.
    ///
    /// # Safety
    ///
    /// Once the record has been removed or moved, the result may only be compared. The exception
    /// is a removal that moves another record into its place: the result is then that record.
    #[inline(always)]
    pub unsafe fn detach<'b>(self) -> Record<'b> {
        Record { header: self.header, table: PhantomData }
    }

    /// The key.
    #[inline(always)]
    pub fn key(self) -> &'a [u8] {
        let (key, key_len, _) = self.body();
        // SAFETY: `write` put that many bytes there, and they last as long as the record.
        unsafe { slice::from_raw_parts(key.as_ptr(), key_len) }
    }

    /// A pointer to the value. Only the record's owner knows whether it is initialised.
    #[inline(always)]
    pub fn value(self) -> NonNull<[u8]> {
        let (key, key_len, value_len) = self.body();
        // SAFETY: the value follows the key in the same slot.
        NonNull::slice_from_raw_parts(unsafe { key.add(key_len) }, value_len)
    }

    /// A pointer to the item.
    ///
    /// # Safety
    ///
    /// The record's shape must have a `T` just before the header, as `Shape::of::<T>()` does.
    #[inline(always)]
    pub unsafe fn item<T>(self) -> NonNull<T> {
        // SAFETY: the caller guarantees the shape.
        unsafe { self.slot(const { Shape::of::<T>() }).cast() }
    }

    /// The start of the record.
    ///
    /// # Safety
    ///
    /// The record must have been made with `shape`.
    #[inline(always)]
    pub unsafe fn slot(self, shape: Shape) -> NonNull<u8> {
        // SAFETY: the header is `front` bytes into the slot.
        unsafe { self.header.cast::<u8>().sub(shape.front) }
    }

    /// The size of the slot, if the record was made with `shape`.
    #[inline(always)]
    pub(crate) fn size(self, shape: Shape) -> usize {
        let (key, key_len, value_len) = self.body();
        let header = key.addr().get() - self.header.addr().get();
        shape.round_up(shape.front + header + key_len + value_len)
    }

    #[inline(always)]
    pub(crate) fn address(self) -> usize {
        self.header.addr().get()
    }

    #[inline(always)]
    pub(crate) fn tag(self) -> u8 {
        // SAFETY: the header lasts as long as the record.
        unsafe { (*self.header.as_ptr()).tag }
    }

    /// Whether a record that has a mark may have this `hash`.
    #[inline(always)]
    pub(crate) fn has_short_tag_of(self, hash: u32) -> bool {
        (self.tag() ^ tag_of(hash)) & SHORT_TAG == 0
    }

    /// The number that [`set_mark`](Self::set_mark) stored.
    #[inline(always)]
    pub(crate) fn mark(self) -> u16 {
        // SAFETY: the header lasts as long as the record.
        u16::from_le(unsafe { self.tag_and_value_len().read() }) >> SHORT_TAG_BITS
    }

    /// Stores the low [`MARK_BITS`] of `mark`.
    ///
    /// # Safety
    ///
    /// The record must have no value, and its table must be borrowed exclusively. The mark must be
    /// set to 0 before the record's size or value is read.
    #[inline(always)]
    pub(crate) unsafe fn set_mark(self, mark: u16) {
        let word = mark << SHORT_TAG_BITS | u16::from(self.tag() & SHORT_TAG);
        // SAFETY: the caller guarantees that nothing else uses the header.
        unsafe { self.tag_and_value_len().write(word.to_le()) }
    }

    #[inline(always)]
    fn tag_and_value_len(self) -> NonNull<u16> {
        const { assert!(offset_of!(Header, tag) + 1 == offset_of!(Header, value_len)) };
        // SAFETY: the fields are within the header. They follow a link, and so are aligned.
        unsafe { self.header.cast::<u8>().add(offset_of!(Header, tag)).cast() }
    }

    /// A pointer to the link to the next record.
    #[inline(always)]
    pub(crate) fn link(self) -> NonNull<Link> {
        self.header.cast()
    }

    /// Returns the start of the key, the key's length and the value's length.
    #[inline(always)]
    fn body(self) -> (NonNull<u8>, usize, usize) {
        let fields = self.header.as_ptr();
        // SAFETY: this reads what `write` wrote.
        unsafe {
            let body = self.header.cast::<u8>().add(HEADER);
            if (*fields).key_len != LONG {
                return (body, (*fields).key_len.into(), (*fields).value_len.into());
            }
            cold_path();
            let LongLengths { key, value } = body.cast().read();
            (body.add(size_of::<LongLengths>()), key as usize, value as usize)
        }
    }
}

/// The records of one bucket.
#[derive(Clone, Debug)]
pub struct Chain<'a> {
    next: Link,
    table: PhantomData<&'a ()>,
}

impl Chain<'_> {
    /// # Safety
    ///
    /// The chain from `first` on must not change while the result is used.
    #[inline(always)]
    pub(crate) unsafe fn new(first: Link) -> Self {
        Self { next: first, table: PhantomData }
    }

    #[inline(always)]
    pub(crate) fn empty() -> Self {
        Self { next: Link::end(0), table: PhantomData }
    }
}

impl<'a> Iterator for Chain<'a> {
    type Item = Record<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<Record<'a>> {
        // SAFETY: the chain does not change while it is borrowed.
        unsafe {
            let record = self.next.follow().ok()?;
            self.next = record.link().read();
            Some(record)
        }
    }
}
