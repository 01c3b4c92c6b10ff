//! The keys with their objects and deadlines. Nothing here knows the time, the budget or the policy.

use core::mem;

use redlet_base::Quota;
use redlet_pool::{Half, KeyMut, KeyRef, KeyTable, hash_bytes};

use crate::journal::Recorder;
use crate::sweep::Sweep;
use crate::totals::{Resizing, Totals};
use crate::{Error, Object, Profile};

/// A key's bytes with their hash, so that an operation hashes them once.
#[derive(Clone, Copy)]
pub(crate) struct Key<'a> {
    pub(crate) bytes: &'a [u8],
    pub(crate) hash: u32,
}

pub(crate) type Table<P> = KeyTable<Object<P>>;

/// A key that is in the table.
pub(crate) type Stored<'a, P> = KeyRef<'a, Object<P>>;

type RecordChange<'a, P> = &'a mut dyn FnMut(&mut KeyMut<'_, Object<P>>) -> Result<bool, Error>;

pub(crate) struct Tables<P: Profile> {
    pub(crate) keys: Table<P>,
    /// It is made at the first write, so that a keyspace can be a constant.
    hasher: Option<P::Hasher>,
    pub(crate) totals: Totals,
    pub(crate) sweep: Sweep,
}

impl<P: Profile> Tables<P> {
    pub(crate) const fn new() -> Self {
        Self { keys: Table::new(), hasher: None, totals: Totals::ZERO, sweep: Sweep::new() }
    }

    pub(crate) const fn heap_bytes(&self) -> usize {
        let records = self.keys.heap_bytes_of(Half::Plain) + self.keys.heap_bytes_of(Half::Timed);
        records + self.totals.object_bytes
    }

    /// Hashes a key to look up. With no hasher yet there are no keys, so any hash will do.
    #[inline]
    pub(crate) fn key<'a>(&self, bytes: &'a [u8]) -> Key<'a> {
        Key { bytes, hash: hash::<P>(&self.hasher, bytes) }
    }

    /// Hashes a key that may be inserted.
    #[inline]
    pub(crate) fn key_to_write<'a>(&mut self, bytes: &'a [u8]) -> Key<'a> {
        self.hasher.get_or_insert_with(P::hasher);
        self.key(bytes)
    }

    #[inline(never)]
    pub(crate) fn get(&self, key: Key<'_>) -> Option<Stored<'_, P>> {
        self.keys.get(key.hash, key.bytes)
    }

    /// The key, for a change that leaves its value and its deadline alone.
    pub(crate) fn get_mut(&mut self, key: Key<'_>) -> Option<KeyMut<'_, Object<P>>> {
        find(&mut self.keys, key)
    }

    /// The object of `key`, for a change that leaves its size alone.
    pub(crate) fn object_mut(&mut self, key: Key<'_>) -> Option<&mut Object<P>> {
        self.totals.recorder.changed(key.bytes);
        Some(self.get_mut(key)?.into_item_mut())
    }

    /// Lends the object of `key` to `change`, and removes the key if that empties a collection.
    #[inline]
    pub(crate) fn change_object<R>(
        &mut self,
        key: Key<'_>,
        change: impl FnOnce(&mut Object<P>) -> R,
    ) -> Option<R> {
        self.change_noting(key, |object, _| change(object))
    }

    /// As [`change_object`](Self::change_object), for a `change` that describes itself as it goes.
    #[inline]
    pub(crate) fn change_noting<R>(
        &mut self,
        key: Key<'_>,
        change: impl FnOnce(&mut Object<P>, &mut Recorder) -> R,
    ) -> Option<R> {
        let stored = find(&mut self.keys, key)?;
        Some(Resizing::lend(stored, &mut self.totals, true, change))
    }

    /// As [`change_object`](Self::change_object), for the key that was visited last and a `change`
    /// that cannot empty a collection.
    #[inline]
    pub(crate) fn add_to_visited<R>(
        &mut self,
        key: Key<'_>,
        change: impl FnOnce(&mut Object<P>) -> R,
    ) -> Option<R> {
        let stored = match self.keys.recall() {
            Some(stored) => stored,
            None => find(&mut self.keys, key)?,
        };
        debug_assert_eq!(stored.get().key(), key.bytes, "another key was visited since");
        Some(Resizing::lend(stored, &mut self.totals, false, |object, _| change(object)))
    }

    /// As [`put`](Self::put), for the key that was visited last, if its record can stay as it is
    /// and the object adds at most `free` bytes. Tells whether it did.
    #[inline]
    pub(crate) fn replace_visited(
        &mut self,
        object: &mut Object<P>,
        deadline: Option<u64>,
        free: usize,
    ) -> bool {
        let fits = |old: Stored<'_, P>| {
            old.half() == Half::of(deadline)
                && object.heap_bytes() <= old.item().heap_bytes().saturating_add(free)
        };
        let Some(mut stored) = self.keys.recall().filter(|old| fits(old.get())) else {
            return false;
        };
        self.sweep.note(deadline, self.totals.volatile_len);
        self.totals.remove(stored.get());
        object.set_access_state(stored.get().item().access_state());
        mem::swap(stored.item_mut(), object);
        stored.set_deadline(deadline);
        self.totals.resume(stored.get());
        true
    }

    /// Gives `key` the object in `slot` and this deadline, and leaves its old object there.
    /// A new key gets `mark`, and an old one keeps its access state. An error changes nothing.
    #[inline(never)]
    pub(crate) fn put(
        &mut self,
        key: Key<'_>,
        slot: &mut Option<Object<P>>,
        (deadline, mark): (Option<u64>, u16),
        quota: Quota<'_>,
    ) -> Result<(), Error> {
        if self.get(key).is_none() {
            return self.insert(key, slot, (deadline, mark), quota);
        }
        let Some(object) = slot else { return Ok(()) };
        self.totals.recorder.replaced(key.bytes);
        self.change_record(key, deadline, &mut |stored| {
            let old = stored.get().item();
            let credit = old.heap_bytes() as isize - object.heap_bytes() as isize;
            object.set_access_state(old.access_state());
            retime(stored, key, deadline, credit, quota)
                .inspect(|_| mem::swap(stored.item_mut(), object))
        })
    }

    /// As [`put`](Self::put), for a key that is known to be absent.
    #[inline(never)]
    pub(crate) fn insert(
        &mut self,
        key: Key<'_>,
        slot: &mut Option<Object<P>>,
        (deadline, mark): (Option<u64>, u16),
        quota: Quota<'_>,
    ) -> Result<(), Error> {
        let object_bytes = slot.as_ref().map_or(0, Object::heap_bytes);
        let credit = -(object_bytes as isize);
        self.sweep.note(deadline, self.totals.volatile_len);
        let inserted = self.keys.insert((key.hash, key.bytes), (slot, deadline), credit, quota)?;
        let Some(mut stored) = inserted else { return Ok(()) };
        stored.set_mark(mark);
        self.totals.add_new(key.bytes, object_bytes, deadline.is_some());
        self.grow(Half::of(deadline));
        Ok(())
    }

    /// Changes the deadline of `key`, if it is there. Only a first deadline can fail.
    pub(crate) fn set_deadline(
        &mut self,
        key: Key<'_>,
        deadline: Option<u64>,
        quota: Quota<'_>,
    ) -> Result<(), Error> {
        self.totals.recorder.start_description();
        let result = self
            .change_record(key, deadline, &mut |stored| retime(stored, key, deadline, 0, quota));
        self.totals.recorder.end_description();
        result.inspect(|()| self.totals.recorder.notes(key.bytes).deadline())
    }

    /// Gives the object and the deadline of `from` to `to`. An error changes nothing.
    pub(crate) fn rename(
        &mut self,
        from: Key<'_>,
        to: Key<'_>,
        quota: Quota<'_>,
    ) -> Result<(), Error> {
        let Some(source) = self.get(from) else { return Ok(()) };
        let (deadline, mark) = (source.deadline(), source.mark());
        match self.get_mut(to) {
            None => self.relocate((from, to), deadline, 0, quota),
            Some(mut target) if deadline.is_some() && target.get().half() == Half::Plain => {
                let credit = target.get().item().heap_bytes() + target.prepare_removal();
                self.relocate((from, to), deadline, credit as isize, quota)?;
                // A search looks in the plain half first, and so finds the old key.
                self.remove(to);
                Ok(())
            }
            Some(_) => {
                let Some(mut object) = self.remove(from) else { return Ok(()) };
                self.change_record(to, deadline, &mut |target| {
                    mem::swap(target.item_mut(), &mut object);
                    target.set_deadline(deadline);
                    target.set_mark(mark);
                    Ok(false)
                })
            }
        }
    }

    /// Gives the key `from` the name `to` and this deadline. The write frees `credit` elsewhere.
    pub(crate) fn relocate(
        &mut self,
        (from, to): (Key<'_>, Key<'_>),
        deadline: Option<u64>,
        credit: isize,
        quota: Quota<'_>,
    ) -> Result<(), Error> {
        self.totals.recorder.replaced(from.bytes);
        self.totals.recorder.replaced(to.bytes);
        self.change_record(from, deadline, &mut |stored| {
            let (to, old_half) = ((to.hash, to.bytes), stored.get().half());
            match stored.relocate(to, deadline, credit, quota) {
                // A key with no deadline may stay in the timed half, where it may take less.
                Err(_) if deadline.is_none() && old_half == Half::Timed => {
                    quota.take_refused();
                    stored.relocate(to, Some(u64::MAX), credit, quota)?;
                    stored.set_deadline(None);
                    Ok(false)
                }
                result => result.map(|()| old_half != Half::of(deadline)),
            }
        })
    }

    pub(crate) fn remove(&mut self, key: Key<'_>) -> Option<Object<P>> {
        Some(remove(find(&mut self.keys, key)?, &mut self.totals))
    }

    pub(crate) fn retain(&mut self, keep: &mut dyn FnMut(&[u8], &Object<P>) -> bool) {
        for half in [Half::Plain, Half::Timed] {
            self.keys.retain(half, &mut |stored| {
                let is_kept = keep(stored.key(), stored.item());
                if !is_kept {
                    self.totals.remove(stored);
                }
                is_kept
            });
        }
    }

    pub(crate) fn clear(&mut self) {
        self.keys.sort_for_freeing(Object::block_address);
        self.keys.clear();
        self.totals.clear();
    }

    /// Lends `key` to `change`, which gives it this `deadline` and tells whether it changed halves.
    #[inline(never)]
    fn change_record(
        &mut self,
        key: Key<'_>,
        deadline: Option<u64>,
        change: RecordChange<'_, P>,
    ) -> Result<(), Error> {
        let Some(mut stored) = find(&mut self.keys, key) else { return Ok(()) };
        self.sweep.note(deadline, self.totals.volatile_len);
        self.totals.suspend(stored.get());
        let has_moved = change(&mut stored);
        self.totals.resume(stored.get());
        if has_moved? {
            self.grow(Half::of(deadline));
        }
        Ok(())
    }

    #[inline(never)]
    fn grow(&mut self, half: Half) {
        self.keys.grow(half, |bytes| hash::<P>(&self.hasher, bytes));
    }
}

