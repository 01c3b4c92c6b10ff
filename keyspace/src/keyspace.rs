//! The type itself, its settings and its counts.

use core::{fmt, mem};

use redlet_base::Quota;

use crate::access::Clock;
use crate::recency::Recency;
use crate::sampler::Sampler;
use crate::saver::Backlog;
use crate::tables::{Stored, Tables};
use crate::{Embedded, Error, Object, Policy, Prng, Profile, Value};

/// Byte keys to [`Object`]s, with deadlines, a byte budget and eviction.
///
/// Keys may be text, bytes or integers, and a `u64` goes in as `&Text::from(id)`. See the [crate's page](crate) for how the parts fit.
#[doc(alias = "redisDb")]
pub struct Keyspace<P: Profile = Embedded> {
    pub(crate) tables: Tables<P>,
    pub(crate) clock: Clock,
    pub(crate) recency: Recency,
    pub(crate) sampler: Sampler,
    pub(crate) budget: Option<usize>,
    pub(crate) policy: Policy,
    pub(crate) random: Prng,
    pub(crate) stats: Stats,
    pub(crate) backlog: Backlog,
}

/// What has happened to a keyspace since it was made.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Stats {
    /// Reads that found their key.
    #[doc(alias = "keyspace_hits")]
    pub hits: u64,
    /// Reads that did not.
    #[doc(alias = "keyspace_misses")]
    pub misses: u64,
    /// Keys removed because their deadline had passed.
    #[doc(alias = "expired_keys")]
    pub expired: u64,
    /// Keys removed to free memory for a write.
    #[doc(alias = "evicted_keys")]
    pub evicted: u64,
}

impl Keyspace {
    /// An empty keyspace at time 0, with no budget and no eviction. It allocates nothing.
    pub const fn new() -> Self {
        Self::EMPTY
    }
}

impl<P: Profile> Keyspace<P> {
    /// It is all zero bits, so that making one takes a single `memset`.
    const EMPTY: Self = Self {
        tables: Tables::new(),
        clock: Clock::ZERO,
        recency: Recency::START,
        sampler: Sampler::START,
        budget: None,
        policy: Policy::NoEviction,
        random: Prng::new(0),
        stats: Stats { hits: 0, misses: 0, expired: 0, evicted: 0 },
        backlog: Backlog::EMPTY,
    };

    /// As [`new`](Keyspace::new), under another profile, whose hasher also hashes the keys.
    pub const fn with_profile(profile: P) -> Self {
        // Only its type matters, and a `const fn` cannot drop a generic value.
        mem::forget(profile);
        Self::EMPTY
    }

    /// Gives a new keyspace a [budget](crate#the-budget). To change one in use, call
    /// [`set_budget`](Self::set_budget).
    #[must_use]
    pub const fn with_budget(mut self, bytes: usize) -> Self {
        self.budget = Some(bytes);
        self
    }

    /// Gives a new keyspace a policy. To change one in use, call [`set_policy`](Self::set_policy).
    #[must_use]
    pub const fn with_policy(mut self, policy: Policy) -> Self {
        self.policy = policy;
        self
    }

    /// Seeds the choices of eviction and of the LFU count, which repeat for one seed.
    #[must_use]
    pub const fn with_seed(mut self, seed: u32) -> Self {
        self.random = Prng::new(seed);
        self
    }

    /// A keyspace of `tables`, whose marks are of the first epoch.
    ///
    /// Loading and copying fill only the tables and call this last, to spare the stack.
    #[inline]
    pub(crate) fn with_same_settings(&self, tables: Tables<P>) -> Self {
        Self {
            tables,
            clock: self.clock,
            recency: Recency::START,
            sampler: Sampler::START,
            budget: self.budget,
            policy: self.policy,
            random: self.random.clone(),
            stats: Stats::default(),
            backlog: Backlog::EMPTY,
        }
    }

    /// A copy of the settings and of every key that has not expired. It evicts nothing. O(n).
    pub fn try_clone(&self) -> Result<Self, Error> {
        let (mut tables, mut keys) = (Tables::new(), self.iter());
        while let Some(stored) = keys.next_stored() {
            self.add_copy(&mut tables, stored, stored.item().try_clone()?)?;
        }
        self.finish_copy(&mut tables)
    }

