//! Learning for certain what removing a member frees.

use core::fmt;

use redlet_base::{Error, Value};
use redlet_quicklist::node::copy_with_capacity;

use super::{Repr, Set};
use crate::{Embedded, Profile};

/// A removal from a set that has taken all the memory that it needs, so that what it frees is
/// certain. It is used as a [`Pop`](crate::budget::Pop) is.
#[must_use = "nothing is removed until it is applied"]
pub struct Removal<'v, P: Profile = Embedded> {
    member: Value<'v>,
    /// What is left of a packed set.
    rest: Option<Set<P>>,
    freed: usize,
}

impl<'v, P: Profile> Removal<'v, P> {
    /// Prepares to remove `member` from `set`. It copies a packed set, and fails if it cannot. A hash
    /// table shrinks its index at once.
    pub fn of(set: &mut Set<P>, member: impl Into<Value<'v>>) -> Result<Self, Error> {
        Self::prepare(set, member.into())
    }

    fn prepare(set: &mut Set<P>, member: Value<'v>) -> Result<Self, Error> {
        let mut rest = Set(match &mut set.0 {
            Repr::Table(table) => {
                return Ok(Self {
                    member,
                    rest: None,
                    freed: table.prepare_removal(&member.text()),
                });
            }
            Repr::Packed(packed) => Repr::Packed(copy_with_capacity(packed)?),
            Repr::Ints(ints) => {
                let mut copy = ints.try_clone()?;
                copy.try_reserve_bytes_exact(ints.heap_bytes() - copy.heap_bytes())?;
                Repr::Ints(copy)
            }
        });
        rest.remove(member);
        Ok(Self { member, freed: set.heap_bytes() - rest.heap_bytes(), rest: Some(rest) })
    }

    /// The heap bytes that [`apply`](Self::apply) frees, at the least.
    pub fn freed(&self) -> usize {
        self.freed
    }

    /// Removes the member. If `set` is not as it was, it may be left with the wrong members.
    pub fn apply(self, set: &mut Set<P>) {
        match self.rest {
            Some(rest) => *set = rest,
            None => _ = set.remove(self.member),
        }
    }
}

impl<P: Profile> fmt::Debug for Removal<'_, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Removal").field("freed", &self.freed).finish_non_exhaustive()
    }
}
