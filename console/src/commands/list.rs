use core::iter;

use redlet_keyspace::{End, Entry, List, Profile, Value};

use crate::call::{Call, saturate, unlimited_if_zero};
use crate::failure::{ARITY, Failure, NO_SUCH_KEY, Outcome, SYNTAX, ensure};
use crate::reply::Reply;

table!(commands {
    "lindex", 3, Read => index;
    "linsert", 5, Write => insert;
    "llen", 2, Read => |call| call.length_of::<List<P>>();
    "lmove", 5, Take => |call| move_element(call, None);
    "lmpop", -4, Take => pop_from_first;
    "lpop", -2, Take => |call| pop(call, End::Front);
    "lpos", -3, Read => position;
    "lpush", -3, Write => |call| push(call, End::Front, Missing::Create);
    "lpushx", -3, Write => |call| push(call, End::Front, Missing::Skip);
    "lrange", 4, Read => range;
    "lrem", 4, Write => remove;
    "lset", 4, Write => set;
    "ltrim", 4, Write => trim;
    "rpop", -2, Take => |call| pop(call, End::Back);
    "rpoplpush", 3, Take => |call| move_element(call, Some((End::Back, End::Front)));
    "rpush", -3, Write => |call| push(call, End::Back, Missing::Create);
    "rpushx", -3, Write => |call| push(call, End::Back, Missing::Skip);
});

const ENDS: &[(&str, End)] = &[("left", End::Front), ("right", End::Back)];

/// What a push does when there is no list.
#[derive(PartialEq)]
enum Missing {
    Create,
    Skip,
}

fn push<P: Profile>(call: &mut Call<'_, P>, end: End, missing: Missing) -> Outcome {
    let mut list = call.keys.list_mut(call.args.word())?;
    match end {
        _ if missing == Missing::Skip && list.is_empty() => {}
        End::Front => list.try_extend_front(call.args.clone())?,
        End::Back => list.try_extend(call.args.clone())?,
    }
    call.reply.count(list.len());
    Ok(())
}

fn pop<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>, end: End) -> Outcome {
    ensure(args.len() <= 2, ARITY)?;
    let (key, count) = (args.word(), args.pop_count()?);
    let list = keys.list_mut(key)?;
    match count {
        None if list.is_empty() => reply.nil(),
        Some(_) if list.is_empty() => reply.nil_array(),
        None => send_popped(reply, list, end, 1, &|_, _| {})?,
        Some(count) => send_popped(reply, list, end, count, &|reply, len| reply.array(len))?,
    }
    Ok(())
}

fn pop_from_first<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    let (candidates, end, count) = args.multi_pop(ENDS)?;
    for key in candidates {
        let list = keys.list_mut(key)?;
        if !list.is_empty() {
            return send_popped(reply, list, end, count, &|reply, popped| {
                reply.array(2);
                reply.bulk(key);
                reply.array(popped);
            });
        }
    }
    reply.nil_array();
    Ok(())
}

/// Pops up to `count` elements, and sends them after what `begin` writes for their number.
fn send_popped<P: Profile>(
    reply: &mut Reply<'_>,
    mut list: Entry<'_, List<P>>,
    end: End,
    count: usize,
    begin: &dyn Fn(&mut Reply<'_>, usize),
) -> Outcome {
    let count = count.min(list.len());
    reply.reserve(|draft| {
        begin(draft, count);
        draft.bulks(list.get().into_iter().flat_map(|list| elements_from(list, end)).take(count));
    })?;
    begin(reply, count);
    for _ in 0..count {
        let send = |element: Value<'_>| reply.bulk(element);
        if end == End::Front {
            list.pop_front_with(send)
        } else {
            list.pop_back_with(send)
        };
    }
    Ok(())
}

fn elements_from<P: Profile>(list: &List<P>, end: End) -> impl Iterator<Item = Value<'_>> + Clone {
    let mut elements = list.iter();
    iter::from_fn(move || if end == End::Front { elements.next() } else { elements.next_back() })
}

