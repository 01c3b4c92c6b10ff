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
    pub(crate) expiry: Expiry,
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
        let mut created = None;
        self.retry(&target.spared, &mut |keys| keys.try_write(target, &mut created, 0, change))
    }

    /// One attempt at [`write`](Self::write), for a write that frees `credit` bytes elsewhere.
    /// `created` holds the object of a new key from one attempt to the next.
    #[inline]
    pub(crate) fn try_write(
        &mut self,
        target: &Target<'_, P>,
        created: &mut Option<Creation<P>>,
        credit: usize,
        change: Change<'_, P>,
    ) -> Result<(), Refusal> {
        let (key, free) = (target.spared.key, self.free_bytes().saturating_add(credit));
        let headroom = self.headroom(free);
        let Some(result) = self.tables.change_object(key, |object| change(object, &headroom))
        else {
            return self.try_create(target, created, credit, change);
        };
        result.map_err(|error| match headroom.shortfall() {
            0 => Refusal::of(error, target.bytes.saturating_add(self.moved_bytes(key))),
            shortfall => {
                // The first elements of a batch may have used some of the headroom.
                let growth = self.free_bytes().saturating_add(shortfall);
                Refusal::Budget { shortfall, growth }
            }
        })
    }

    /// Makes the object of an absent key aside, and then stores it.
    #[inline(never)]
    fn try_create(
        &mut self,
        target: &Target<'_, P>,
        created: &mut Option<Creation<P>>,
        credit: usize,
        change: Change<'_, P>,
    ) -> Result<(), Refusal> {
        let (key, deadline) = (target.spared.key, self.resolve(target.expiry, None));
        let is_discarded = self.is_over(target.expiry);
        let creation = match created {
            Some(creation) => creation,
            None => {
                let half = Half::of(deadline);
                let record = self.tables.keys.least_to_insert(half, key.bytes.len());
                let free = self.free_bytes().saturating_add(credit);
                let left = if self.budget.is_none() { free } else { free.saturating_sub(record) };
                let headroom =
                    self.headroom(if is_discarded { self.budget.unwrap_or(free) } else { left });
                let mut object = (target.empty)();
                let result =
                    change(&mut object, &headroom).map_err(|error| match headroom.shortfall() {
                        0 => Refusal::of(error, target.bytes),
                        _ if is_discarded => Refusal::Final(Error::TooLarge),
                        shortfall => {
                            let unused = left.saturating_sub(object.heap_bytes());
                            let growth = (unused + self.least_record_cost(&target.spared, half))
                                .saturating_add(shortfall);
                            Refusal::Budget { shortfall, growth: growth.saturating_sub(credit) }
                        }
                    });
                let has_elements = object.kind() != Kind::String && !is_empty_collection(&object);
                if is_discarded || (result.is_err() && !has_elements) {
                    return result;
                }
                created.insert(Creation { object: Some(object), result })
            }
        };
        self.try_store(&target.spared, &mut creation.object, deadline, credit)?;
        created.take().map_or(Ok(()), |creation| creation.result)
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

/// The object for a new key, which has been made and is not yet stored.
pub(crate) struct Creation<P: Profile> {
    object: Option<Object<P>>,
    /// A batch that stopped early stores the elements that it has, and then reports this.
    result: Result<(), Refusal>,
}
