//! Adding members, and converting when one does not fit.

use redlet_base::{Error, Partial, Quota, Value};
use redlet_intset::Intset;

use super::{Repr, Set};
use crate::packing::{can_hold, converts_before_batch, is_short};
use crate::profile::{PackedOf, Profile};
use crate::rules::rules;
use crate::table::Table;

impl<P: Profile> Set<P> {
    /// Adds `member`, and returns whether it is new.
    #[doc(alias = "SADD")]
    pub fn insert<'v>(&mut self, member: impl Into<Value<'v>>) -> Result<bool, Error> {
        self.put(member.into(), Quota::UNLIMITED)
    }

    /// Adds each member in turn, and stops at the first failure.
    ///
    /// It may convert before the first member, as [`Hash::try_extend`](crate::Hash::try_extend)
    /// may.
    pub fn try_extend<'v, M: Into<Value<'v>>>(
        &mut self,
        members: impl IntoIterator<Item = M>,
    ) -> Result<(), Partial> {
        self.put_all(members.into_iter().map(M::into), Quota::UNLIMITED)
    }

    #[inline]
    pub(crate) fn put(&mut self, member: Value<'_>, quota: Quota<'_>) -> Result<bool, Error> {
        match &mut self.0 {
            Repr::Table(table) => table.insert_within(member, Value::default(), quota),
            _ => self
                .insert_small(&member, quota)
                .unwrap_or_else(|| self.convert_and_insert(&member, quota)),
        }
    }

    pub(crate) fn put_all<'v>(
        &mut self,
        members: impl Iterator<Item = Value<'v>>,
        quota: Quota<'_>,
    ) -> Result<(), Partial> {
        let (mut members, start) = (members.peekable(), self.heap_bytes());
        let count = members.size_hint().0;
        let starts_with_text = members.peek().is_some_and(|first| first.to_int().is_none());
        let limit = match &self.0 {
            Repr::Ints(ints) if ints.is_empty() && starts_with_text => P::limits().set_entries,
            Repr::Ints(_) => P::limits().intset_entries,
            Repr::Packed(_) => P::limits().set_entries,
            Repr::Table(_) => usize::MAX,
        };
        if converts_before_batch::<P>(count, limit) {
            if self.is_empty() && count <= P::limits().set_entries {
                *self = Self::empty_listpack();
            } else if let Ok(table) = self.to_table()
                && quota.covers_swap(start, table.heap_bytes())
            {
                self.0 = Repr::Table(table);
            }
        }
        Partial::each(members, |member| {
            quota.step(start, self.heap_bytes(), |quota| self.put(member, quota).map(drop))
        })
    }

    /// Returns `None`, and changes nothing, if the set has to become a table.
    ///
    /// It is not inlined, so that its locals are off the stack while a conversion runs.
    #[inline(never)]
    fn insert_small(
        &mut self,
        &member: &Value<'_>,
        quota: Quota<'_>,
    ) -> Option<Result<bool, Error>> {
        match &mut self.0 {
            Repr::Table(_) => None,
            Repr::Packed(packed) if packed.find(member, 1).is_some() => Some(Ok(false)),
            Repr::Packed(packed) => Self::may_pack(packed, member)
                .then(|| packed.within(quota).push_back(member).map(|()| true)),
            Repr::Ints(ints) => match member.to_int() {
                Some(new) if ints.len() < P::limits().intset_entries => {
                    Some(ints.within(quota).insert(new))
                }
                Some(integer) if !ints.is_empty() => ints.contains(integer).then_some(Ok(false)),
                // The member is text, or is the first of a set whose profile has no intsets.
                _ => {
                    let packed = Self::pack_with(ints, member, quota).transpose()?;
                    Some(packed.map(|packed| self.0 = Repr::Packed(packed)).map(|()| true))
                }
            },
        }
    }

    #[cold]
    #[inline(never)]
    fn convert_and_insert(&mut self, member: &Value<'_>, quota: Quota<'_>) -> Result<bool, Error> {
        quota.admit_element(*member)?;
        // The packed form is replaced last, so that a failure leaves it unchanged.
        let mut table = self.to_table()?;
        table.finish_with(&[*member, Value::default()], self.heap_bytes(), quota)?;
        self.0 = Repr::Table(table);
        Ok(true)
    }

    fn may_pack(packed: &PackedOf<P>, member: Value<'_>) -> bool {
        packed.len() < P::limits().set_entries
            && is_short::<P>(member, P::limits().set_value)
            && can_hold::<P>(packed, &[member])
    }

    /// A listpack of `ints` and `member`, if that is within the limits.
    fn pack_with(
        ints: &Intset,
        member: Value<'_>,
        quota: Quota<'_>,
    ) -> Result<Option<PackedOf<P>>, Error> {
        if !rules::<P>().has_listpack_sets || ints.len() >= P::limits().set_entries {
            return Ok(None);
        }
        quota.admit_element(member)?;
        let mut packed = PackedOf::<P>::new();
        for member in ints.iter().map(Value::Int).chain([member]) {
            if !Self::may_pack(&packed, member) {
                return Ok(None);
            }
            packed.within(Quota::UNLIMITED).push_back(member)?;
        }
        if !quota.covers_swap(ints.heap_bytes(), packed.heap_bytes()) {
            packed.shrink_to_fit();
        }
        quota.require_swap(ints.heap_bytes(), || packed.heap_bytes()).map(|()| Some(packed))
    }

    #[inline]
    fn to_table(&self) -> Result<Table<P>, Error> {
        Table::of(self.iter().map(|member| (member, Value::default())))
    }
}
