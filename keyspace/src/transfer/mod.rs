//! Moving an element between two keys. Neither is evicted, and a failure changes neither.

mod source;

use core::mem;

use redlet_base::Quota;
use redlet_object::budget::{Headroom, Within};

use self::source::{FromList, FromSet, Source};
use crate::budget::Refusal;
use crate::entry::empty;
use crate::eviction::Spared;
use crate::rename::record_growth;
use crate::tables::Key;
use crate::write::{Change, Creation, Target};
use crate::{Error, Expiry, Keyspace, List, Object, Profile, Set, Str, Value};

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
        let (from, to) = (from.into().text(), to.into().text());
        let element = self.move_between_lists((&from, from_end), (&to, to_end))?;
        Ok(element.map(|element| moved(element.get())))
    }

    fn move_between_lists(
        &mut self,
        (from, from_end): (&[u8], End),
        (to, to_end): (&[u8], End),
    ) -> Result<Option<Str<P>>, Error> {
        let (from, to) = (self.tables.key_to_write(from), self.tables.key(to));
        let Some(source) = self.visit(from) else { return Ok(None) };
        let len = source.item().as_list()?.len();
        self.visit(to).map(|stored| stored.item().as_list()).transpose()?;
        let spared = Spared::both(to, from);
        // Pushing may move any record, so the element cannot be lent from its list.
        let element = loop {
            let list = self.tables.get(from).and_then(|stored| stored.item().as_list().ok());
            let end = list.and_then(if from_end == End::Front { List::front } else { List::back });
            let Some(value) = end else { return Ok(None) };
            match Str::try_from(value) {
                Ok(element) => break element,
                Err(error) => self.free_for(&spared, Refusal::of(error, value.len()))?,
            }
        };
        let target = Target {
            spared,
            empty: empty::<List<P>>,
            expiry: &Expiry::Never,
            bytes: element.len(),
        };
        // Within one list, a push that keeps the length makes the whole move.
        let max_len = if spared.source.is_none() { len } else { usize::MAX };
        let mut push = |object: &mut Object<P>, headroom: &Headroom| {
            let list = Within::new(object.as_list_mut()?, headroom);
            match to_end {
                End::Front => list.push_front_bounded(&element, max_len),
                End::Back => list.push_back_bounded(&element, max_len),
            }
        };
        if spared.source.is_some() {
            let source = &mut FromList { end: from_end, prepared: None };
            if self.described(|keys| keys.transfer(&target, &mut push, (from, source)))? {
                self.note_ends(from, from_end.only(1), [0; 2]);
                self.note_ends(to, [0; 2], to_end.only(1));
            }
        } else if from_end != to_end && self.described(|keys| keys.write(&target, &mut push))? {
            self.note_ends(to, from_end.only(1), to_end.only(1));
        }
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
        self.move_between_sets(&from.into().text(), &to.into().text(), member.into())
    }

    fn move_between_sets(
        &mut self,
        from: &[u8],
        to: &[u8],
        member: Value<'_>,
    ) -> Result<bool, Error> {
        let (from, to) = (self.tables.key_to_write(from), self.tables.key(to));
        let Some(source) = self.visit(from) else { return Ok(false) };
        let is_member = source.item().as_set()?.contains(member);
        self.visit(to).map(|stored| stored.item().as_set()).transpose()?;
        if is_member && from.bytes != to.bytes {
            let spared = Spared::both(to, from);
            let target = Target {
                spared,
                empty: empty::<Set<P>>,
                expiry: &Expiry::Never,
                bytes: member.len(),
            };
            let mut insert = |object: &mut Object<P>, headroom: &Headroom| {
                Within::new(object.as_set_mut()?, headroom).insert(member).map(drop)
            };
            let source = &mut FromSet { member, prepared: None };
            self.described(|keys| keys.transfer(&target, &mut insert, (from, source)))?;
            for key in [from, to] {
                self.tables.totals.recorder.notes(key.bytes).member(member);
            }
        }
        Ok(is_member)
    }

    /// Runs `write`, which the caller then describes, and tells whether there is a journal.
    #[inline(always)]
    fn described(
        &mut self,
        write: impl FnOnce(&mut Self) -> Result<(), Error>,
    ) -> Result<bool, Error> {
        let has_journal = self.tables.totals.recorder.start_description();
        let result = write(self);
        self.tables.totals.recorder.end_description();
        result.map(|()| has_journal)
    }

    fn note_ends(&mut self, key: Key<'_>, popped: [usize; 2], pushed: [usize; 2]) {
        let len = self.tables.get(key).map_or(0, |stored| stored.item().len());
        self.tables.totals.recorder.notes(key.bytes).ends(popped, pushed, len);
    }

    /// Adds an element to the target and then removes it from the source. The two are charged
    /// together.
    fn transfer(
        &mut self,
        target: &Target<'_, P>,
        add: Change<'_, P>,
        (from, source): (Key<'_>, &mut dyn Source<P>),
    ) -> Result<(), Error> {
        let is_last = self.tables.get(from).is_some_and(|stored| stored.item().len() == 1);
        if is_last && self.tables.get(target.spared.key).is_none() {
            let object = self.change_copy(target, add)?;
            return self.replace_source(target, from, object);
        }
        // What the removal frees is costly to learn, so it is asked only after a refusal.
        let (mut created, mut credit) = (Creation::NONE, None);
        while let Err(refusal) = self.try_write(target, &mut created, credit.unwrap_or(0), add) {
            credit = match (refusal, credit) {
                (Refusal::Budget { .. }, None) => Some(self.prepare_removal(from, source)),
                _ => self.free_for(&target.spared, refusal).map(|()| None)?,
            };
        }
        self.tables.change_object(from, |object| source.remove(object));
        self.evict_to_budget(Some(&target.spared));
        Ok(())
    }

    /// The bytes that taking the element out of `from` is now certain to free. That is 0 if the
    /// heap is too full to find out.
    #[inline(never)]
    fn prepare_removal(&mut self, from: Key<'_>, source: &mut dyn Source<P>) -> usize {
        let before = self.heap_bytes();
        match self.tables.get_mut(from) {
            Some(mut last) if last.get().item().len() == 1 => {
                let freed = last.get().item().heap_bytes() + last.prepare_removal();
                freed - (before - self.heap_bytes())
            }
            _ => self
                .tables
                .change_object(from, |object| source.prepare(object))
                .map_or(0, |freed| freed.unwrap_or(0)),
        }
    }

    /// Makes the absent target out of the record of `from`, whose only element is now in `object`.
    #[inline(never)]
    fn replace_source(
        &mut self,
        target: &Target<'_, P>,
        from: Key<'_>,
        mut object: Object<P>,
    ) -> Result<(), Error> {
        let to = target.spared.key;
        object.set_access_state(self.clock.fresh(self.policy));
        object.shrink_to_fit();
        self.retry(&target.spared, &mut |keys| {
            let old_bytes = keys.tables.get(from).map_or(0, |source| source.item().heap_bytes());
            let (headroom, credit) = (
                Headroom::new(keys.free_bytes()),
                old_bytes as isize - object.heap_bytes() as isize,
            );
            let result = keys.tables.relocate((from, to), None, credit, Quota::of(&headroom));
            let growth = record_growth::<P>(from, to).saturating_add_signed(-credit);
            result.map_err(|error| Refusal::of_table(error, &headroom, growth, to.bytes))?;
            keys.tables.change_object(to, |old| mem::swap(old, &mut object));
            Ok(())
        })
    }
}
