//! Looking keys up. Nothing here allocates.

use redlet_pool::{Half, with_bytes};

use crate::expiry::has_expired;
use crate::rdb::Access;
use crate::tables::{self, Key, Stored};
use crate::{Error, Hash, Keyspace, List, Object, Profile, Set, SortedSet, Str, Value};

macro_rules! typed_get {
    ($(#[$meta:meta])* $name:ident, $type:ident, $noun:literal, $cast:ident) => {
        #[doc = concat!("The ", $noun, " at `key`, as [`get`](Self::get) finds it, or")]
        /// [`Error::WrongType`].
        $(#[$meta])*
        pub fn $name<'k>(&mut self, key: impl Into<Value<'k>>) -> Result<Option<&$type<P>>, Error> {
            self.get(key).map(Object::$cast).transpose()
        }
    };
}

impl<P: Profile> Keyspace<P> {
    /// The object at `key`. This counts as a use, and removes the key if it has expired.
    #[doc(alias("lookupKeyRead", "TOUCH"))]
    pub fn get<'k>(&mut self, key: impl Into<Value<'k>>) -> Option<&Object<P>> {
        with_bytes(key, |key| self.read(key))
    }

    typed_get!(
        #[doc(alias = "GET", alias = "get_str")]
        get_string,
        Str,
        "string",
        as_string
    );
    typed_get!(get_list, List, "list", as_list);
    typed_get!(get_hash, Hash, "hash", as_hash);
    typed_get!(get_set, Set, "set", as_set);
    typed_get!(get_sorted_set, SortedSet, "sorted set", as_sorted_set);

    /// The object at each of `keys`, all borrowed at once. Each counts as a use.
    ///
    /// ```
    /// use redlet_keyspace::{Keyspace, Set};
    ///
    /// let mut keys = Keyspace::new();
    /// keys.set_mut("online")?.try_extend([1, 2, 3])?;
    /// keys.set_mut("faulty")?.try_extend([3, 4])?;
    ///
    /// let sets = keys.get_many(["online", "faulty"]).flatten().flat_map(|set| set.as_set());
    /// assert_eq!(Set::union(sets)?.len(), 4);
    /// # Ok::<(), redlet_keyspace::Error>(())
    /// ```
    #[doc(alias = "MGET")]
    pub fn get_many<'k>(
        &mut self,
        keys: impl IntoIterator<Item: Into<Value<'k>>, IntoIter: Clone>,
    ) -> impl Iterator<Item = Option<&Object<P>>> + Clone {
        let keys = keys.into_iter();
        keys.clone().for_each(|key| _ = self.get(key));
        let shared = &*self;
        keys.map(|key| shared.peek(key))
    }

    /// The object at `key`, touching nothing: this is no use of it, and an expired key is only
    /// hidden.
    pub fn peek<'k>(&self, key: impl Into<Value<'k>>) -> Option<&Object<P>> {
        self.live(&key.into().text()).map(Stored::item)
    }

    /// Whether [`peek`](Self::peek) finds `key`.
    #[doc(alias = "EXISTS")]
    pub fn contains_key<'k>(&self, key: impl Into<Value<'k>>) -> bool {
        self.peek(key).is_some()
    }

    /// The bytes that `key` takes, with its object, its deadline and its share of the index.
    #[doc(alias = "MEMORY USAGE")]
    pub fn memory_usage<'k>(&self, key: impl Into<Value<'k>>) -> Option<usize> {
        let stored = self.live(&key.into().text())?;
        // The index has about one link for every two keys.
        Some(stored.item().heap_bytes() + stored.record_bytes() + size_of::<usize>() / 2)
    }

    /// The seconds since `key` was used, which wrap after 194 days. `None` under an LFU policy.
    #[doc(alias = "OBJECT IDLETIME")]
    pub fn idle_seconds<'k>(&self, key: impl Into<Value<'k>>) -> Option<u32> {
        let object = self.peek(key).filter(|_| !self.policy.is_lfu())?;
        Some(self.clock.idle(object.access_state()))
    }

    /// Makes `key` look idle for so long. It does nothing under an LFU policy.
    #[doc(alias = "IDLETIME")]
    pub fn set_idle_seconds<'k>(&mut self, key: impl Into<Value<'k>>, seconds: u32) {
        self.set_access(self.tables.key(&key.into().text()), Access::Idle(seconds));
    }

    /// How often `key` is used, on Redis's logarithmic scale: 5 when new, about 19 after a
    /// thousand uses, and one less for each idle minute. `None` unless the policy is LFU.
    #[doc(alias = "OBJECT FREQ")]
    pub fn frequency<'k>(&self, key: impl Into<Value<'k>>) -> Option<u8> {
        let object = self.peek(key).filter(|_| self.policy.is_lfu())?;
        Some(self.clock.count(object.access_state()))
    }

    /// Sets the [`frequency`](Self::frequency) of `key`. It does nothing unless the policy is LFU.
    #[doc(alias = "FREQ")]
    pub fn set_frequency<'k>(&mut self, key: impl Into<Value<'k>>, frequency: u8) {
        self.set_access(self.tables.key(&key.into().text()), Access::Frequency(frequency));
    }

    /// Says how `key` was used, if that is in the terms of the policy.
    pub(crate) fn set_access(&mut self, key: Key<'_>, access: Access) {
        let Some(mut stored) = self.tables.get_mut(key) else { return };
        let state = match (access, self.policy.is_lfu()) {
            (Access::Idle(seconds), false) => {
                stored.set_mark(self.recency.mark_for_idle(key.hash, seconds));
                self.clock.with_idle(seconds)
            }
            (Access::Frequency(count), true) => self.clock.with_count(count),
            _ => return,
        };
        stored.item_mut().set_access_state(state);
    }

    pub(crate) fn live(&self, key: &[u8]) -> Option<Stored<'_, P>> {
        self.tables.get(self.tables.key(key)).filter(|&stored| self.is_live(stored))
    }

    fn read(&mut self, key: &[u8]) -> Option<&Object<P>> {
        self.touch(self.tables.key(key), true).map(Stored::item)
    }

    /// Starts a write to `key`: a use of it that is neither a hit nor a miss. The table remembers
    /// the key, so that the write need not look it up again.
    pub(crate) fn visit(&mut self, key: Key<'_>) -> Option<Stored<'_, P>> {
        self.tables.keys.forget();
        self.touch(key, false)
    }

    /// Records a use of `key`, or removes it if it has expired.
    #[inline]
    fn touch(&mut self, key: Key<'_>, is_read: bool) -> Option<Stored<'_, P>> {
        let Self { tables, clock, recency, policy, random, stats, .. } = self;
        let len = tables.keys.len();
        if recency.is_untidy() {
            let counted = if policy.is_volatile() { tables.keys.len_of(Half::Timed) } else { len };
            recency.tidy(&mut tables.keys, counted);
        }
        match tables.keys.get_mut(key.hash, key.bytes) {
            Some(expired) if has_expired(expired.get(), clock.millis) => {
                tables::remove(expired, &mut tables.totals);
                stats.expired += 1;
            }
            Some(mut stored) => {
                let object = stored.item_mut();
                object.set_access_state(clock.used(object.access_state(), *policy, random));
                if policy.counts_uses_in(stored.get().half()) {
                    recency.count_use_of(stored.get().mark(), clock);
                }
                stored.set_mark(recency.mark());
                if is_read {
                    stats.hits += 1;
                } else {
                    stored.remember();
                }
                return Some(stored.into_ref());
            }
            None => {}
        }
        if is_read {
            stats.misses += 1;
        } else {
            let arrivals = stats.evicted.wrapping_add(stats.expired).wrapping_add(len as u64);
            recency.count_use_of_absent(arrivals as u8);
        }
        None
    }
}
