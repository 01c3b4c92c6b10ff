//! Sums over the keys, and the guard that keeps them true while a key changes.

use core::mem;

use redlet_pool::{Half, KeyMut, KeyRef};

use crate::journal::Recorder;
use crate::{Kind, Object, Profile, tables};

/// Sums over every key. The journal is here too, since both must hear of every change.
pub(crate) struct Totals {
    pub(crate) object_bytes: usize,
    /// The keys that have a deadline, and the bytes of their objects.
    pub(crate) volatile_len: usize,
    pub(crate) volatile_object_bytes: usize,
    /// The records in the timed half whose deadline has been cleared.
    pub(crate) cleared_record_bytes: usize,
    pub(crate) recorder: Recorder,
}

impl Totals {
    pub(crate) const ZERO: Self = Self {
        object_bytes: 0,
        volatile_len: 0,
        volatile_object_bytes: 0,
        cleared_record_bytes: 0,
        recorder: Recorder::Off,
    };

    /// Takes account of the removal of every key.
    pub(crate) fn clear(&mut self) {
        self.recorder.cleared();
        *self = Self { recorder: mem::replace(&mut self.recorder, Recorder::Off), ..Self::ZERO };
    }

    /// Stops counting a key whose record is about to change. Call [`resume`](Self::resume) after.
    pub(crate) fn suspend<P: Profile>(&mut self, key: KeyRef<'_, Object<P>>) {
        self.recorder.changed(key.key());
        self.count(key, -1);
    }

    pub(crate) fn resume<P: Profile>(&mut self, key: KeyRef<'_, Object<P>>) {
        self.recorder.changed(key.key());
        self.count(key, 1);
    }

    /// Counts a new key, whose object has been measured already.
    pub(crate) fn add_new(&mut self, key: &[u8], object_bytes: usize, is_volatile: bool) {
        self.recorder.replaced(key);
        self.object_bytes += object_bytes;
        if is_volatile {
            self.volatile_len += 1;
            self.volatile_object_bytes += object_bytes;
        }
    }

    pub(crate) fn remove<P: Profile>(&mut self, key: KeyRef<'_, Object<P>>) {
        self.recorder.replaced(key.key());
        self.count(key, -1);
    }

    #[inline(never)]
    fn count<P: Profile>(&mut self, key: KeyRef<'_, Object<P>>, sign: isize) {
        let add = |sum: &mut usize, term: usize| {
            debug_assert!(sign > 0 || term <= *sum, "a key was removed that had not been counted");
            *sum = sum.wrapping_add_signed(sign * term as isize);
        };
        let object_bytes = key.item().heap_bytes();
        add(&mut self.object_bytes, object_bytes);
        if key.deadline().is_some() {
            add(&mut self.volatile_len, 1);
            add(&mut self.volatile_object_bytes, object_bytes);
        } else if key.half() == Half::Timed {
            add(&mut self.cleared_record_bytes, key.record_bytes());
        }
    }
}

/// A key whose object is lent out.
///
/// Dropping this counts the object's new size, or removes the key if its collection is now empty.
/// That also happens when a caller's closure panics.
pub(crate) struct Resizing<'a, P: Profile> {
    key: Option<KeyMut<'a, Object<P>>>,
    totals: &'a mut Totals,
    old_bytes: usize,
    may_empty: bool,
}

impl<'a, P: Profile> Resizing<'a, P> {
    /// Lends the object of `key` to `change`, and updates `totals` for whatever that does.
    #[inline]
    pub(crate) fn lend<R>(
        key: KeyMut<'a, Object<P>>,
        totals: &'a mut Totals,
        may_empty: bool,
        change: impl FnOnce(&mut Object<P>, &mut Recorder) -> R,
    ) -> R {
        totals.recorder.changed(key.get().key());
        let mut resizing =
            Self { old_bytes: key.get().item().heap_bytes(), key: None, totals, may_empty };
        change(resizing.key.insert(key).item_mut(), &mut resizing.totals.recorder)
    }
}

impl<P: Profile> Drop for Resizing<'_, P> {
    #[inline]
    fn drop(&mut self) {
        let Some(key) = self.key.take() else { return };
        let growth = key.get().item().heap_bytes().wrapping_sub(self.old_bytes);
        self.totals.object_bytes = self.totals.object_bytes.wrapping_add(growth);
        if key.get().deadline().is_some() {
            self.totals.volatile_object_bytes =
                self.totals.volatile_object_bytes.wrapping_add(growth);
        }
        debug_assert!(self.may_empty || !is_empty_collection(key.get().item()));
        if self.may_empty && is_empty_collection(key.get().item()) {
            tables::remove(key, self.totals);
        }
    }
}

/// Whether `object` is a collection with no elements, which no key may hold.
#[inline]
pub(crate) fn is_empty_collection<P: Profile>(object: &Object<P>) -> bool {
    object.kind() != Kind::String && object.is_empty()
}
