//! `ZRANGE` and its older forms, and counting and removing by range.

use core::mem;

use redlet_keyspace::{Profile, SortedSet, Value};

use super::send_entries;
use super::span::{By, Span};
use crate::Arguments;
use crate::call::{Call, saturate};
use crate::failure::{Failure, Outcome, SYNTAX, ensure};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Order {
    Ascending,
    Descending,
}

struct Query<'a> {
    span: Span<'a>,
    order: Order,
    skipped: usize,
    limit: usize,
    with_scores: bool,
}

impl<'a> Query<'a> {
    /// Reads all that follows the key. `form` holds the options that the command's name implies.
    fn read(args: &mut Arguments<'a>, form: Option<(By, Order)>, may_score: bool) -> Outcome<Self> {
        let (first, last) = (args.word(), args.word());
        let (mut by, mut order) = form.unzip();
        let (mut offset, mut limit, mut with_scores) = (0, -1, false);
        while let Some(option) = args.option() {
            match &*option {
                b"withscores" if may_score => with_scores = true,
                b"limit" if args.len() >= 2 => (offset, limit) = (args.integer()?, args.integer()?),
                b"rev" if order.is_none() => order = Some(Order::Descending),
                b"byscore" if by.is_none() => by = Some(By::Score),
                b"bylex" if by.is_none() => by = Some(By::Member),
                _ => return Err(SYNTAX),
            }
        }
        let (by, order) = (by.unwrap_or(By::Rank), order.unwrap_or(Order::Ascending));
        let error =
            "ERR syntax error, LIMIT is only supported in combination with either BYSCORE or BYLEX";
        ensure(limit == -1 || by != By::Rank, Failure::new(error))?;
        let error = "ERR syntax error, WITHSCORES not supported in combination with BYLEX";
        ensure(!with_scores || by != By::Member, Failure::new(error))?;

        let parse = if order == Order::Ascending { Span::parse } else { Span::parse_descending };
        // A negative offset skips everything, and a negative limit takes everything.
        let all_if_negative = |count| u64::try_from(count).map_or(usize::MAX, saturate);
        let skipped = if by == By::Rank { 0 } else { all_if_negative(offset) };
        let limit = all_if_negative(limit);
        Ok(Self { span: parse(by, first, last)?, order, skipped, limit, with_scores })
    }

    fn run<'s, P: Profile>(
        &self,
        set: &'s SortedSet<P>,
    ) -> impl ExactSizeIterator<Item = (Value<'s>, f64)> {
        let (mut entries, mut skipped) = (self.span.of(set), self.skipped);
        (0..entries.len().saturating_sub(skipped).min(self.limit)).map(move |_| {
            let next = match self.order {
                Order::Ascending => entries.nth(mem::take(&mut skipped)),
                Order::Descending => entries.nth_back(mem::take(&mut skipped)),
            };
            next.unwrap_or_default()
        })
    }
}

pub(super) fn send_range<P: Profile>(call: &mut Call<'_, P>, form: Option<(By, Order)>) -> Outcome {
    let (key, query) = (call.args.word(), Query::read(&mut call.args, form, true)?);
    let empty = SortedSet::default();
    let set = call.keys.get_sorted_set(key)?.unwrap_or(&empty);
    send_entries::<P>(&mut call.reply, query.run(set), query.with_scores);
    Ok(())
}

pub(super) fn store<P: Profile>(call: &mut Call<'_, P>) -> Outcome {
    let (destination, source) = (call.args.word(), call.args.word());
    let query = Query::read(&mut call.args, None, false)?;
    let mut copy = SortedSet::default();
    if let Some(set) = call.keys.get_sorted_set(source)? {
        let mut entries = query.run(set);
        // Redis converts the destination in advance only for a range of ranks. The encoding decides
        // whether -0 keeps its sign.
        match query.span {
            Span::Ranks(..) => copy.try_extend(entries)?,
            _ => entries.try_for_each(|(member, score)| copy.insert(member, score).map(drop))?,
        }
    }
    call.store(destination, copy.into())
}

pub(super) fn count<P: Profile>(
    Call { args, reply, keys, .. }: &mut Call<'_, P>,
    by: By,
) -> Outcome {
    let (key, span) = (args.word(), Span::parse(by, args.word(), args.word())?);
    reply.count(keys.get_sorted_set(key)?.map_or(0, |set| span.of(set).len()));
    Ok(())
}

pub(super) fn remove<P: Profile>(
    Call { args, reply, keys, .. }: &mut Call<'_, P>,
    by: By,
) -> Outcome {
    let (key, span) = (args.word(), Span::parse(by, args.word(), args.word())?);
    reply.count(span.remove_from(keys.sorted_set_mut(key)?));
    Ok(())
}
