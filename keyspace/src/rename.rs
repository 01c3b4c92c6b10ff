//! Giving a key's object to another key. Neither is evicted, and a failure changes neither.

use redlet_base::Quota;
use redlet_object::budget::Headroom;
use redlet_pool::Half;

use crate::budget::Refusal;
use crate::eviction::Spared;
use crate::tables::{Key, Stored, Table};
use crate::{Error, Keyspace, Profile, Value};

impl<P: Profile> Keyspace<P> {
    /// Moves the object and the deadline of `from` to `to`, replacing what is there, and tells
    /// whether `from` existed. It does not copy the object, and needs memory only if the new key is of
    /// another length.
    #[doc(alias = "RENAME")]
    pub fn rename<'f, 't>(
        &mut self,
        from: impl Into<Value<'f>>,
        to: impl Into<Value<'t>>,
    ) -> Result<bool, Error> {
        self.rename_key(&from.into().text(), &to.into().text())
    }

    fn rename_key(&mut self, from: &[u8], to: &[u8]) -> Result<bool, Error> {
        let (from, to) = (self.tables.key_to_write(from), self.tables.key(to));
        let exists = self.visit(from).is_some();
        if !exists || from.bytes == to.bytes {
            return Ok(exists);
        }
        self.visit(to);
        self.retry(&Spared::both(to, from), &mut |keys| {
            let headroom = Headroom::new(keys.free_bytes());
            let result = keys.tables.rename(from, to, Quota::of(&headroom));
            result.map_err(|error| {
                Refusal::of_table(error, &headroom, record_growth::<P>(from, to), to.bytes)
            })
        })?;
        Ok(true)
    }

    /// Copies the object and the deadline of `from` to `to`, replacing what is there, and tells
    /// whether `from` existed. O(n).
    #[doc(alias = "COPY")]
    pub fn copy<'f, 't>(
        &mut self,
        from: impl Into<Value<'f>>,
        to: impl Into<Value<'t>>,
    ) -> Result<bool, Error> {
        self.copy_key(&from.into().text(), &to.into().text())
    }

    fn copy_key(&mut self, from: &[u8], to: &[u8]) -> Result<bool, Error> {
        let (from, to) = (self.tables.key_to_write(from), self.tables.key(to));
        let Some(deadline) = self.visit(from).map(Stored::deadline) else { return Ok(false) };
        self.visit(to);
        let spared = &Spared::both(to, from);
        let copy = loop {
            let Some(object) = self.tables.get(from).map(Stored::item) else { return Ok(false) };
            match object.try_clone() {
                Ok(copy) => break copy,
                Err(error) => self.free_for(spared, Refusal::of(error, object.heap_bytes()))?,
            }
        };
        self.store(spared, &mut Some(copy), deadline).map(|()| true)
    }
}

/// How much larger the record of `to` is than that of `from`.
pub(crate) fn record_growth<P: Profile>(from: Key<'_>, to: Key<'_>) -> usize {
    let record_bytes = |key: Key<'_>| Table::<P>::record_bytes(Half::Plain, key.bytes.len());
    record_bytes(to).saturating_sub(record_bytes(from))
}
