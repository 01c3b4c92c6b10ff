//! Changing the object at a key, which is charged what the change takes.

use redlet_object::budget::Headroom;
use redlet_pool::Half;

use crate::budget::Refusal;
use crate::eviction::Spared;
use crate::tables::{Key, Table};
use crate::totals::is_empty_collection;
use crate::{Encoding, Error, Expiry, Keyspace, Kind, Object, Profile};

/// A change that adds no more than the headroom. If it fails, the object is as it was, or has only
/// the first elements of a batch.
pub(crate) type Change<'a, P> = &'a mut dyn FnMut(&mut Object<P>, &Headroom) -> Result<(), Error>;

/// The key that a change is made to.
pub(crate) struct Target<'a, P: Profile> {
    pub(crate) spared: Spared<'a>,
    /// Makes the object that the change starts from if the key is absent.
    pub(crate) empty: fn() -> Object<P>,
    /// The deadline that the key gets if it is absent.
    pub(crate) expiry: &'a Expiry,
    /// The length of what the change adds, by which a refusal from the allocator is judged.
    pub(crate) bytes: usize,
}

impl<P: Profile> Keyspace<P> {
    /// Applies `change` to `key`, which was visited last, if it exists and nothing has to be
    /// evicted. Tells whether it did.
    ///
    /// Most writes are like that, and need none of what [`write`](Self::write) prepares. `change`
    /// must not empty a collection.
    #[inline(never)]
    pub(crate) fn write_in_place(&mut self, key: Key<'_>, change: Change<'_, P>) -> bool {
        let Some(free) = self.free_bytes_unless_over() else { return false };
        let headroom = self.headroom(free);
        self.tables.add_to_visited(key, |object| change(object, &headroom)) == Some(Ok(()))
    }

    /// Applies `change` to the target, and evicts only what it turns out to need.
    #[inline(never)]
    pub(crate) fn write(
        &mut self,
        target: &Target<'_, P>,
        change: Change<'_, P>,
    ) -> Result<(), Error> {
        // Under a budget that its key alone passes, a value can only be removed from.
        let key = target.spared.key;
        let record_bytes = Table::<P>::record_bytes(Half::Plain, key.bytes.len());
        if self.check_size(record_bytes).is_err() && self.tables.get(key).is_some() {
            return Err(Error::TooLarge);
        }
        // This is `retry`, without its two frames under the change.
        let mut created = Creation::NONE;
        while let Err(refusal) = self.try_write(target, &mut created, 0, change) {
            self.free_for(&target.spared, refusal)?;
        }
        self.evict_to_budget(Some(&target.spared));
        Ok(())
    }

    /// One attempt at [`write`](Self::write), for a write that frees `credit` bytes elsewhere.
    /// `created` holds the object of a new key from one attempt to the next.
    #[inline(always)]
    pub(crate) fn try_write(
        &mut self,
        target: &Target<'_, P>,
        created: &mut Creation<P>,
        credit: usize,
        change: Change<'_, P>,
    ) -> Result<(), Refusal> {
        if self.tables.get(target.spared.key).is_some() {
            return self.try_change(target, credit, change);
        } else if !created.is_waiting() {
            self.create(target, created, credit, change)?;
        }
        self.store_created(target, created, credit)
    }

    /// Applies `change` to the object of a key that exists.
    #[inline(never)]
    fn try_change(
        &mut self,
        target: &Target<'_, P>,
        credit: usize,
        change: Change<'_, P>,
    ) -> Result<(), Refusal> {
        let key = target.spared.key;
        let headroom = self.headroom(self.free_bytes().saturating_add(credit));
        let result = self.tables.change_object(key, |object| change(object, &headroom));
        result.unwrap_or(Ok(())).map_err(|error| match headroom.shortfall() {
            0 => Refusal::of(error, target.bytes.saturating_add(self.moved_bytes(key))),
            shortfall => {
                // The first elements of a batch may have used some of the headroom.
                let growth = self.free_bytes().saturating_add(shortfall);
                Refusal::Budget { shortfall, growth }
            }
        })
    }

