//! Setting fields, and converting when one does not fit.

use redlet_base::{Error, Partial, Quota, Value};

use super::{Hash, Repr};
use crate::iter::Pairs;
use crate::packing::{can_hold, converts_before_batch, is_short};
use crate::profile::{PackedOf, Profile};
use crate::rules::rules;
use crate::string::add_integer;
use crate::table::Table;

impl<P: Profile> Hash<P> {
    /// Sets `field` to `value`, and tells whether the field is new.
    #[doc(alias = "HSET")]
    #[inline]
    pub fn insert<'f, 'v>(
        &mut self,
        field: impl Into<Value<'f>>,
        value: impl Into<Value<'v>>,
    ) -> Result<bool, Error> {
        self.put::<true>(field.into(), value.into(), Quota::UNLIMITED)
    }

    /// Sets `field` only if it is new, and tells whether it was.
    #[doc(alias = "HSETNX")]
    pub fn insert_if_absent<'f, 'v>(
        &mut self,
        field: impl Into<Value<'f>>,
        value: impl Into<Value<'v>>,
    ) -> Result<bool, Error> {
        let field = field.into();
        if self.contains_key(field) { Ok(false) } else { self.insert(field, value.into()) }
    }

    /// Sets each field in turn, and stops at the first failure.
    ///
    /// If the iterator's `size_hint` promises more entries than a packed hash holds, the hash
    /// converts before the first, as in Redis 7.2. [`Classic`](crate::Classic) does not do that.
    #[doc(alias = "HMSET")]
    pub fn try_extend<'f, 'v, F: Into<Value<'f>>, V: Into<Value<'v>>>(
        &mut self,
        entries: impl IntoIterator<Item = (F, V)>,
    ) -> Result<(), Partial> {
        self.put_all(entries.into_iter(), Quota::UNLIMITED)
    }

    /// Adds `by` to the integer in `field`, which starts from 0, and returns the sum.
    #[doc(alias = "HINCRBY")]
    pub fn increment<'v>(&mut self, field: impl Into<Value<'v>>, by: i64) -> Result<i64, Error> {
        self.add_integer(field.into(), by, Quota::UNLIMITED)
    }

    /// Adds `by` to the number in `field`, which starts from 0, as
    /// [`Str::increment_float`](crate::Str::increment_float) does.
    #[doc(alias = "HINCRBYFLOAT")]
    pub fn increment_float<'v>(
        &mut self,
        field: impl Into<Value<'v>>,
        by: f64,
    ) -> Result<f64, Error> {
        self.add_float(field.into(), by, Quota::UNLIMITED)
    }

    #[inline(always)]
    pub(crate) fn put<const LIMITS_LENGTH: bool>(
        &mut self,
        field: Value<'_>,
        value: Value<'_>,
        quota: Quota<'_>,
    ) -> Result<bool, Error> {
        let entry = &[field, value];
        match &mut self.0 {
            Repr::Table(table) => table.put(entry, quota),
            Repr::Packed(packed) => {
                if let Some(result) = insert_packed::<P, LIMITS_LENGTH>(packed, entry, quota) {
                    return result;
                }
                let (table, is_new) = convert_and_insert::<P>(packed, entry, quota)?;
                self.0 = Repr::Table(table);
                Ok(is_new)
            }
        }
    }

    pub(crate) fn put_all<'f, 'v>(
        &mut self,
        entries: impl Iterator<Item = (impl Into<Value<'f>>, impl Into<Value<'v>>)>,
        quota: Quota<'_>,
    ) -> Result<(), Partial> {
        let start = self.heap_bytes();
        if let Repr::Packed(packed) = &self.0
            && converts_before_batch::<P>(entries.size_hint().0, P::limits().hash_entries)
            && let Ok(table) = Table::of(Pairs(packed.iter()))
            && quota.covers_swap(start, table.heap_bytes())
        {
            self.0 = Repr::Table(table);
        }
        Partial::each(entries, |(field, value)| {
            quota.step(start, self.heap_bytes(), |quota| {
                self.put::<true>(field.into(), value.into(), quota).map(drop)
            })
        })
    }

    pub(crate) fn add_integer(
        &mut self,
        field: Value<'_>,
        by: i64,
        quota: Quota<'_>,
    ) -> Result<i64, Error> {
        let old = match &mut self.0 {
            Repr::Packed(packed) if may_hold_any_sum::<P>(packed, field) => {
                if let Some(mut cursor) = packed.find(field, 2) {
                    cursor.move_next();
                    let sum = add_integer(cursor.current().unwrap_or_default(), by)?;
                    let old = cursor.span(1);
                    return packed.within(quota).splice(old, &[Value::Int(sum)]).map(|_| sum);
                }
                None
            }
            Repr::Packed(_) => self.get(field),
            Repr::Table(table) => match table.get_mut(field) {
                Some(digits) => {
                    let sum = add_integer(Value::Bytes(digits), by)?;
                    let text = Value::Int(sum).text();
                    if text.len() == digits.len() {
                        digits.iter_mut().zip(&*text).for_each(|(digit, new)| *digit = *new);
                        return Ok(sum);
                    }
                    Some(Value::Bytes(digits))
                }
                None => None,
            },
        };
        let sum = add_integer(old.unwrap_or(Value::Int(0)), by)?;
        self.put_sum(field, Value::Int(sum), quota).map(|_| sum)
    }

    pub(crate) fn add_float(
        &mut self,
        field: Value<'_>,
        by: f64,
        quota: Quota<'_>,
    ) -> Result<f64, Error> {
        let (sum, text) = redlet_float::add(self.get(field).unwrap_or(Value::Int(0)), by)?;
        self.put_sum(field, Value::Bytes(&text), quota).map(|_| sum)
    }

    fn put_sum(
        &mut self,
        field: Value<'_>,
        sum: Value<'_>,
        quota: Quota<'_>,
    ) -> Result<bool, Error> {
        if const { rules::<P>().limits_sums } {
            self.put::<true>(field, sum, quota)
        } else {
            self.put::<false>(field, sum, quota)
        }
    }
}

