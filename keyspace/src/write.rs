//! Storing, changing and removing objects within the budget.

use crate::eviction::Spared;
use crate::tables::is_spent;
use crate::{Encoding, Error, Expiry, Keyspace, Object, Profile, Rejected, Str, Value};

/// A value no larger than this is cheap to copy, whatever its encoding.
const SMALL_VALUE: usize = 1024;
/// The most that a table takes for one element besides its text: a page, a segment of the index,
/// the list of size classes, and the links of the tallest node.
const TABLE_STEP: usize = 1024 + 128 * size_of::<usize>();
/// The most that any other block takes besides its text.
const BLOCK_OVERHEAD: usize = 32 * size_of::<usize>();

/// A change to an object that either succeeds or leaves it as it was.
pub(crate) type Change<'a, P> = &'a mut dyn FnMut(&mut Object<P>) -> Result<(), Error>;

impl<P: Profile> Keyspace<P> {
    /// Makes `key` a string with no deadline, whatever it was.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfMemory`] if there is no room and none can be made, or [`Error::TooLarge`] if
    /// the whole budget is too small. Every write fails in these ways, and then `key` is as it was.
    #[doc(alias = "SET")]
    pub fn set<'k, 'v>(
        &mut self,
        key: impl Into<Value<'k>>,
        value: impl Into<Value<'v>>,
    ) -> Result<(), Error> {
        self.set_with(key, value, Expiry::Never)
    }

    /// As [`set`](Self::set), with a say in the deadline.
    #[doc(alias("SETEX", "PSETEX"))]
    pub fn set_with<'k, 'v>(
        &mut self,
        key: impl Into<Value<'k>>,
        value: impl Into<Value<'v>>,
        expiry: Expiry,
    ) -> Result<(), Error> {
        self.set_string(&key.into().text(), value.into(), expiry)
    }

    fn set_string(&mut self, key: &[u8], value: Value<'_>, expiry: Expiry) -> Result<(), Error> {
        let bytes = value.len();
        self.visit(key);
        if self.is_over(expiry) {
            self.tables.remove(key);
            return Ok(());
        }
        self.check_size(bytes)?;
        let string = self.build_for(key, bytes, || Str::try_from(value))?;
        self.store_alone(key, string.into(), self.resolve(key, expiry))
    }

    /// Calls `build`, which makes a value of about `bytes` for `key`, until the allocator has room
    /// for it or no more can be freed.
    #[doc(hidden)]
    pub fn build_for<T>(
        &mut self,
        key: &[u8],
        bytes: usize,
        mut build: impl FnMut() -> Result<T, Error>,
    ) -> Result<T, Error> {
        loop {
            match build() {
                Ok(value) => return Ok(value),
                Err(error) => {
                    self.check_size(bytes)?;
                    self.free_for_allocator(&Spared::only(key), bytes, error)?;
                }
            }
        }
    }

