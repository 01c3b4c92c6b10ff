//! Going through the keys. None of this counts as a use, and expired keys are skipped.

use core::fmt;
use core::iter::FusedIterator;

use redlet_pool::KeyIter;

use crate::tables::Stored;
use crate::{Embedded, Keyspace, Object, Profile, Random};

/// After drawing this many expired keys in a row, looking through them all is likely cheaper.
const DRAWS: usize = 64;

impl<P: Profile> Keyspace<P> {
    /// Every key with its object, in no particular order.
    #[doc(alias = "KEYS")]
    pub fn iter(&self) -> Iter<'_, P> {
        Iter { keyspace: self, entries: self.tables.keys.iter() }
    }

    /// Visits a few keys, and returns the cursor for the next call. 0 starts and ends a scan.
    ///
    /// A key that is there throughout is visited at least once, whatever changes between calls.
    #[doc(alias = "SCAN")]
    pub fn scan<'a>(&'a self, cursor: u64, mut visit: impl FnMut(&'a [u8], &'a Object<P>)) -> u64 {
        let hash = |key: &[u8]| self.tables.key(key).hash;
        self.tables.keys.scan(cursor, hash, |stored| {
            if self.is_live(stored) {
                visit(stored.key(), stored.item());
            }
        })
    }

    /// A key and its object, each as likely as another. O(n) if nearly all have expired.
    #[doc(alias = "RANDOMKEY")]
    pub fn random(&self, random: &mut impl Random) -> Option<(&[u8], &Object<P>)> {
        let mut draws = (0..DRAWS).map_while(|_| self.tables.keys.random(random));
        draws
            .find(|&stored| self.is_live(stored))
            .map(|stored| (stored.key(), stored.item()))
            .or_else(|| self.iter().nth(redlet_base::random_below(random, self.iter().count())))
    }
}

/// The keys of a [`Keyspace`], each with its object.
#[must_use = "iterators are lazy"]
pub struct Iter<'a, P: Profile = Embedded> {
    keyspace: &'a Keyspace<P>,
    entries: KeyIter<'a, Object<P>>,
}

impl<'a, P: Profile> Iter<'a, P> {
    pub(crate) fn next_stored(&mut self) -> Option<Stored<'a, P>> {
        self.entries.find(|&stored| self.keyspace.is_live(stored))
    }
}

impl<'a, P: Profile> Iterator for Iter<'a, P> {
    type Item = (&'a [u8], &'a Object<P>);

    fn next(&mut self) -> Option<Self::Item> {
        self.next_stored().map(|stored| (stored.key(), stored.item()))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let most = self.entries.size_hint().0;
        (most.saturating_sub(self.keyspace.volatile_len()), Some(most))
    }
}

impl<P: Profile> FusedIterator for Iter<'_, P> {}

impl<P: Profile> Clone for Iter<'_, P> {
    fn clone(&self) -> Self {
        Self { keyspace: self.keyspace, entries: self.entries.clone() }
    }
}

impl<P: Profile> fmt::Debug for Iter<'_, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Iter").finish_non_exhaustive()
    }
}

impl<'a, P: Profile> IntoIterator for &'a Keyspace<P> {
    type Item = (&'a [u8], &'a Object<P>);
    type IntoIter = Iter<'a, P>;

    fn into_iter(self) -> Iter<'a, P> {
        self.iter()
    }
}
