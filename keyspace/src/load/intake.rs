//! Which keys of a file go into the new keyspace, and under what budget.

use redlet_pool::Half;

use super::LoadOptions;
use crate::eviction::Spared;
use crate::expiry::shift;
use crate::kinds::Kinds;
use crate::rdb::{self, Access, ErrorKind, Record, Sink};
use crate::tables::Table;
use crate::{Keyspace, Object, Profile, least_size};

pub(super) type OnSkip<'a> = &'a mut dyn FnMut(&Record<'_>) -> Result<(), rdb::Error>;

/// What a load keeps from one key to the next.
pub(super) struct Intake {
    database: u32,
    file_time: u64,
    pub(super) budget: Option<usize>,
    /// What is left of the budget, if each key is charged the least that it could have taken. The
    /// new keyspace has no budget for as long as this lasts.
    pub(super) allowance: Option<usize>,
}

impl Intake {
    /// For a load into a keyspace with the settings of `model`.
    pub(super) fn new<P: Profile>(model: &Keyspace<P>, options: &LoadOptions) -> Self {
        // A keyspace that stands over its budget must be able to load its own snapshot too.
        let allowance = model.budget.map(|budget| budget.max(model.heap_bytes()));
        Self {
            database: options.database,
            file_time: options.file_time.unwrap_or(model.time()),
            budget: model.budget,
            allowance,
        }
    }
}

/// The keyspace that is being loaded, as the sink of a file.
pub(super) struct Filling<'a, 's, P: Profile, K> {
    pub(super) keys: &'a mut Keyspace<P>,
    pub(super) intake: &'a mut Intake,
    /// Without one, an unsupported key of the database is an error.
    pub(super) on_skip: Option<OnSkip<'s>>,
    pub(super) kinds: K,
}

impl<P: Profile, K: Kinds> Filling<'_, '_, P, K> {
    /// Charges a key to the allowance, sets the budget that it is stored under, and returns its
    /// deadline on the keyspace's clock.
    fn admit(
        &mut self,
        record: &Record<'_>,
        key_len: usize,
        object: &mut Object<P>,
    ) -> Option<u64> {
        let Self { keys, intake, kinds, .. } = self;
        let deadline = record.deadline().map(|at| shift(at, intake.file_time, keys.time()));
        if intake.budget.is_some() {
            let record_bytes = Table::<P>::record_bytes(Half::of(deadline), key_len);
            let least = least_size::of_loaded(object, *kinds, record.may_be_packed());
            let least = record_bytes.saturating_add(least);
            let allowance = intake.allowance.filter(|_| record.may_be_from_redlet());
            intake.allowance = allowance.and_then(|allowance| allowance.checked_sub(least));
            keys.budget = intake.budget.filter(|_| intake.allowance.is_none());
        }
        deadline
    }
}

impl<P: Profile, K: Kinds> Sink<P> for Filling<'_, '_, P, K> {
    fn wants(&mut self, record: &Record<'_>) -> Result<bool, rdb::Error> {
        let is_in_database = record.database() == self.intake.database;
        match (record.unsupported(), &mut self.on_skip) {
            (None, _) if is_in_database => {
                Ok(record.deadline().is_none_or(|deadline| self.intake.file_time <= deadline))
            }
            (_, Some(on_skip)) => on_skip(record).map(|()| false),
            (Some(what), None) if is_in_database && what.has_key() => {
                Err(ErrorKind::Unsupported(what).into())
            }
            (_, None) => Ok(false),
        }
    }

    fn store(&mut self, record: &Record<'_>, object: Object<P>) -> Result<(), rdb::Error> {
        let slot = &mut Some(object);
        record.key().with_text(|key| {
            let deadline = slot.as_mut().and_then(|object| self.admit(record, key.len(), object));
            self.keys.add_loaded(key, slot, deadline, record.access())
        })
    }

    fn free_memory(&mut self) -> bool {
        self.keys.evict(None)
    }
}

impl<P: Profile> Keyspace<P> {
    #[inline]
    fn add_loaded(
        &mut self,
        key: &[u8],
        slot: &mut Option<Object<P>>,
        deadline: Option<u64>,
        access: Option<Access>,
    ) -> Result<(), rdb::Error> {
        let spared = &Spared::only(self.tables.key_to_write(key));
        if self.tables.get(spared.key).is_some() {
            return Err(ErrorKind::Duplicate.into());
        }
        // This is `store`, without its two frames. A new key never leaves the budget passed.
        while let Err(refusal) = self.try_store(spared, slot, deadline, 0) {
            self.free_for(spared, refusal)?;
        }
        if let Some(access) = access {
            self.set_access(spared.key, access);
        }
        Ok(())
    }
}