    /// Adds `copy`, which is of the object of `stored`, to the `tables` of a new keyspace.
    #[inline(never)]
    fn add_copy(
        &self,
        tables: &mut Tables<P>,
        stored: Stored<'_, P>,
        copy: Object<P>,
    ) -> Result<(), Error> {
        let mark = Recency::START.epoch().mark_of(self.recency.epoch().age_of(stored.mark()));
        let key = tables.key_to_write(stored.key());
        tables.insert(key, &mut Some(copy), (stored.deadline(), mark), Quota::UNLIMITED)
    }

    /// Moves `tables` straight into the result of [`try_clone`](Self::try_clone).
    #[inline(never)]
    fn finish_copy(&self, tables: &mut Tables<P>) -> Result<Self, Error> {
        Ok(self.with_same_settings(mem::replace(tables, Tables::new())))
    }

    /// The most that a write may bring [`heap_bytes`](Self::heap_bytes) to.
    pub const fn budget(&self) -> Option<usize> {
        self.budget
    }

    /// Changes the budget, and evicts down to it as far as the policy allows.
    #[doc(alias = "maxmemory")]
    pub fn set_budget(&mut self, bytes: Option<usize>) {
        self.budget = bytes;
        self.evict_to_budget(None);
    }

    /// Which keys are evicted.
    pub const fn policy(&self) -> Policy {
        self.policy
    }

    /// Changes the policy, and evicts down to the budget as far as it allows.
    ///
    /// A change to or from an LFU policy resets every key's idle time and frequency, in O(n). A
    /// change from a volatile policy to another kind is O(n) too.
    pub fn set_policy(&mut self, policy: Policy) {
        if policy.is_lfu() != self.policy.is_lfu() {
            let fresh = self.clock.fresh(policy);
            self.tables.keys.for_each_item(|object| object.set_access_state(fresh));
        }
        if self.policy.is_volatile() && !policy.is_volatile() {
            self.recency.forget_plain_keys(&mut self.tables.keys);
        }
        self.policy = policy;
        self.evict_to_budget(None);
    }

    /// The time last given to [`set_time`](Self::set_time).
    pub const fn time(&self) -> u64 {
        self.clock.millis
    }

    /// Tells the keyspace the time, in milliseconds since any moment. It stands still between
    /// calls, so no key expires halfway through a job.
    ///
    /// Deadlines stay where they are, so a step back makes every key live that much longer. See
    /// [Time](crate#time), and [`rebase_time`](Self::rebase_time).
    pub fn set_time(&mut self, millis: u64) {
        self.clock.set(millis);
    }

    /// The number of keys, with those that have expired and are not yet removed.
    #[doc(alias = "DBSIZE")]
    pub const fn len(&self) -> usize {
        self.tables.keys.len()
    }

    /// Whether [`len`](Self::len) is 0.
    pub const fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// How many of the keys have a deadline.
    pub const fn volatile_len(&self) -> usize {
        self.tables.totals.volatile_len
    }

    /// The bytes asked of the allocator, for the keys and all that they hold. O(1).
    #[doc(alias = "used_memory")]
    pub const fn heap_bytes(&self) -> usize {
        self.tables.heap_bytes()
    }

    /// The counts of hits, misses, expiries and evictions.
    #[doc(alias = "INFO")]
    pub const fn stats(&self) -> Stats {
        self.stats
    }

    /// Removes every key and frees all memory. The settings and the counts stay. O(n).
    #[doc(alias("FLUSHDB", "FLUSHALL"))]
    pub fn clear(&mut self) {
        self.tables.clear();
        self.backlog.release();
    }
}

impl<P: Profile> Default for Keyspace<P> {
    fn default() -> Self {
        Self::EMPTY
    }
}

/// Compares the keys that have not expired, their contents and their deadlines.
impl<P: Profile> PartialEq for Keyspace<P> {
    fn eq(&self, other: &Self) -> bool {
        self.iter().count() == other.iter().count()
            && self.iter().all(|(key, object)| {
                other.peek(key) == Some(object) && other.deadline(key) == self.deadline(key)
            })
    }
}

impl<P: Profile> Eq for Keyspace<P> {}

impl<P: Profile> fmt::Debug for Keyspace<P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self.iter().map(|(key, object)| (Value::Bytes(key), object))).finish()
    }
}
