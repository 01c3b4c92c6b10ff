use core::fmt;

use redlet_pool::Half;

/// Which keys go when a write needs their memory.
///
/// LRU follows the [order of use](crate#eviction). The others take the best of about eight keys. No
/// policy costs memory for each key, and an expired key that one meets goes first. A *volatile* key
/// is one with a deadline.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[doc(alias = "maxmemory-policy")]
#[non_exhaustive]
pub enum Policy {
    /// None: the write is refused.
    #[default]
    NoEviction,
    /// The key that has been idle longest.
    AllKeysLru,
    /// The key that is used least often.
    AllKeysLfu,
    /// Any key.
    AllKeysRandom,
    /// The volatile key that has been idle longest.
    VolatileLru,
    /// The volatile key that is used least often.
    VolatileLfu,
    /// Any volatile key.
    VolatileRandom,
    /// The key whose deadline is nearest.
    VolatileTtl,
}

impl Policy {
    /// Every policy.
    pub const ALL: &[Self] = &[
        Self::NoEviction,
        Self::AllKeysLru,
        Self::AllKeysLfu,
        Self::AllKeysRandom,
        Self::VolatileLru,
        Self::VolatileLfu,
        Self::VolatileRandom,
        Self::VolatileTtl,
    ];

    /// The name that Redis's `maxmemory-policy` has for it.
    pub const fn name(self) -> &'static str {
        match self {
            Self::NoEviction => "noeviction",
            Self::AllKeysLru => "allkeys-lru",
            Self::AllKeysLfu => "allkeys-lfu",
            Self::AllKeysRandom => "allkeys-random",
            Self::VolatileLru => "volatile-lru",
            Self::VolatileLfu => "volatile-lfu",
            Self::VolatileRandom => "volatile-random",
            Self::VolatileTtl => "volatile-ttl",
        }
    }

    /// Whether keys record how often they are used, instead of when they last were.
    pub const fn is_lfu(self) -> bool {
        matches!(self, Self::AllKeysLfu | Self::VolatileLfu)
    }

    pub(crate) const fn is_all_keys(self) -> bool {
        matches!(self, Self::AllKeysLru | Self::AllKeysLfu | Self::AllKeysRandom)
    }

    pub(crate) const fn is_volatile(self) -> bool {
        !matches!(self, Self::NoEviction) && !self.is_all_keys()
    }

    /// Whether the keys of `half` have places in the order of use.
    pub(crate) fn counts_uses_in(self, half: Half) -> bool {
        !self.is_volatile() || half == Half::Timed
    }

    pub(crate) const fn is_lru(self) -> bool {
        matches!(self, Self::AllKeysLru | Self::VolatileLru)
    }

    /// Whether a policy that evicts may take a key with this deadline.
    pub(crate) const fn may_evict(self, deadline: Option<u64>) -> bool {
        self.is_all_keys() || deadline.is_some()
    }
}

impl fmt::Display for Policy {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
