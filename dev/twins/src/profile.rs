//! A profile whose limits change while it is in use.

use core::marker::PhantomData;
use core::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use fastrand::Rng;
use redlet_keyspace::{BaseProfile, DefaultHashBuilder, Limits, Profile};

use crate::pick;

/// Stands for the base profile's own limit.
const USUAL: usize = usize::MAX;

static ENTRIES: AtomicUsize = AtomicUsize::new(USUAL);
static ELEMENT_BYTES: AtomicUsize = AtomicUsize::new(USUAL);
static BLOCK_BYTES: AtomicUsize = AtomicUsize::new(USUAL);

pub(crate) fn change_limits(rng: &mut Rng) {
    ENTRIES.store(pick(rng, &[USUAL, USUAL, 0, 3, 8, 300]), Relaxed);
    ELEMENT_BYTES.store(pick(rng, &[USUAL, USUAL, 4, 400]), Relaxed);
    BLOCK_BYTES.store(pick(rng, &[USUAL, USUAL, 64, 300, 8192]), Relaxed);
}

/// The profile `B`, with the limits that [`change_limits`] last chose.
pub(crate) struct Drifting<B>(PhantomData<B>);

impl<B: BaseProfile> Profile for Drifting<B> {
    type Base = B;
    type Hasher = DefaultHashBuilder;

    fn limits() -> Limits {
        let mut limits = B::limits();
        let apply = |chosen: &AtomicUsize, limits: &mut [&mut usize]| match chosen.load(Relaxed) {
            USUAL => {}
            chosen => limits.iter_mut().for_each(|limit| **limit = chosen),
        };
        let Limits {
            list_entries,
            hash_entries,
            intset_entries,
            set_entries,
            sorted_set_entries,
            ..
        } = &mut limits;
        apply(
            &ENTRIES,
            &mut [list_entries, hash_entries, intset_entries, set_entries, sorted_set_entries],
        );
        let Limits { embstr_bytes, list_value, hash_value, set_value, sorted_set_value, .. } =
            &mut limits;
        apply(
            &ELEMENT_BYTES,
            &mut [embstr_bytes, list_value, hash_value, set_value, sorted_set_value],
        );
        apply(&BLOCK_BYTES, &mut [&mut limits.list_bytes, &mut limits.packed_bytes]);
        limits
    }

    fn hasher() -> DefaultHashBuilder {
        DefaultHashBuilder::new()
    }
}