impl<P: Profile> Drop for Tables<P> {
    fn drop(&mut self) {
        self.keys.sort_for_freeing(Object::block_address);
    }
}

/// Removes a key that has been found.
#[inline(never)]
pub(crate) fn remove<P: Profile>(stored: KeyMut<'_, Object<P>>, totals: &mut Totals) -> Object<P> {
    totals.remove(stored.get());
    stored.remove()
}

#[inline(never)]
fn hash<P: Profile>(hasher: &Option<P::Hasher>, bytes: &[u8]) -> u32 {
    hasher.as_ref().map_or(0, |hasher| hash_bytes(hasher, bytes))
}

#[inline(never)]
pub(crate) fn find<'a, P: Profile>(
    keys: &'a mut Table<P>,
    key: Key<'_>,
) -> Option<KeyMut<'a, Object<P>>> {
    keys.get_mut(key.hash, key.bytes)
}

/// Changes the deadline of `stored`, which is `key`, and tells whether it moved to the other half.
/// The write frees `credit` bytes elsewhere.
#[inline(never)]
fn retime<P: Profile>(
    stored: &mut KeyMut<'_, Object<P>>,
    key: Key<'_>,
    deadline: Option<u64>,
    credit: isize,
    quota: Quota<'_>,
) -> Result<bool, Error> {
    if stored.get().half() != Half::of(deadline) {
        match stored.relocate((key.hash, key.bytes), deadline, credit, quota) {
            // Clearing a deadline cannot fail, so the key stays where it is.
            Err(_) if deadline.is_none() => _ = quota.take_refused(),
            result => return result.map(|()| true),
        }
    }
    quota.require(0usize.saturating_add_signed(-credit))?;
    stored.set_deadline(deadline);
    Ok(false)
}
