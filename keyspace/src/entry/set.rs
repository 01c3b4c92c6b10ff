use super::Entry;
use crate::least_size::of_member;
use crate::{Encoding, Error, Partial, Profile, Random, Set, Value};

impl<P: Profile> Entry<'_, Set<P>> {
    /// As [`Set::insert`].
    #[doc(alias = "SADD")]
    pub fn insert<'v>(&mut self, member: impl Into<Value<'v>>) -> Result<bool, Error> {
        let member = member.into();
        self.at_member(
            member,
            |is_new| *is_new == Ok(true),
            |entry| entry.write(member.len(), |set| set.insert(member)),
        )
    }

    /// As [`Set::try_extend`].
    pub fn try_extend<'v>(
        &mut self,
        members: impl IntoIterator<Item: Into<Value<'v>>, IntoIter: Clone>,
    ) -> Result<(), Partial> {
        // A listpack can be smaller than the intset that it replaces.
        let may_shrink = |set: &Set<P>, _| set.encoding() == Encoding::Intset;
        let members = members.into_iter().map(Into::into);
        self.at_members(members.clone(), |entry| {
            entry.extend(members, of_member, may_shrink, |set, rest, _| set.try_extend(rest))
        })
    }

    /// As [`Set::remove`].
    #[doc(alias = "SREM")]
    pub fn remove<'v>(&mut self, member: impl Into<Value<'v>>) -> bool {
        self.remove_member(member.into(), |set, member| set.remove(member))
    }

    /// As [`Set::pop_random_with`].
    #[doc(alias = "SPOP")]
    pub fn pop_random_with<R>(
        &mut self,
        random: &mut impl Random,
        take: impl FnOnce(Value<'_>) -> R,
    ) -> Option<R> {
        self.remove_members(|set, notes| {
            set.pop_random_with(random, |member| {
                notes.member(member);
                take(member)
            })
        })?
    }

    /// As [`Set::retain`].
    pub fn retain(&mut self, mut keep: impl FnMut(Value<'_>) -> bool) {
        self.remove_members(|set, notes| {
            set.retain(|member| notes.member_unless(keep(member), member))
        });
    }
}