/// Whether `packed` stays packed if `field` is there already, whatever integer it is given.
#[inline]
fn may_hold_any_sum<P: Profile>(packed: &PackedOf<P>, field: Value<'_>) -> bool {
    let (limits, longest_sum) = (P::limits(), Value::Int(i64::MIN));
    packed.len() / 2 <= limits.hash_entries
        && is_short::<P>(field, limits.hash_value)
        && is_short::<P>(longest_sum, limits.hash_value)
        && can_hold::<P>(packed, &[field, longest_sum])
}

/// Returns `None`, and changes nothing, if the hash has to convert.
#[inline(never)]
fn insert_packed<P: Profile, const LIMITS_LENGTH: bool>(
    packed: &mut PackedOf<P>,
    entry @ &[field, value]: &[Value<'_>; 2],
    quota: Quota<'_>,
) -> Option<Result<bool, Error>> {
    let (limits, len) = (P::limits(), packed.len() / 2);
    let longest = if LIMITS_LENGTH { limits.hash_value } else { usize::MAX };
    let fits = is_short::<P>(field, longest)
        && is_short::<P>(value, longest)
        && can_hold::<P>(packed, entry);
    if !fits {
        return None;
    }
    match packed.find(field, 2) {
        Some(mut cursor) if len <= limits.hash_entries => {
            cursor.move_next();
            let old = cursor.span(1);
            Some(packed.within(quota).splice(old, &entry[1..]).map(|_| false))
        }
        None if len < limits.hash_entries => {
            Some(packed.within(quota).push_all_back(entry).map(|()| true))
        }
        _ => None,
    }
}

/// The table is built aside, so that a failure leaves the packed form in place.
#[cold]
#[inline(never)]
fn convert_and_insert<P: Profile>(
    packed: &PackedOf<P>,
    entry: &[Value<'_>; 2],
    quota: Quota<'_>,
) -> Result<(Table<P>, bool), Error> {
    entry.iter().try_for_each(|&element| quota.admit_element(element))?;
    let mut table = Table::of(Pairs(packed.iter()))?;
    table.finish_with(entry, packed.heap_bytes(), quota).map(|is_new| (table, is_new))
}
