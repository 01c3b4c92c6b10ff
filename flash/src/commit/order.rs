//! The order in which a commit writes the journal's changes.
//!
//! A mount must not need more memory than the keyspace had before a commit or after it. So the
//! changes are gone through three times, and whatever frees memory comes first.

use redlet_keyspace::{Change, Changes, Keyspace, Profile};

use super::effects::member_record;
use crate::format::Op;
use crate::kinds::Kinds;
use crate::options::has_collections;

/// A value or an element is large if it takes more than this.
pub(super) const LARGE: usize = 64;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Pass {
    /// What is gone, and the old form of whatever is now large.
    Removals,
    /// Small values and elements, which may replace large ones.
    Small,
    /// Large ones, and what is pushed to lists.
    Large,
}

pub(super) struct Passes<'a> {
    all: Changes<'a>,
    rest: Changes<'a>,
    pub(super) pass: Pass,
    /// The key of the last change in this pass.
    key: Option<&'a [u8]>,
    /// How many elements are new at the front and at the back of the last list.
    pub(super) pushed: [usize; 2],
}

impl<'a> Passes<'a> {
    pub(super) fn over(changes: Changes<'a>) -> Self {
        Self {
            all: changes.clone(),
            rest: changes,
            pass: Pass::Removals,
            key: None,
            pushed: [0; 2],
        }
    }

    /// Whether there are two changes or more. One alone has no order to keep.
    pub(super) fn has_several(&self) -> bool {
        self.all.clone().nth(1).is_some()
    }

    /// The next change of this pass, or the first of the next.
    pub(super) fn next<P: Profile, K: Kinds>(
        &mut self,
        keys: &Keyspace<P>,
    ) -> Option<(&'a [u8], Change<'a>)> {
        loop {
            self.pass = match (self.next_in_pass::<P, K>(keys), self.pass) {
                (Some(change), _) => return Some(change),
                (None, Pass::Removals) => Pass::Small,
                (None, Pass::Small) => Pass::Large,
                (None, Pass::Large) => return None,
            };
            (self.rest, self.key) = (self.all.clone(), None);
        }
    }

    fn next_in_pass<P: Profile, K: Kinds>(
        &mut self,
        keys: &Keyspace<P>,
    ) -> Option<(&'a [u8], Change<'a>)> {
        let from_here = self.rest.clone();
        let (key, change) = self.rest.next()?;
        if has_collections::<K>() {
            if let Change::Ends { pushed, .. } = change {
                self.pushed = pushed;
            } else if self.key.replace(key) != Some(key) {
                let of_key = from_here.take_while(|&(other, _)| other == key);
                if could_be_emptied::<P, K>(keys, key, of_key.clone()) {
                    self.rest.by_ref().take(of_key.count() - 1).for_each(drop);
                    return Some((key, Change::Whole));
                }
            }
        }
        Some((key, change))
    }
}

/// Whether `changes` name every member that `key` has. The removals could then leave it empty, and
/// a mount would drop it. Writing such a key whole costs no more elements.
fn could_be_emptied<'a, P: Profile, K: Kinds>(
    keys: &Keyspace<P>,
    key: &[u8],
    changes: impl Iterator<Item = (&'a [u8], Change<'a>)> + Clone,
) -> bool {
    let Some((object, _)) = keys.peek_stored(key) else { return false };
    let members = changes.filter_map(|(_, change)| match change {
        Change::Member(member) => Some(member),
        _ => None,
    });
    let is_present =
        |member: &&[u8]| member_record::<P, K>(object.view(), (*member).into()).op != Op::Remove;
    // The first test spares a large collection the lookups.
    (1..=members.clone().count()).contains(&object.len())
        && members.filter(is_present).count() == object.len()
}
