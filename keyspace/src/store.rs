//! Storing and removing whole objects.

use redlet_base::Quota;
use redlet_object::budget::Headroom;
use redlet_pool::{Half, Paging, with_bytes};

use crate::budget::Refusal;
use crate::eviction::Spared;
use crate::expiry::has_expired;
use crate::tables::{self, Key, Stored, Table};
use crate::totals::is_empty_collection;
use crate::{Error, Expiry, Keyspace, Object, Profile, Rejected, Str, Value};

/// How many keys are evicted for a page of records before a single block is taken instead. If
/// no key were, a full cache would slowly trade all its pages for single blocks, and fragment the heap.
const EVICTIONS_FOR_A_PAGE: usize = 3;

impl<P: Profile> Keyspace<P> {
    /// Makes `key` a string with no deadline, whatever it was.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfMemory`] if too little is free and no more can be freed, or [`Error::TooLarge`] if
    /// the whole budget is too small. Every write fails in these ways, and then `key` is as it was.
    #[doc(alias = "SET")]
    pub fn set<'k, 'v>(
        &mut self,
        key: impl Into<Value<'k>>,
        value: impl Into<Value<'v>>,
    ) -> Result<(), Error> {
        self.set_with(key, value, Expiry::Never)
    }

    /// As [`set`](Self::set), with an [`Expiry`].
    #[doc(alias("SETEX", "PSETEX"))]
    pub fn set_with<'k, 'v>(
        &mut self,
        key: impl Into<Value<'k>>,
        value: impl Into<Value<'v>>,
        expiry: Expiry,
    ) -> Result<(), Error> {
        with_bytes(key, |key| self.set_string(key, value.into(), expiry))
    }

    fn set_string(&mut self, key: &[u8], value: Value<'_>, expiry: Expiry) -> Result<(), Error> {
        let bytes = if let Value::Bytes(text) = value { text.len() } else { 0 };
        let mut build = || Str::try_from(value).map(|string| Some(string.into()));
        self.build_and_store(key, expiry, bytes, &mut build).map(drop)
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
        let (text, mut slot) = (key.into().text(), Some(object.into()));
        let key = self.tables.key_to_write(&text);
        let old = self.visit(key).and_then(Stored::deadline);
        if self.is_over(expiry) || slot.as_ref().is_some_and(is_empty_collection) {
            return Ok(self.tables.remove(key));
        }
        let deadline = self.resolve(expiry, old);
        match (self.store(&Spared::only(key), &mut slot, deadline), slot) {
            (Err(error), Some(object)) => Err(Rejected::new(error, object)),
            (_, old) => Ok(old),
        }
    }

