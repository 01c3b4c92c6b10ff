//! Writes that involve two keys. Neither is evicted, and a failure changes neither.

use crate::entry::empty;
use crate::eviction::Spared;
use crate::{Error, Keyspace, List, Object, Profile, Set, Str, Value};

/// An end of a list.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub enum End {
    /// Where the first element is.
    #[doc(alias = "LEFT")]
    Front,
    /// Where the last element is.
    #[doc(alias = "RIGHT")]
    Back,
}

impl<P: Profile> Keyspace<P> {
    /// Moves the object and the deadline of `from` to `to`, replacing what is there, and tells
    /// whether `from` existed. It needs room for the new key, and does not copy the object.
    #[doc(alias = "RENAME")]
    pub fn rename<'f, 't>(
        &mut self,
        from: impl Into<Value<'f>>,
        to: impl Into<Value<'t>>,
    ) -> Result<bool, Error> {
        self.rename_key(Spared { key: &to.into().text(), source: &from.into().text() })
    }

    fn rename_key(&mut self, keys: Spared<'_>) -> Result<bool, Error> {
        let exists = self.visit(keys.source).is_some();
        if !exists || keys.key == keys.source {
            return Ok(exists);
        }
        self.remove_if_expired(keys.key);
        // An empty string takes the new place first, so that a refusal leaves both keys alone.
        self.store(keys, empty::<Str<P>>(), self.tables.deadline(keys.source))?;
        let mut object = self.tables.remove(keys.source);
        self.tables.change(keys.key, &mut |place| {
            if let Some(object) = object.take() {
                *place = object;
            }
        });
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
        self.copy_key(Spared { key: &to.into().text(), source: &from.into().text() })
    }

    fn copy_key(&mut self, keys: Spared<'_>) -> Result<bool, Error> {
        self.visit(keys.source);
        self.remove_if_expired(keys.key);
        let copy = loop {
            let Some(object) = self.tables.get(keys.source) else { return Ok(false) };
            match object.try_clone() {
                Ok(copy) => break copy,
                Err(error) => self.free_for_allocator(&keys, object.heap_bytes(), error)?,
            }
        };
        self.store(keys, copy, self.tables.deadline(keys.source))?;
        Ok(true)
    }

    /// Moves an element from one end of the list `from` to an end of the list `to`, which may be
    /// the same or absent, and lends it to `moved`. `None` if there is no `from`.
    ///
    /// ```
    /// use redlet_keyspace::{End, Keyspace};
    ///
    /// let mut keys = Keyspace::new();
    /// keys.list_mut("outbox")?.push_back("hello")?;
    /// let sent = keys.move_element(("outbox", End::Front), ("unconfirmed", End::Back), |text| {
    ///     text.len()
    /// })?;
    /// assert_eq!(sent, Some(5));
    /// # Ok::<(), redlet_keyspace::Error>(())
    /// ```
    #[doc(alias("LMOVE", "RPOPLPUSH"))]
    pub fn move_element<'f, 't, R>(
        &mut self,
        (from, from_end): (impl Into<Value<'f>>, End),
        (to, to_end): (impl Into<Value<'t>>, End),
        moved: impl FnOnce(Value<'_>) -> R,
    ) -> Result<Option<R>, Error> {
        let keys = Spared { key: &to.into().text(), source: &from.into().text() };
        Ok(self.move_between_lists(keys, from_end, to_end)?.map(|element| moved(element.get())))
    }

    fn move_between_lists(
        &mut self,
        keys: Spared<'_>,
        from: End,
        to: End,
    ) -> Result<Option<Str<P>>, Error> {
        if self.visit(keys.source).map(Object::as_list).transpose()?.is_none() {
            return Ok(None);
        }
        self.visit(keys.key).map(Object::as_list).transpose()?;
        // Pushing may move any record, so the element cannot be lent from its list.
        let element = loop {
            let list = self.tables.get(keys.source).and_then(|object| object.as_list().ok());
            let end = list.and_then(if from == End::Front { List::front } else { List::back });
            let Some(value) = end else { return Ok(None) };
            match Str::try_from(value) {
                Ok(element) => break element,
                Err(error) => self.free_for_allocator(&keys, value.len(), error)?,
            }
        };
        if keys.key == keys.source && from == to {
            return Ok(Some(element));
        }
        self.write(keys, element.len(), empty::<List<P>>, &mut |object| match to {
            End::Front => object.as_list_mut()?.push_front(&element),
            End::Back => object.as_list_mut()?.push_back(&element),
        })?;
        let (start, stop) = if from == End::Front { (1, -1) } else { (0, -2) };
        self.tables.change(keys.source, &mut |object| {
            let _ = object.as_list_mut().map(|list| list.trim(start, stop));
        });
        Ok(Some(element))
    }

    /// Moves `member` from the set `from` to the set `to`, which may be the same or absent, and
    /// tells whether `from` had it.
    #[doc(alias = "SMOVE")]
    pub fn move_member<'f, 't, 'v>(
        &mut self,
        from: impl Into<Value<'f>>,
        to: impl Into<Value<'t>>,
        member: impl Into<Value<'v>>,
    ) -> Result<bool, Error> {
        let keys = Spared { key: &to.into().text(), source: &from.into().text() };
        self.move_between_sets(keys, member.into())
    }

    fn move_between_sets(&mut self, keys: Spared<'_>, member: Value<'_>) -> Result<bool, Error> {
        let Some(source) = self.visit(keys.source) else { return Ok(false) };
        let is_member = source.as_set()?.contains(member);
        self.visit(keys.key).map(Object::as_set).transpose()?;
        if is_member && keys.key != keys.source {
            self.write(keys, member.len(), empty::<Set<P>>, &mut |object| {
                object.as_set_mut()?.insert(member).map(drop)
            })?;
            self.tables.change(keys.source, &mut |object| {
                let _ = object.as_set_mut().map(|set| set.remove(member));
            });
        }
        Ok(is_member)
    }
}