    /// Makes the object of an absent key, and leaves it in `created` if it is to be stored.
    #[inline(never)]
    fn create(
        &mut self,
        target: &Target<'_, P>,
        created: &mut Creation<P>,
        credit: usize,
        change: Change<'_, P>,
    ) -> Result<(), Refusal> {
        let headroom = self.headroom(self.most_for_new_object(target, credit));
        let result = change(created.start(target), &headroom);
        self.judge_created(target, created, credit, result.map_err(|error| (error, &headroom)))
    }

    /// Drops the object in `created`, and returns the result of making it, unless it is to be stored.
    #[inline(never)]
    fn judge_created(
        &mut self,
        target: &Target<'_, P>,
        created: &mut Creation<P>,
        credit: usize,
        result: Result<(), (Error, &Headroom)>,
    ) -> Result<(), Refusal> {
        let Some(object) = &created.object else { return Ok(()) };
        let is_discarded = self.is_over(*target.expiry);
        created.result = result.map_err(|(error, headroom)| match headroom.shortfall() {
            0 => Refusal::of(error, target.bytes),
            _ if is_discarded => Refusal::Final(Error::TooLarge),
            shortfall => {
                let most = self.most_for_new_object(target, credit);
                let half = Half::of(self.resolve(*target.expiry, None));
                let record = self.least_record_cost(&target.spared, half);
                let growth =
                    (most.saturating_sub(object.heap_bytes()) + record).saturating_add(shortfall);
                Refusal::Budget { shortfall, growth: growth.saturating_sub(credit) }
            }
        });
        let is_refused_string = result.is_err() && object.kind() == Kind::String;
        if is_discarded || is_refused_string || is_empty_collection(object) {
            created.object = None;
            return created.result;
        }
        Ok(())
    }

    /// The bytes that the object of an absent key may take.
    #[inline(never)]
    fn most_for_new_object(&self, target: &Target<'_, P>, credit: usize) -> usize {
        let Some(budget) = self.budget else { return usize::MAX };
        if self.is_over(*target.expiry) {
            return budget;
        }
        let half = Half::of(self.resolve(*target.expiry, None));
        let record = self.tables.keys.least_to_insert(half, target.spared.key.bytes.len());
        self.free_bytes().saturating_add(credit).saturating_sub(record)
    }

    /// Stores what [`create`](Self::create) made, if anything.
    #[inline(never)]
    fn store_created(
        &mut self,
        target: &Target<'_, P>,
        created: &mut Creation<P>,
        credit: usize,
    ) -> Result<(), Refusal> {
        if created.is_waiting() {
            let deadline = self.resolve(*target.expiry, None);
            self.try_store(&target.spared, &mut created.object, deadline, credit)?;
        }
        created.result
    }

    pub(crate) fn headroom(&self, free: usize) -> Headroom {
        Headroom::new(free).max_element(self.budget.unwrap_or(usize::MAX))
    }

    /// The bytes at `key` that growing may have to copy to a new block.
    fn moved_bytes(&self, key: Key<'_>) -> usize {
        use Encoding::{Hashtable, Linkedlist, Quicklist, Skiplist};
        let object = self.tables.get(key).map(|stored| stored.item());
        object
            .filter(|object| {
                !matches!(object.encoding(), Hashtable | Linkedlist | Quicklist | Skiplist)
            })
            .map_or(0, Object::heap_bytes)
    }
}

/// The object for a new key, from when it is made until it is stored.
pub(crate) struct Creation<P: Profile> {
    object: Option<Object<P>>,
    /// A batch that stopped early stores the elements that it has, and then reports this.
    result: Result<(), Refusal>,
}

impl<P: Profile> Creation<P> {
    pub(crate) const NONE: Self = Self { object: None, result: Ok(()) };

    /// Whether there is an object that has yet to be stored.
    pub(crate) fn is_waiting(&self) -> bool {
        self.object.is_some()
    }

    #[inline(never)]
    fn start(&mut self, target: &Target<'_, P>) -> &mut Object<P> {
        self.object.insert((target.empty)())
    }
}
