//! Which keys of a file go into the new keyspace, and under what budget.

use redlet_pool::Half;

use super::LoadOptions;
use crate::eviction::Spared;
use crate::expiry::shift;
use crate::kinds::Kinds;
use crate::rdb::{self, Access, ErrorKind, FileLoader, Record, Sink};
use crate::tables::Table;
use crate::{Keyspace, Object, Profile, least_size};

pub(super) type OnSkip<'a> = &'a mut dyn FnMut(&Record<'_>) -> Result<(), rdb::Error>;

/// What a load keeps from one key to the next.
pub(super) struct Intake<K> {
    kinds: K,
    database: u32,
    max_len: usize,
    file_time: u64,
    budget: Option<usize>,
    /// What is left of the budget, if each key is charged the least that it could have taken. The
    /// new keyspace has no budget for as long as this lasts.
    allowance: Option<usize>,
}

impl<K: Kinds> Intake<K> {
    /// For a load into a keyspace with the settings of `model`.
    pub(super) fn new<P: Profile>(model: &Keyspace<P>, options: &LoadOptions, kinds: K) -> Self {
        // A keyspace that stands over its budget must be able to load its own snapshot too.
        let allowance = model.budget.map(|budget| budget.max(model.heap_bytes()));
        Self {
            kinds,
            database: options.database,
            max_len: options.max_len.or(allowance).unwrap_or(DEFAULT_MAX_LEN),
            file_time: options.file_time.unwrap_or(model.time()),
            budget: model.budget,
            allowance,
        }
    }

    pub(super) fn file_loader<P: Profile>(&self) -> FileLoader<P, K> {
        FileLoader::new(self.kinds).max_len(self.max_len)
    }

    /// Gives `keys` its budget, once the file has been loaded.
    pub(super) fn finish<P: Profile>(&self, keys: &mut Keyspace<P>) {
        keys.budget = self.budget;
    }
}

/// Redis's own limit on a string.
const DEFAULT_MAX_LEN: usize = 512 << 20;

/// The keyspace that is being loaded, as the sink of a file.
pub(super) struct Filling<'a, 's, P: Profile, K> {
    pub(super) keys: &'a mut Keyspace<P>,
    pub(super) intake: &'a mut Intake<K>,
    /// Without one, an unsupported key of the database is an error.
    pub(super) on_skip: Option<OnSkip<'s>>,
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

    fn store(&mut self, record: &Record<'_>, mut object: Object<P>) -> Result<(), rdb::Error> {
        let Self { keys, intake, .. } = self;
        let (name, text) = (record.key(), record.key().text());
        let deadline = record.deadline().map(|at| shift(at, intake.file_time, keys.time()));
        let key = keys.tables.key_to_write(&text);
        if keys.tables.get(key).is_some() {
            return Err(ErrorKind::Duplicate.into());
        }
        if intake.budget.is_some() {
            let record_bytes = Table::<P>::record_bytes(Half::of(deadline), text.len());
            let least = least_size::of_loaded::<P, K>(&mut object, record.may_be_packed());
            let least = record_bytes.saturating_add(least);
            intake.allowance = intake.allowance.and_then(|allowance| allowance.checked_sub(least));
            keys.budget = intake.budget.filter(|_| intake.allowance.is_none());
        }
        keys.store(&Spared::only(key), &mut Some(object), deadline)?;
        match record.access() {
            Some(Access::Idle(seconds)) => keys.set_idle_seconds(name, seconds),
            Some(Access::Frequency(frequency)) => keys.set_frequency(name, frequency),
            _ => {}
        }
        Ok(())
    }

    fn free_memory(&mut self) -> bool {
        self.keys.evict(None)
    }
}
