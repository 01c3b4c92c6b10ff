//! [`DictSet`] and its iterators.

use core::borrow::Borrow;
use core::hash::{BuildHasher, Hash};
use core::{fmt, mem};

use redlet_base::{DefaultHashBuilder, Error, Partial, Random, Rejected};
use redlet_pool::{self as pool, Occupied, Sweep, Table};

use crate::map::hash;

/// A set of values of any type.
///
/// For strings, a [`BytesDict`](crate::BytesDict) with empty values saves an allocation on each.
///
/// ```
/// use redlet_dict::DictSet;
///
/// let mut online = DictSet::new();
/// assert!(online.insert(17_u16)?);
/// assert!(!online.insert(17)?);
/// assert!(online.contains(&17));
/// # Ok::<(), redlet_dict::Error>(())
/// ```
pub struct DictSet<T, S = DefaultHashBuilder> {
    table: Table<T>,
    hasher: S,
}

container!(DictSet, T);

impl<T: Hash + Eq> DictSet<T> {
    /// A set of `members`, as [`try_extend`](Self::try_extend) would insert them.
    #[doc(alias = "collect", alias = "from_iter")]
    pub fn try_from_iter(members: impl IntoIterator<Item = T>) -> Result<Self, Error> {
        let mut set = Self::new();
        set.try_extend(members)?;
        Ok(set)
    }
}

impl<T, S> DictSet<T, S> {
    /// The members, in no particular order.
    pub fn iter(&self) -> Iter<'_, T> {
        Iter(pool::Iter::new(&self.table))
    }

    /// Empties the set at once, and returns its members. Their memory is freed as they are yielded.
    pub fn drain(&mut self) -> IntoIter<T> {
        IntoIter(pool::IntoIter::new(mem::take(&mut self.table)))
    }

    /// Removes and yields the members for which `select` returns true. Members that the iterator
    /// has not reached when it is dropped stay in the set.
    pub fn extract_if<F: FnMut(&T) -> bool>(&mut self, select: F) -> ExtractIf<'_, T, F> {
        ExtractIf { sweep: Sweep::new(&mut self.table), select }
    }

    /// Calls `visit` on a few members, and returns the cursor for the next call.
    /// See [scanning](crate#scanning).
    #[doc(alias = "dictScan")]
    pub fn scan<'a>(&'a self, cursor: u64, mut visit: impl FnMut(&'a T)) -> u64 {
        self.table.scan(cursor, |entry| visit(entry.item))
    }

    /// Removes the members for which `keep` returns false. O(n).
    pub fn retain(&mut self, mut keep: impl FnMut(&T) -> bool) {
        self.table.retain(|member, _, _| keep(member));
    }

    /// A member chosen uniformly at random.
    #[doc(alias = "dictGetFairRandomKey")]
    pub fn random(&self, random: &mut impl Random) -> Option<&T> {
        self.table.random(random).map(|entry| entry.item)
    }

    /// Removes a random member.
    pub fn pop_random(&mut self, random: &mut impl Random) -> Option<T> {
        self.table.best_sample(random, 1, |_| Some(())).map(Occupied::remove)
    }
}

impl<T: Hash + Eq, S: BuildHasher> DictSet<T, S> {
    /// The member that equals `member`.
    pub fn get<Q: Hash + Eq + ?Sized>(&self, member: &Q) -> Option<&T>
    where
        T: Borrow<Q>,
    {
        self.table.get_by(hash(&self.hasher, member), |stored| stored.borrow() == member)
    }

    /// Whether `member` is in the set.
    #[doc(alias = "dictFind")]
    pub fn contains<Q: Hash + Eq + ?Sized>(&self, member: &Q) -> bool
    where
        T: Borrow<Q>,
    {
        self.get(member).is_some()
    }

    /// Adds `member`, and returns whether it is new. A stored member is kept.
    ///
    /// # Errors
    ///
    /// [`Error::OutOfMemory`], with `member`.
    #[doc(alias = "dictAdd")]
    pub fn insert(&mut self, member: T) -> Result<bool, Rejected<T>> {
        let member_hash = hash(&self.hasher, &member);
        if self.table.get_by(member_hash, |stored| *stored == member).is_some() {
            return Ok(false);
        }
        self.table
            .insert(member_hash, (member, &[], &[]), |entry| hash(&self.hasher, entry.item))?;
        Ok(true)
    }

    /// Removes `member`, and returns whether it was there.
    #[doc(alias = "dictDelete")]
    pub fn remove<Q: Hash + Eq + ?Sized>(&mut self, member: &Q) -> bool
    where
        T: Borrow<Q>,
    {
        self.take(member).is_some()
    }

    /// Removes the member that equals `member`, and returns it.
    #[doc(alias = "dictUnlink")]
    pub fn take<Q: Hash + Eq + ?Sized>(&mut self, member: &Q) -> Option<T>
    where
        T: Borrow<Q>,
    {
        let hash = hash(&self.hasher, member);
        self.table.occupied_by(hash, |stored| stored.borrow() == member).ok().map(Occupied::remove)
    }

    /// Inserts each member in turn, until one fails. That one is dropped.
    pub fn try_extend(&mut self, members: impl IntoIterator<Item = T>) -> Result<(), Partial> {
        Partial::each(members, |member| Ok(self.insert(member).map(drop)?))
    }

    /// Adds the buckets for `additional` more members, so that inserting those is faster.
    /// Each record is still allocated when it is inserted.
    #[doc(alias = "dictTryExpand")]
    pub fn try_reserve(&mut self, additional: usize) -> Result<(), Error> {
        self.table.reserve(additional, |entry| hash(&self.hasher, entry.item))
    }

    /// A copy, which cannot abort unless `T::clone` can. O(n).
    pub fn try_clone(&self) -> Result<Self, Error>
    where
        T: Clone,
        S: Clone,
    {
        let mut copy = Self::with_hasher(self.hasher.clone());
        copy.try_reserve(self.len())?;
        copy.try_extend(self.iter().cloned())?;
        Ok(copy)
    }
}

impl<T: Hash + Eq, S: BuildHasher> PartialEq for DictSet<T, S> {
    fn eq(&self, other: &Self) -> bool {
        self.len() == other.len() && self.iter().all(|member| other.contains(member))
    }
}

impl<T: Hash + Eq, S: BuildHasher> Eq for DictSet<T, S> {}

impl<T: fmt::Debug, S> fmt::Debug for DictSet<T, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self).finish()
    }
}

impl<'a, T, S> IntoIterator for &'a DictSet<T, S> {
    type Item = &'a T;
    type IntoIter = Iter<'a, T>;

    fn into_iter(self) -> Iter<'a, T> {
        self.iter()
    }
}

impl<T, S> IntoIterator for DictSet<T, S> {
    type Item = T;
    type IntoIter = IntoIter<T>;

    fn into_iter(self) -> IntoIter<T> {
        IntoIter(pool::IntoIter::new(self.table))
    }
}

iterator! {
    /// The members of a [`DictSet`].
    Iter<'a, T>(pool::Iter<'a, T>) -> &'a T, |entry| entry.item
}

impl<T> Clone for Iter<'_, T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

iterator! {
    /// The members of a [`DictSet`], by value.
    IntoIter<T>(pool::IntoIter<T>) -> T, |member| member
}

extract_if! {
    /// The members that [`DictSet::extract_if`] removes.
    ExtractIf<T>(T), FnMut(&T), |select, member, _| select(member)
}