    /// Puts an object, or any of the five types, at `key`, and returns the object that was there.
    /// An empty collection removes the key.
    ///
    /// ```
    /// use redlet_keyspace::{Expiry, Keyspace, Set};
    ///
    /// let mut primes = Set::new();
    /// primes.try_extend([2, 3, 5])?;
    ///
    /// let mut keys = Keyspace::new();
    /// keys.insert("primes", primes, Expiry::After(60_000))?;
    /// # Ok::<(), redlet_keyspace::Error>(())
    /// ```
    #[doc(alias("setKey", "RESTORE"))]
    pub fn insert<'k>(
        &mut self,
        key: impl Into<Value<'k>>,
        object: impl Into<Object<P>>,
        expiry: Expiry,
    ) -> Result<Option<Object<P>>, Rejected<Object<P>>> {
        let key = key.into().text();
        self.visit(&key);
        if self.is_over(expiry) {
            return Ok(self.tables.remove(&key));
        }
        self.store(Spared::only(&key), object.into(), self.resolve(&key, expiry))
    }

    /// Removes `key`, and returns its object. It cannot fail.
    #[doc(alias("DEL", "UNLINK", "GETDEL"))]
    pub fn remove<'k>(&mut self, key: impl Into<Value<'k>>) -> Option<Object<P>> {
        let key = key.into().text();
        self.remove_if_expired(&key);
        self.tables.remove(&key)
    }

    /// Removes the keys for which `keep` is false, and those that have expired. O(n).
    pub fn retain(&mut self, mut keep: impl FnMut(&[u8], &Object<P>) -> bool) {
        self.sweep(usize::MAX);
        self.tables.retain(&mut keep);
    }

    pub(crate) fn store_alone(
        &mut self,
        key: &[u8],
        object: Object<P>,
        deadline: Option<u64>,
    ) -> Result<(), Error> {
        Ok(self.store(Spared::only(key), object, deadline).map(drop)?)
    }

    /// Puts `object` at the spared key, which keeps its access state if it has one.
    #[inline(never)]
    pub(crate) fn store(
        &mut self,
        spared: Spared<'_>,
        mut object: Object<P>,
        deadline: Option<u64>,
    ) -> Result<Option<Object<P>>, Rejected<Object<P>>> {
        let key = spared.key;
        if is_spent(&object) {
            return Ok(self.tables.remove(key));
        }
        let state = self.tables.get(key).map(Object::access_state);
        object.set_access_state(state.unwrap_or(self.clock.fresh(self.policy)));
        let object_bytes = object.heap_bytes();
        // It holds the new object until that is in, and then the old one.
        let mut outside = Some(object);
        let result = self.admit(spared, object_bytes, deadline.is_some(), &mut |tables| {
            let Some(object) = outside.take() else { return Ok(()) };
            outside = tables.put(key, object, deadline).map_err(|rejected| {
                let error = rejected.error();
                outside = Some(rejected.into_inner());
                error
            })?;
            Ok(())
        });
        match (result, outside) {
            (Err(error), Some(object)) => Err(Rejected::new(error, object)),
            (_, old) => Ok(old),
        }
    }

    /// Applies `change`, which adds at most one element of `bytes`, to the object at the spared
    /// key, or to what `empty` makes if there is none.
    ///
    /// A change cannot be undone, so it is made in place only when the budget has room for the
    /// most that it could take. Otherwise a small value is changed aside, where its new size can
    /// be seen, and for a large one that much room is made first.
    pub(crate) fn write(
        &mut self,
        spared: Spared<'_>,
        bytes: usize,
        empty: fn() -> Object<P>,
        change: Change<'_, P>,
    ) -> Result<(), Error> {
        self.check_size(bytes)?;
        loop {
            let object = self.tables.get(spared.key);
            let wanted = bytes.saturating_add(object.map_or(0, moved_bytes));
            let growth = object.filter(|_| self.budget.is_some()).map(|at| most_growth(at, bytes));
            let attempt = match (object, growth) {
                (None, _) => changed(Ok(empty()), change),
                (Some(object), Some(growth)) if !self.has_room(growth) => {
                    if is_large(object) {
                        self.free_for_budget(&spared, 0, growth)?;
                        continue;
                    }
                    changed(object.try_clone(), change)
                }
                _ => match self.change_in_place(&spared, change) {
                    Ok(()) => return Ok(()),
                    Err(error) => Err(error),
                },
            };
            match attempt {
                Ok(object) => return self.store_changed(spared, object),
                Err(error) => self.free_for_allocator(&spared, wanted, error)?,
            }
        }
    }

    /// Applies `change`, which adds `count` elements of `bytes` in all, if that takes no eviction.
    /// Tells whether what it did stands, even if it stopped early.
    pub(crate) fn write_many(
        &mut self,
        key: &[u8],
        (count, bytes): (usize, usize),
        empty: fn() -> Object<P>,
        change: Change<'_, P>,
    ) -> bool {
        let (spared, object) = (Spared::only(key), self.tables.get(key));
        let growth = object.map_or(0, |object| most_growth(object, bytes));
        // Past a few dozen, there are no more sizes of record to start a page for.
        let steps = count.min(32) * TABLE_STEP + BLOCK_OVERHEAD;
        let elements = count.saturating_mul(BLOCK_OVERHEAD).saturating_add(bytes.saturating_mul(2));
        if !self.has_room(growth.saturating_add(steps).saturating_add(elements)) {
            return false;
        }
        if object.is_some() {
            let _ = self.change_in_place(&spared, change);
            return true;
        }
        changed(Ok(empty()), change).and_then(|object| self.store_changed(spared, object)).is_ok()
    }

    fn change_in_place(&mut self, spared: &Spared<'_>, change: Change<'_, P>) -> Result<(), Error> {
        let mut result = Ok(());
        self.tables.change(spared.key, &mut |object| result = change(object));
        // This has work to do only if a caller's change added more than it declared.
        self.evict_to_budget(Some(spared));
        result
    }

    #[inline(never)]
    fn store_changed(&mut self, spared: Spared<'_>, mut object: Object<P>) -> Result<(), Error> {
        // No key is evicted, and no write refused, for the sake of a string's spare room.
        if let Ok(string) = object.as_string_mut() {
            let old = self.tables.get(spared.key).map_or(0, Object::heap_bytes);
            if !self.has_room(string.heap_bytes().saturating_sub(old)) {
                string.shrink_to_fit();
            }
        }
        Ok(self.store(spared, object, self.tables.deadline(spared.key)).map(drop)?)
    }
}

fn changed<P: Profile>(
    object: Result<Object<P>, Error>,
    change: Change<'_, P>,
) -> Result<Object<P>, Error> {
    let mut object = object?;
    change(&mut object)?;
    Ok(object)
}

fn is_one_block<P: Profile>(object: &Object<P>) -> bool {
    use Encoding::{Hashtable, Linkedlist, Quicklist, Skiplist};
    !matches!(object.encoding(), Hashtable | Linkedlist | Quicklist | Skiplist)
}

fn is_large<P: Profile>(object: &Object<P>) -> bool {
    !is_one_block(object) && object.heap_bytes() > SMALL_VALUE
}

/// The bytes of `object` that growing it may have to copy to a new block.
fn moved_bytes<P: Profile>(object: &Object<P>) -> usize {
    if is_one_block(object) { object.heap_bytes() } else { 0 }
}

/// The most that one more element of `bytes` can add to the heap bytes of `object`.
fn most_growth<P: Profile>(object: &Object<P>, bytes: usize) -> usize {
    let (len, heap) = (object.len(), object.heap_bytes());
    let besides = match object.encoding() {
        Encoding::Raw if len.saturating_add(bytes) < heap.saturating_sub(BLOCK_OVERHEAD / 4) => {
            return 0;
        }
        Encoding::Int | Encoding::Embstr | Encoding::Raw => {
            return len.saturating_add(bytes).saturating_mul(2).saturating_add(BLOCK_OVERHEAD);
        }
        Encoding::Linkedlist => 0,
        // An insertion may split a node and start another.
        Encoding::Quicklist => P::limits().list_bytes.saturating_mul(2),
        // The directory of the index may double.
        Encoding::Hashtable | Encoding::Skiplist => TABLE_STEP + len / 8,
        // A packed value may be converted.
        _ => len.saturating_mul(BLOCK_OVERHEAD).saturating_add(heap.saturating_mul(3)) + TABLE_STEP,
    };
    besides.saturating_add(BLOCK_OVERHEAD).saturating_add(bytes).saturating_add(bytes / 8)
}
