//! A place in an order of keys that no write can change.
//!
//! Keys are ordered by their point, which is their hash with its bits reversed, and then by their
//! bytes. Every bucket covers one interval of points, whatever the size of its table.

use crate::tables::Stored;
use crate::{Error, Keyspace, Profile, Str};

/// The boundary between the keys that a saver has passed and the rest.
pub(super) struct Position {
    point: u32,
    /// The last key that was passed at `point`. Only keys whose hashes collide need it.
    after: Option<Str>,
}

/// The first key at or after a position.
pub(super) struct Found<'a, P: Profile> {
    pub(super) stored: Stored<'a, P>,
    point: u32,
    /// Whether a later key has the same point.
    is_tied: bool,
}

impl Position {
    pub(super) const START: Self = Self { point: 0, after: None };

    /// Moves forward to the first key that `is_wanted`, if there is one.
    pub(super) fn seek<'a, P: Profile>(
        &mut self,
        keys: &'a Keyspace<P>,
        is_wanted: impl Fn(Stored<'a, P>) -> bool,
    ) -> Option<Found<'a, P>> {
        let hash = |key: &[u8]| keys.tables.key(key).hash;
        let (mut cursor, mut first) = (self.point.reverse_bits().into(), None);
        loop {
            cursor = keys.tables.keys.scan(cursor, hash, |stored| {
                let point = hash(stored.key()).reverse_bits();
                if is_wanted(stored) && !self.has_passed(point, stored.key()) {
                    first = Some(Found { stored, point, is_tied: false }.or_earlier(first.take()));
                }
            });
            if first.is_some() || cursor == 0 {
                break;
            }
        }
        first.inspect(|found| {
            if found.point != self.point {
                *self = Self { point: found.point, after: None };
            }
        })
    }

    fn has_passed(&self, point: u32, key: &[u8]) -> bool {
        point == self.point && self.after.as_ref().is_some_and(|after| key <= &*after.get().text())
    }
}

impl<P: Profile> Found<'_, P> {
    /// The position just past this key, or `None` if no key can follow it.
    pub(super) fn next_position(&self) -> Result<Option<Position>, Error> {
        if self.is_tied {
            let after = Some(Str::try_from_value(self.stored.key())?);
            return Ok(Some(Position { point: self.point, after }));
        }
        Ok(self.point.checked_add(1).map(|point| Position { point, after: None }))
    }

    fn or_earlier(self, other: Option<Self>) -> Self {
        let Some(other) = other else { return self };
        let is_tied = self.point == other.point;
        let is_earlier = (self.point, self.stored.key()) < (other.point, other.stored.key());
        let earlier = if is_earlier { self } else { other };
        Self { is_tied: is_tied || earlier.is_tied, ..earlier }
    }
}
