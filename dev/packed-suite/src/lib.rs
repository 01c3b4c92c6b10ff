//! The tests that listpack and ziplist both pass, in every storage.
//!
//! Each of those crates writes a plain [`Model`] of its bytes, and hands it to [`tests!`].

pub mod aborting;
pub mod bytes;
pub mod changes;
pub mod fixtures;
pub mod memory;
pub mod panics;
pub mod reads;
pub mod serde;

use std::ops::Range;

use redlet_base::Error;
use redlet_base::packed::{Format, Packed};
use redlet_testkit::{Rng, inputs};

/// What a server would hold, worked out from the format's rules one entry at a time.
pub trait Model: Clone + Default {
    /// The format that is modelled.
    type Format: Format;

    /// What a removal reported.
    fn outcome(removal: <Self::Format as Format>::Removal) -> Result<(), Error>;

    /// The text of each entry.
    fn entries(&self) -> &[Vec<u8>];

    /// The encoded list.
    fn bytes(&self) -> Vec<u8>;

    /// Inserts an entry at `index`.
    fn insert(&mut self, index: usize, text: &[u8]);

    /// Removes a run of entries.
    fn remove(&mut self, range: Range<usize>);

    /// Joins `other` on at the back.
    fn append(&mut self, other: &Self);

    /// Replaces the entry at `index`.
    fn replace(&mut self, index: usize, text: &[u8]) {
        self.remove(index..index + 1);
        self.insert(index, text);
    }

    /// A list built by pushing `texts`.
    fn of(texts: &[impl AsRef<[u8]>]) -> Self {
        let mut model = Self::default();
        texts.iter().enumerate().for_each(|(index, text)| model.insert(index, text.as_ref()));
        model
    }

    /// The real list that has these bytes.
    fn load(&self) -> Packed<Self::Format> {
        Packed::from_bytes(&self.bytes()).unwrap()
    }
}

/// The integer whose printed form is `text`.
pub fn canonical_integer(text: &[u8]) -> Option<i64> {
    let integer: i64 = str::from_utf8(text).ok()?.parse().ok()?;
    (integer.to_string().as_bytes() == text).then_some(integer)
}

/// Whether `integer` fits in a signed field of `bits`.
pub fn fits(integer: i64, bits: usize) -> bool {
    matches!(integer >> (bits - 1), 0 | -1)
}

/// An element that is often of a size that starts or carries a ziplist's cascade.
fn element(rng: &mut Rng) -> Vec<u8> {
    match rng.u8(..64) {
        0 => inputs::element(rng, 20_000),
        1..28 => vec![b'c'; rng.u8(245..=252).into()],
        _ => inputs::element(rng, 300),
    }
}

fn elements(rng: &mut Rng, most: u8) -> Vec<Vec<u8>> {
    (0..rng.u8(..=most)).map(|_| element(rng)).collect()
}

/// The position that a Redis-style `index` names, which may be outside the list.
fn from_front(index: i64, len: usize) -> i128 {
    i128::from(index) + if index < 0 { len as i128 } else { 0 }
}

fn position(index: i64, len: usize) -> Option<usize> {
    (0..len).find(|&position| position as i128 == from_front(index, len))
}

/// Declares every test of the suite for a [`Model`].
#[macro_export]
macro_rules! tests {
    ($model:ty) => {
        $crate::tests! { $model:
            changes::on_the_heap,
            changes::in_an_array,
            changes::in_a_slice,
            changes::in_a_heapless_vec,
            changes::split_and_append,
            changes::counts_past_65_535,
            reads::indexes_and_iterators,
            reads::find_with_a_stride,
            reads::cursors_stop_at_the_ends,
            reads::views_at_any_alignment,
            reads::traits_go_by_entries,
            memory::a_list_is_just_its_storage,
            memory::buffers_too_small_for_a_header,
            memory::each_allocation_may_fail,
            memory::a_full_heap_can_be_read_and_emptied,
            memory::heap_bytes_follow_the_contents,
            memory::reserved_capacity_is_used,
            panics::a_panic_in_retain_loses_nothing,
            panics::a_panic_in_a_pop_or_an_iterator_loses_nothing,
            bytes::the_frame_is_checked,
            bytes::a_page_may_go_on_after_the_list,
            bytes::whatever_validates_works,
            aborting::collects_extends_and_clones,
            serde::round_trips,
            serde::entries_may_arrive_a_byte_at_a_time,
            serde::running_out_of_buffer_is_an_error,
        }
    };
    ($model:ty: $($module:ident::$test:ident,)*) => {$(
        #[test]
        fn $test() {
            $crate::$module::$test::<$model>();
        }
    )*};
}
