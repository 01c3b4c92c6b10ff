//! The two tables of a keyspace, and the count of their bytes.

use core::cell::Cell;
use core::hash::BuildHasher;

use redlet_dict::KeyDict;

use crate::{Error, Kind, Object, Prng, Profile, Rejected};

/// Milliseconds, as bytes: the alignment of a `u64` would pad every other record.
type Deadline = [u8; 8];

/// The profile's hasher, asked for at the first insertion so that a keyspace can be a constant.
pub(crate) struct LateHasher<P: Profile>(Option<P::Hasher>);

impl<P: Profile> BuildHasher for LateHasher<P> {
    type Hasher = <P::Hasher as BuildHasher>::Hasher;

    #[inline]
    fn build_hasher(&self) -> Self::Hasher {
        self.0.as_ref().map_or_else(|| P::hasher().build_hasher(), P::Hasher::build_hasher)
    }
}

pub(crate) type Objects<P> = KeyDict<Object<P>, LateHasher<P>>;
type Deadlines<P> = KeyDict<Deadline, LateHasher<P>>;

/// Keys with their objects and deadlines. It knows nothing of the time or the budget.
pub(crate) struct Tables<P: Profile> {
    objects: Objects<P>,
    /// Apart from the objects, so that a key with no deadline pays nothing for one.
    deadlines: Deadlines<P>,
    totals: Totals,
}

/// Sums over every key. A key's weight is what its records and its object take.
struct Totals {
    object_bytes: usize,
    weight: usize,
    volatile_weight: usize,
}

impl Totals {
    const ZERO: Self = Self { object_bytes: 0, weight: 0, volatile_weight: 0 };

    fn add<P: Profile>(&mut self, key: &[u8], object_bytes: usize, is_volatile: bool) {
        let weight = Tables::<P>::weigh(key, object_bytes, is_volatile);
        self.object_bytes += object_bytes;
        self.weight += weight;
        self.volatile_weight += if is_volatile { weight } else { 0 };
    }

    fn remove<P: Profile>(&mut self, key: &[u8], object_bytes: usize, is_volatile: bool) {
        // Saturating, since a callback that panicked may have grown an object uncounted.
        let weight = Tables::<P>::weigh(key, object_bytes, is_volatile);
        self.object_bytes = self.object_bytes.saturating_sub(object_bytes);
        self.weight = self.weight.saturating_sub(weight);
        if is_volatile {
            self.volatile_weight = self.volatile_weight.saturating_sub(weight);
        }
    }
}

impl<P: Profile> Tables<P> {
    pub(crate) const fn new() -> Self {
        Self {
            objects: KeyDict::with_hasher(LateHasher(None)),
            deadlines: KeyDict::with_hasher(LateHasher(None)),
            totals: Totals::ZERO,
        }
    }

    pub(crate) const fn objects(&self) -> &Objects<P> {
        &self.objects
    }

    pub(crate) const fn volatile_len(&self) -> usize {
        self.deadlines.len()
    }

    pub(crate) const fn heap_bytes(&self) -> usize {
        self.objects.heap_bytes() + self.deadlines.heap_bytes() + self.totals.object_bytes
    }

    #[inline(never)]
    pub(crate) fn get(&self, key: &[u8]) -> Option<&Object<P>> {
        self.objects.get(key)
    }

    pub(crate) fn deadline(&self, key: &[u8]) -> Option<u64> {
        if self.deadlines.is_empty() {
            return None;
        }
        self.deadlines.get(key).copied().map(u64::from_ne_bytes)
    }

    /// The weight of `key`, if its object took `object_bytes`.
    pub(crate) fn weigh(key: &[u8], object_bytes: usize, is_volatile: bool) -> usize {
        let deadline = if is_volatile { Deadlines::<P>::entry_bytes(key.len()) } else { 0 };
        object_bytes.saturating_add(Objects::<P>::entry_bytes(key.len()) + deadline)
    }

    /// The weight of `key`, or 0 if it is absent.
    pub(crate) fn weight_of(&self, key: &[u8]) -> usize {
        let is_volatile = self.deadline(key).is_some();
        self.get(key).map_or(0, |object| Self::weigh(key, object.heap_bytes(), is_volatile))
    }

    pub(crate) fn total_weight(&self, volatile_only: bool) -> usize {
        if volatile_only { self.totals.volatile_weight } else { self.totals.weight }
    }

    /// The most that [`put`](Self::put) would add to the tables themselves.
    pub(crate) fn bytes_to_put(&self, key: &[u8], is_volatile: bool) -> usize {
        let mut bytes = 0;
        if self.get(key).is_none() {
            bytes += self.objects.bytes_to_insert(key.len());
        }
        if is_volatile && self.deadline(key).is_none() {
            bytes += self.deadlines.bytes_to_insert(key.len());
        }
        bytes
    }

    /// Gives `key` this object and this deadline, or changes nothing. Returns its old object.
    #[inline(never)]
    pub(crate) fn put(
        &mut self,
        key: &[u8],
        object: Object<P>,
        deadline: Option<u64>,
    ) -> Result<Option<Object<P>>, Rejected<Object<P>>> {
        if self.objects.hasher().0.is_none() {
            self.objects = KeyDict::with_hasher(LateHasher(Some(P::hasher())));
            self.deadlines = KeyDict::with_hasher(LateHasher(Some(P::hasher())));
        }
        // Only a new key's object can be refused, and such a key had no deadline to restore.
        let was_volatile = match self.put_deadline(key, deadline) {
            Ok(was_volatile) => was_volatile,
            Err(error) => return Err(Rejected::new(error, object)),
        };
        let object_bytes = object.heap_bytes();
        let old = self.objects.insert(key, object).inspect_err(|_| _ = self.take_deadline(key))?;
        if let Some(old) = &old {
            self.totals.remove::<P>(key, old.heap_bytes(), was_volatile);
        }
        self.totals.add::<P>(key, object_bytes, deadline.is_some());
        Ok(old)
    }

