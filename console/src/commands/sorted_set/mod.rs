mod add;
mod algebra;
mod range;
mod span;

use redlet_keyspace::{Entry, Profile, SortedSet, Value};

use self::range::Order::{Ascending, Descending};
use self::range::{Order, send_range};
use self::span::By;
use super::members::{self, Layout};
use super::scan;
use super::set::Operation::{Difference, Intersection, Union};
use crate::call::Call;
use crate::failure::{ARITY, Outcome, ensure};
use crate::reply::Reply;

table!(commands {
    "zadd", -4, Write => |call| add::add(call, false);
    "zcard", 2, Read => |call| call.length_of::<SortedSet<P>>();
    "zcount", 4, Read => |call| range::count(call, By::Score);
    "zdiff", -3, Query => |call| algebra::send(call, Difference);
    "zdiffstore", -4, Write => |call| algebra::store(call, Difference);
    "zincrby", 4, Write => |call| add::add(call, true);
    "zinter", -3, Query => |call| algebra::send(call, Intersection);
    "zintercard", -3, Read => algebra::count_common;
    "zinterstore", -4, Write => |call| algebra::store(call, Intersection);
    "zlexcount", 4, Read => |call| range::count(call, By::Member);
    "zmpop", -4, Take => pop_from_first;
    "zmscore", -3, Read => |call| scores(call, true);
    "zpopmax", -2, Take => |call| pop(call, Descending);
    "zpopmin", -2, Take => |call| pop(call, Ascending);
    "zrandmember", -2, Read => members::random::<SortedSet<P>>;
    "zrange", -4, Read => |call| send_range(call, None);
    "zrangebylex", -4, Read => |call| send_range(call, Some((By::Member, Ascending)));
    "zrangebyscore", -4, Read => |call| send_range(call, Some((By::Score, Ascending)));
    "zrangestore", -5, Write => range::store;
    "zrank", -3, Read => |call| rank(call, Ascending);
    "zrem", -3, Write => remove;
    "zremrangebylex", 4, Write => |call| range::remove(call, By::Member);
    "zremrangebyrank", 4, Write => |call| range::remove(call, By::Rank);
    "zremrangebyscore", 4, Write => |call| range::remove(call, By::Score);
    "zrevrange", -4, Read => |call| send_range(call, Some((By::Rank, Descending)));
    "zrevrangebylex", -4, Read => |call| send_range(call, Some((By::Member, Descending)));
    "zrevrangebyscore", -4, Read => |call| send_range(call, Some((By::Score, Descending)));
    "zrevrank", -3, Read => |call| rank(call, Descending);
    "zscan", -3, Read => scan::members::<SortedSet<P>>;
    "zscore", 3, Read => |call| scores(call, false);
    "zunion", -3, Query => |call| algebra::send(call, Union);
    "zunionstore", -4, Write => |call| algebra::store(call, Union);
});

fn send_entries<'a, P: Profile>(
    reply: &mut Reply<'_>,
    entries: impl ExactSizeIterator<Item = (Value<'a>, f64)>,
    with_scores: bool,
) {
    let layout = Layout::of(reply, with_scores);
    layout.announce(reply, entries.len() as i64);
    reply.each(entries, |reply, entry| layout.send::<SortedSet<P>>(reply, entry));
}

fn scores<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>, as_array: bool) -> Outcome {
    let set = keys.get_sorted_set(args.word())?;
    if as_array {
        reply.array(args.len());
    }
    reply.each(args, |reply, member| reply.score::<P>(set.and_then(|set| set.score(member))));
    Ok(())
}

fn rank<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>, order: Order) -> Outcome {
    ensure(args.len() <= 3, ARITY)?;
    let (key, member, with_score) = (args.word(), args.word(), args.accept("withscore"));
    args.finish()?;
    let found = keys.get_sorted_set(key)?.and_then(|set| {
        let rank = set.rank(member)?;
        Some((set, if order == Ascending { rank } else { set.len() - 1 - rank }))
    });
    match found {
        None if with_score => reply.nil_array(),
        None => reply.nil(),
        Some((set, rank)) if with_score => {
            reply.array(2);
            reply.count(rank);
            reply.score::<P>(set.score(member));
        }
        Some((_, rank)) => reply.count(rank),
    }
    Ok(())
}

fn remove<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    let mut set = keys.sorted_set_mut(args.word())?;
    reply.count(args.filter(|&member| set.remove(member)).count());
    Ok(())
}

fn pop<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>, order: Order) -> Outcome {
    let (key, count) = (args.word(), args.pop_count()?);
    let layout = if count.is_some() { Layout::of(reply, true) } else { Layout::Flat };
    send_popped(reply, keys.sorted_set_mut(key)?, (order, count.unwrap_or(1)), layout, None)
}

fn pop_from_first<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    let (candidates, order, count) = args.multi_pop(&[("min", Ascending), ("max", Descending)])?;
    for key in candidates {
        let set = keys.sorted_set_mut(key)?;
        if !set.is_empty() {
            return send_popped(reply, set, (order, count), Layout::Pairs, Some(key));
        }
    }
    reply.nil_array();
    Ok(())
}

/// Pops up to `count` members and sends them, in an array with `key` if that is given.
fn send_popped<P: Profile>(
    reply: &mut Reply<'_>,
    mut set: Entry<'_, SortedSet<P>>,
    (order, count): (Order, usize),
    layout: Layout,
    key: Option<&[u8]>,
) -> Outcome {
    let count = count.min(set.len());
    let begin = |reply: &mut Reply<'_>| {
        if let Some(key) = key {
            reply.array(2);
            reply.bulk(key);
        }
        layout.announce(reply, count as i64);
    };
    let send = |reply: &mut Reply<'_>, entry: (Value<'_>, f64)| {
        layout.send::<SortedSet<P>>(reply, entry);
    };
    reply.reserve(|draft| {
        begin(draft);
        let mut entries = set.get().into_iter().flatten();
        let next = |_| if order == Ascending { entries.next() } else { entries.next_back() };
        draft.each((0..count).map_while(next), send);
    })?;
    begin(reply);
    for _ in 0..count {
        let take = |member: Value<'_>, score| send(reply, (member, score));
        if order == Ascending {
            set.pop_min_with(take)
        } else {
            set.pop_max_with(take)
        };
    }
    Ok(())
}