fn move_element<P: Profile>(call: &mut Call<'_, P>, ends: Option<(End, End)>) -> Outcome {
    let Call { args, reply, keys, .. } = call;
    let (from, to) = (args.word(), args.word());
    let (from_end, to_end) = match ends {
        Some(ends) => ends,
        None => (args.choice(ENDS)?, args.choice(ENDS)?),
    };
    reply.reserve(|draft| {
        let list = keys.peek(from).and_then(|object| object.as_list().ok());
        draft.bulk_or_nil(list.and_then(|list| elements_from(list, from_end).next()));
    })?;
    keys.move_element((from, from_end), (to, to_end), |element| reply.bulk(element))?
        .unwrap_or_else(|| reply.nil());
    Ok(())
}

fn index<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    match keys.get_list(args.word())? {
        Some(list) => reply.bulk_or_nil(list.get(args.integer()?)),
        None => reply.nil(),
    }
    Ok(())
}

fn range<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    let (key, start, stop) = (args.word(), args.integer()?, args.integer()?);
    let empty = List::default();
    let elements = keys.get_list(key)?.unwrap_or(&empty).range(start, stop);
    reply.array(elements.len());
    reply.bulks(elements);
    Ok(())
}

fn position<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    const ZERO_RANK: Failure = Failure::new(
        "ERR RANK can't be zero: use 1 to start from the first match, 2 from the second ... or \
         use negative to start from the end of the list",
    );
    let (key, wanted) = (args.word(), args.word());
    let (mut rank, mut count, mut within) = (1, None, 0);
    while let Some(option) = args.option() {
        match &*option {
            b"rank" => rank = args.signed_count()?,
            b"count" => count = Some(args.at_least(0, "ERR COUNT can't be negative")?),
            b"maxlen" => within = args.at_least(0, "ERR MAXLEN can't be negative")?,
            _ => return Err(SYNTAX),
        }
        ensure(rank != 0, ZERO_RANK)?;
    }
    let empty = List::default();
    let list = keys.get_list(key)?.unwrap_or(&empty);
    let mut found = positions(list, wanted.into(), rank < 0, unlimited_if_zero(within))
        .skip(saturate(rank.unsigned_abs() - 1))
        .take(count.map_or(1, unlimited_if_zero));
    if count.is_some() {
        reply.array(found.clone().count());
        reply.each(found, Reply::count);
    } else if let Some(position) = found.next() {
        reply.count(position);
    } else {
        reply.nil();
    }
    Ok(())
}

/// The indexes, from the front, at which `wanted` occurs among the `within` elements at one end of
/// `list`.
fn positions<'a, P: Profile>(
    list: &'a List<P>,
    wanted: Value<'a>,
    from_back: bool,
    within: usize,
) -> impl Iterator<Item = usize> + Clone {
    let end = if from_back { End::Back } else { End::Front };
    let matches = elements_from(list, end).take(within).zip(1..=list.len());
    matches
        .filter(move |&(element, _)| element == wanted)
        .map(move |(_, nth)| if from_back { list.len() - nth } else { nth - 1 })
}

fn set<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    let mut list = keys.list_mut(args.word())?;
    ensure(!list.is_empty(), NO_SUCH_KEY)?;
    list.set(args.integer()?, args.word())?;
    reply.ok();
    Ok(())
}

fn insert<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    let (key, is_after) = (args.word(), args.choice(&[("before", false), ("after", true)])?);
    let (mut list, pivot, value) = (keys.list_mut(key)?, args.word(), args.word());
    let insert = if is_after { Entry::insert_after } else { Entry::insert_before };
    if list.is_empty() || insert(&mut list, pivot, value)? {
        reply.count(list.len());
    } else {
        reply.integer(-1);
    }
    Ok(())
}

fn remove<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    let (key, count, value) = (args.word(), args.signed_count()?, args.word());
    reply.count(keys.list_mut(key)?.remove(value, count));
    Ok(())
}

fn trim<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    let (key, start, stop) = (args.word(), args.integer()?, args.integer()?);
    keys.list_mut(key)?.trim(start, stop);
    reply.ok();
    Ok(())
}
