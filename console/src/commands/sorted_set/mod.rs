mod add;
mod algebra;
mod range;
mod span;

use redlet_keyspace::{Entry, Profile, SortedSet, Value};

use self::range::Order::{Ascending, Descending};
use self::range::{Order, send_range};
use self::span::By;
use super::members::{self, Member};
use super::scan;
use super::set::Operation::{Difference, Intersection, Union};
use crate::call::Call;
use crate::failure::{ARITY, Outcome, ensure};
use crate::reply::Reply;

table!(commands {
    "zadd", -4 => |call| add::add(call, false);
    "zcard", 2 => |call| call.length_of::<SortedSet<P>>();
    "zcount", 4 => |call| range::count(call, By::Score);
    "zdiff", -3 => |call| algebra::send(call, Difference);
    "zdiffstore", -4 => |call| algebra::store(call, Difference);
    "zincrby", 4 => |call| add::add(call, true);
    "zinter", -3 => |call| algebra::send(call, Intersection);
    "zintercard", -3 => algebra::count_common;
    "zinterstore", -4 => |call| algebra::store(call, Intersection);
    "zlexcount", 4 => |call| range::count(call, By::Member);
    "zmpop", -4 => pop_from_first;
    "zmscore", -3 => |call| scores(call, true);
    "zpopmax", -2 => |call| pop(call, Descending);
    "zpopmin", -2 => |call| pop(call, Ascending);
    "zrandmember", -2 => members::random::<SortedSet<P>>;
    "zrange", -4 => |call| send_range(call, None);
    "zrangebylex", -4 => |call| send_range(call, Some((By::Member, Ascending)));
    "zrangebyscore", -4 => |call| send_range(call, Some((By::Score, Ascending)));
    "zrangestore", -5 => range::store;
    "zrank", -3 => |call| rank(call, Ascending);
    "zrem", -3 => remove;
    "zremrangebylex", 4 => |call| range::remove(call, By::Member);
    "zremrangebyrank", 4 => |call| range::remove(call, By::Rank);
    "zremrangebyscore", 4 => |call| range::remove(call, By::Score);
    "zrevrange", -4 => |call| send_range(call, Some((By::Rank, Descending)));
    "zrevrangebylex", -4 => |call| send_range(call, Some((By::Member, Descending)));
    "zrevrangebyscore", -4 => |call| send_range(call, Some((By::Score, Descending)));
    "zrevrank", -3 => |call| rank(call, Descending);
    "zscan", -3 => scan::members::<SortedSet<P>>;
    "zscore", 3 => |call| scores(call, false);
    "zunion", -3 => |call| algebra::send(call, Union);
    "zunionstore", -4 => |call| algebra::store(call, Union);
});

fn send_entries<'a, P: Profile>(
    reply: &mut Reply<'_>,
    entries: impl ExactSizeIterator<Item = (Value<'a>, f64)>,
    with_scores: bool,
) {
    reply.array(entries.len() * (1 + usize::from(with_scores)));
    reply.each(entries, |reply, entry| Member::Scored(entry).send::<P>(reply, with_scores));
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
    reply.count(set.remove_with(|set| args.filter(|&old| set.remove(old)).count()).unwrap_or(0));
    Ok(())
}

fn pop<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>, order: Order) -> Outcome {
    let (key, count) = (args.word(), args.pop_count()?.unwrap_or(1));
    let set = keys.sorted_set_mut(key)?;
    reply.array(count.min(set.len()) * 2);
    pop_each(set, order, count, &mut |member| member.send::<P>(reply, true));
    Ok(())
}

fn pop_from_first<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    let (candidates, order, count) = args.multi_pop(&[("min", Ascending), ("max", Descending)])?;
    for key in candidates {
        let set = keys.sorted_set_mut(key)?;
        if !set.is_empty() {
            reply.array(2);
            reply.bulk(key);
            reply.array(count.min(set.len()));
            pop_each(set, order, count, &mut |member| {
                reply.array(2);
                member.send::<P>(reply, true);
            });
            return Ok(());
        }
    }
    reply.nil_array();
    Ok(())
}

fn pop_each<P: Profile>(
    mut set: Entry<'_, SortedSet<P>>,
    order: Order,
    count: usize,
    visit: members::Visit<'_>,
) {
    set.remove_with(|set| {
        for _ in 0..count.min(set.len()) {
            let take = |member: Value<'_>, score| visit(Member::Scored((member, score)));
            if order == Ascending {
                set.pop_min_with(take)
            } else {
                set.pop_max_with(take)
            };
        }
    });
}