    /// As [`insert`](Self::insert), for an object that `build` makes.
    ///
    /// If `build` fails with [`Error::OutOfMemory`], keys are evicted and it is called again.
    /// `bytes` is the least that the object can take. It keeps an object that could never fit from
    /// being built, and from evicting anything.
    ///
    /// ```
    /// use redlet_keyspace::{Expiry, Keyspace, Str};
    ///
    /// let (mut keys, page) = (Keyspace::new(), [0xff; 256]);
    /// keys.insert_with("page", Expiry::Never, page.len(), || Str::try_from_value(&page))?;
    /// # Ok::<(), redlet_keyspace::Error>(())
    /// ```
    #[doc(alias = "GETSET")]
    pub fn insert_with<'k, T: Into<Object<P>>>(
        &mut self,
        key: impl Into<Value<'k>>,
        expiry: Expiry,
        bytes: usize,
        mut build: impl FnMut() -> Result<T, Error>,
    ) -> Result<Option<Object<P>>, Error> {
        let mut build = || Ok(Some(build()?.into()).filter(|object| !is_empty_collection(object)));
        self.build_and_store(&key.into().text(), expiry, bytes, &mut build)
    }

    /// Stores what `build` makes, or removes `key` if that is nothing.
    #[inline]
    fn build_and_store(
        &mut self,
        key: &[u8],
        expiry: Expiry,
        bytes: usize,
        build: &mut dyn FnMut() -> Result<Option<Object<P>>, Error>,
    ) -> Result<Option<Object<P>>, Error> {
        let spared = &Spared::only(self.tables.key_to_write(key));
        let old = self.visit(spared.key).map(Stored::deadline);
        if self.is_over(expiry) {
            return Ok(self.tables.remove(spared.key));
        }
        self.check_size(bytes)?;
        let mut object = loop {
            match build() {
                Ok(Some(object)) => break object,
                Ok(None) => return Ok(self.tables.remove(spared.key)),
                Err(error) => self.free_for(spared, Refusal::of(error, bytes))?,
            }
        };
        let deadline = self.resolve(expiry, old.flatten());
        if let Some(free) = self.free_bytes_unless_over()
            && self.tables.replace_visited(&mut object, deadline, free)
        {
            return Ok(Some(object));
        }
        let mut slot = Some(object);
        if old.is_none() && self.add_key(spared.key, &mut slot, deadline) {
            return Ok(None);
        }
        self.store(spared, &mut slot, deadline).map(|()| slot)
    }

    /// Adds an absent key if it fits, or if any key may be evicted for it. Tells whether it did.
    ///
    /// [`store`](Self::store) would do the same, but this is a cache's most common write. Here
    /// there is no key to spare, and no refused attempt to pay for.
    #[inline]
    fn add_key(
        &mut self,
        key: Key<'_>,
        slot: &mut Option<Object<P>>,
        deadline: Option<u64>,
    ) -> bool {
        let Some(object) = slot else { return false };
        object.set_access_state(self.clock.fresh(self.policy));
        if let Some(budget) = self.budget {
            let (half, len) = (Half::of(deadline), key.bytes.len());
            let most_for_the_rest = budget.saturating_sub(object.heap_bytes());
            let may_evict = self.policy.is_all_keys()
                && Table::<P>::bytes_with_one_key(half, len) <= most_for_the_rest;
            for evictions in 0..usize::MAX {
                let paging = if evictions < EVICTIONS_FOR_A_PAGE {
                    Paging::Reluctant
                } else {
                    Paging::Sparing
                };
                let record = self.tables.keys.bytes_to_insert(half, len, paging);
                if self.heap_bytes().saturating_add(record) <= most_for_the_rest {
                    break;
                } else if !may_evict || !self.free_some(None, true) {
                    return false;
                }
            }
        }
        let headroom = Headroom::new(self.free_bytes());
        self.tables.insert(key, slot, (deadline, self.recency.mark()), Quota::of(&headroom)).is_ok()
    }

    /// Removes `key`, and returns its object. It cannot fail.
    #[doc(alias("DEL", "UNLINK", "GETDEL"))]
    pub fn remove<'k>(&mut self, key: impl Into<Value<'k>>) -> Option<Object<P>> {
        with_bytes(key, |key| self.remove_key(key))
    }

    fn remove_key(&mut self, key: &[u8]) -> Option<Object<P>> {
        let (key, now, tables) = (self.tables.key(key), self.time(), &mut self.tables);
        let stored = tables::find(&mut tables.keys, key)?;
        // A key that takes this one's place will look like polling, so the removal has to count.
        if !self.recency.is_untidy() && self.policy.counts_uses_in(stored.get().half()) {
            self.recency.count_use_of(stored.get().mark(), &self.clock);
        }
        let has_expired = has_expired(stored.get(), now);
        self.stats.expired += u64::from(has_expired);
        Some(tables::remove(stored, &mut tables.totals)).filter(|_| !has_expired)
    }

    /// Removes the keys for which `keep` is false, and those that have expired. O(n).
    pub fn retain(&mut self, mut keep: impl FnMut(&[u8], &Object<P>) -> bool) {
        self.sweep(usize::MAX);
        self.tables.retain(&mut keep);
    }

    /// Puts the object in `slot` at the spared key, and leaves the key's old object there.
    /// The object must not be an empty collection.
    #[inline]
    pub(crate) fn store(
        &mut self,
        spared: &Spared<'_>,
        slot: &mut Option<Object<P>>,
        deadline: Option<u64>,
    ) -> Result<(), Error> {
        self.retry(spared, &mut |keys| keys.try_store(spared, slot, deadline, 0))
    }

    /// One attempt at [`store`](Self::store), for a write that frees `credit` bytes elsewhere.
    #[inline(never)]
    pub(crate) fn try_store(
        &mut self,
        spared: &Spared<'_>,
        slot: &mut Option<Object<P>>,
        deadline: Option<u64>,
        credit: usize,
    ) -> Result<(), Refusal> {
        let key = spared.key;
        let Some(object) = slot else { return Ok(()) };
        debug_assert!(!is_empty_collection(object), "no key may hold an empty collection");
        object.set_access_state(self.clock.fresh(self.policy));
        let headroom = Headroom::new(self.free_bytes().saturating_add(credit));
        // Over the budget, as after a load, not even a vacant slot is given to a new key.
        let is_over_budget = self.check_size(self.heap_bytes().saturating_sub(credit)).is_err();
        let result = if is_over_budget && self.tables.get(key).is_none() {
            Quota::of(&headroom).require(usize::MAX)
        } else {
            self.tables.put(key, slot, (deadline, self.recency.mark()), Quota::of(&headroom))
        };
        result.map_err(|error| {
            let (half, object_bytes) =
                (Half::of(deadline), slot.as_ref().map_or(0, Object::heap_bytes));
            let alone = Table::<P>::bytes_with_one_key(half, key.bytes.len());
            if let Err(error) = self.check_size(alone.saturating_add(object_bytes)) {
                return Refusal::Final(error);
            }
            let old_bytes = self.tables.get(key).map_or(0, |old| old.item().heap_bytes());
            let growth = object_bytes + self.least_record_cost(spared, half);
            Refusal::of_table(
                error,
                &headroom,
                growth.saturating_sub(old_bytes + credit),
                key.bytes,
            )
        })
    }
}