    /// Changes the deadline of `key`, if it is there. Only a first deadline needs memory.
    pub(crate) fn set_deadline(&mut self, key: &[u8], deadline: Option<u64>) -> Result<(), Error> {
        if let Some(object_bytes) = self.get(key).map(Object::heap_bytes) {
            let was_volatile = self.put_deadline(key, deadline)?;
            self.totals.remove::<P>(key, object_bytes, was_volatile);
            self.totals.add::<P>(key, object_bytes, deadline.is_some());
        }
        Ok(())
    }

    /// Tells whether `key` had a deadline before.
    fn put_deadline(&mut self, key: &[u8], deadline: Option<u64>) -> Result<bool, Error> {
        match deadline {
            Some(deadline) => Ok(self.deadlines.insert(key, deadline.to_ne_bytes())?.is_some()),
            None => Ok(self.take_deadline(key)),
        }
    }

    fn take_deadline(&mut self, key: &[u8]) -> bool {
        !self.deadlines.is_empty() && self.deadlines.remove(key).is_some()
    }

    /// Lends the object of `key` to `change`, and removes the key if that empties a collection.
    pub(crate) fn change(&mut self, key: &[u8], change: &mut dyn FnMut(&mut Object<P>)) {
        let Some(object) = self.objects.get_mut(key) else { return };
        let before = object.heap_bytes();
        change(object);
        let (after, is_spent) = (object.heap_bytes(), is_spent(object));
        if after != before {
            let is_volatile = self.deadline(key).is_some();
            self.totals.remove::<P>(key, before, is_volatile);
            self.totals.add::<P>(key, after, is_volatile);
        }
        if is_spent {
            self.remove(key);
        }
    }

    /// Replaces the access state of `key` by what `next` makes of it.
    pub(crate) fn restate(
        &mut self,
        key: &[u8],
        next: impl FnOnce(u32) -> u32,
    ) -> Option<&Object<P>> {
        let object = self.objects.get_mut(key)?;
        object.set_access_state(next(object.access_state()));
        Some(object)
    }

    pub(crate) fn restate_all(&mut self, state: u32) {
        self.objects.iter_mut().for_each(|(_, object)| object.set_access_state(state));
    }

    #[inline(never)]
    pub(crate) fn remove(&mut self, key: &[u8]) -> Option<Object<P>> {
        let object = self.objects.remove(key)?;
        let was_volatile = self.take_deadline(key);
        self.totals.remove::<P>(key, object.heap_bytes(), was_volatile);
        Some(object)
    }

    pub(crate) fn retain(&mut self, keep: &mut dyn FnMut(&[u8], &Object<P>) -> bool) {
        self.objects.retain(|key, object| {
            let is_kept = keep(key, object);
            if !is_kept {
                let was_volatile = self.deadlines.remove(key).is_some();
                self.totals.remove::<P>(key, object.heap_bytes(), was_volatile);
            }
            is_kept
        });
    }

    /// Removes the keys at `cursor` whose deadlines are before `now`. Returns the next cursor.
    ///
    /// It passes over empty buckets, of which a small table has more than it has keys.
    pub(crate) fn remove_expired(&mut self, mut cursor: u64, now: u64) -> u64 {
        let has_seen_key = Cell::new(false);
        let mut keep = |key: &[u8], deadline: &mut Deadline| {
            has_seen_key.set(true);
            let is_live = now <= u64::from_ne_bytes(*deadline);
            if !is_live && let Some(object) = self.objects.remove(key) {
                self.totals.remove::<P>(key, object.heap_bytes(), true);
            }
            is_live
        };
        loop {
            cursor = self.deadlines.scan_retain(cursor, &mut keep);
            if cursor == 0 || has_seen_key.get() {
                return cursor;
            }
        }
    }

    /// Draws keys, and removes the one to which `rank` gives the greatest `Some`, if any.
    ///
    /// `rank` sees the key, its access state and, if only volatile keys are drawn, its deadline.
    pub(crate) fn remove_sampled(
        &mut self,
        volatile_only: bool,
        random: &mut Prng,
        samples: usize,
        rank: impl Fn(&[u8], u32, u64) -> Option<u64>,
    ) -> Option<()> {
        let Self { objects, deadlines, totals } = self;
        if !volatile_only {
            let rank = |key: &[u8], object: &Object<P>| rank(key, object.access_state(), 0);
            return objects.pop_sampled_with(random, samples, rank, |key, object| {
                totals.remove::<P>(key, object.heap_bytes(), deadlines.remove(key).is_some());
            });
        }
        // Both callbacks need the objects, one after the other.
        let objects = Cell::new(Some(objects));
        let rank = |key: &[u8], deadline: &Deadline| {
            let table = objects.take()?;
            let state = table.get(key).map(Object::access_state);
            objects.set(Some(table));
            rank(key, state?, u64::from_ne_bytes(*deadline))
        };
        deadlines.pop_sampled_with(random, samples, rank, |key, _| {
            totals.remove::<P>(key, objects.take()?.remove(key)?.heap_bytes(), true);
            Some(())
        })?
    }

    pub(crate) fn clear(&mut self) {
        self.objects.clear();
        self.deadlines.clear();
        self.totals = Totals::ZERO;
    }
}

/// Whether `object` is a collection with no elements, which no key may hold.
pub(crate) fn is_spent<P: Profile>(object: &Object<P>) -> bool {
    object.kind() != Kind::String && object.is_empty()
}
