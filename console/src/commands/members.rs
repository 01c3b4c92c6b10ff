//! One view of hashes, sets and sorted sets, for the commands that all three have.

use redlet_base::random_below;
use redlet_keyspace::{Hash, Prng, Profile, Set, SortedSet, Typed, Value};

use crate::call::{Call, saturate};
use crate::failure::{Failure, Outcome, SYNTAX, ensure};
use crate::reply::Reply;

/// A field, a member or a key, with what goes with it.
pub(super) type Member<'a, D> = (Value<'a>, <D as Detail>::Of<'a>);

/// What goes with each name. It is a type, so that only sorted sets link the printing of scores.
pub(super) trait Detail: 'static {
    type Of<'a>: Copy;

    /// The option that adds it to a reply, if there is anything to add.
    const OPTION: Option<&str>;

    fn send(detail: Self::Of<'_>, reply: &mut Reply<'_>);
}

impl<P: Profile> Detail for Hash<P> {
    type Of<'a> = Value<'a>;

    const OPTION: Option<&str> = Some("withvalues");

    fn send(value: Value<'_>, reply: &mut Reply<'_>) {
        reply.bulk(value);
    }
}

impl<P: Profile> Detail for Set<P> {
    type Of<'a> = ();

    const OPTION: Option<&str> = None;

    fn send((): (), _: &mut Reply<'_>) {}
}

impl<P: Profile> Detail for SortedSet<P> {
    type Of<'a> = f64;

    const OPTION: Option<&str> = Some("withscores");

    fn send(score: f64, reply: &mut Reply<'_>) {
        reply.score::<P>(Some(score));
    }
}

/// How an array holds members.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout {
    Names,
    /// Each name is followed by its value or score.
    Flat,
    /// Each name is in an array with its value or score.
    Pairs,
}

impl Layout {
    /// The layout that most commands have in the protocol of `reply`.
    pub(super) fn of(reply: &Reply<'_>, with_values: bool) -> Self {
        match (with_values, reply.is_resp3()) {
            (false, _) => Self::Names,
            (true, false) => Self::Flat,
            (true, true) => Self::Pairs,
        }
    }

    /// Starts an array of `count` members.
    pub(super) fn announce(self, reply: &mut Reply<'_>, count: i64) {
        reply.long_array(if self == Self::Flat { count.saturating_mul(2) } else { count });
    }

    /// Sends one of the members that were announced.
    pub(super) fn send<D: Detail>(self, reply: &mut Reply<'_>, (name, detail): Member<'_, D>) {
        if self == Self::Pairs {
            reply.array(2);
        }
        reply.bulk(name);
        if self != Self::Names {
            D::send(detail, reply);
        }
    }
}

pub(super) type Visit<'a, D> = &'a mut dyn FnMut(Member<'_, D>);

pub(super) trait Members: Typed + Detail {
    fn count(&self) -> usize;
    fn pick(&self, random: &mut Prng) -> Option<Member<'_, Self>>;
    fn pick_distinct(&self, count: usize, random: &mut Prng, visit: Visit<'_, Self>);
    fn scan_step(&self, cursor: u64, visit: Visit<'_, Self>) -> u64;
}

macro_rules! members {
    ($type:ident, |$($part:ident),+| $member:expr) => {
        #[allow(unused_parens, reason = "a set's member has one part")]
        impl<P: Profile> Members for $type<P> {
            fn count(&self) -> usize {
                self.len()
            }

            fn pick(&self, random: &mut Prng) -> Option<Member<'_, Self>> {
                self.random(random).map(|($($part),+)| $member)
            }

            fn pick_distinct(&self, count: usize, random: &mut Prng, visit: Visit<'_, Self>) {
                self.sample(count, random).for_each(|($($part),+)| visit($member));
            }

            fn scan_step(&self, cursor: u64, visit: Visit<'_, Self>) -> u64 {
                self.scan(cursor, |$($part),+| visit($member))
            }
        }
    };
}

members!(Set, |member| (member, ()));
members!(SortedSet, |member, score| (member, score));

impl<P: Profile> Members for Hash<P> {
    fn count(&self) -> usize {
        self.len()
    }

    fn pick(&self, random: &mut Prng) -> Option<Member<'_, Self>> {
        self.random(random)
    }

    /// It takes one walk. [`Hash::sample`] is faster, but costs the smallest consoles 1 KB of flash.
    fn pick_distinct(&self, mut count: usize, random: &mut Prng, visit: Visit<'_, Self>) {
        let mut left = self.len();
        walk(self, &mut |entry| {
            if random_below(random, left) < count {
                count -= 1;
                visit(entry);
            }
            left -= 1;
        });
    }

    fn scan_step(&self, cursor: u64, visit: Visit<'_, Self>) -> u64 {
        self.scan(cursor, |field, value| visit((field, value)))
    }
}

/// Visits each member once. It is a whole scan, so that no iterator is linked besides.
#[inline(never)]
pub(super) fn walk<T: Members>(members: &T, visit: Visit<'_, T>) {
    let mut cursor = 0;
    while let next @ 1.. = members.scan_step(cursor, visit) {
        cursor = next;
    }
}

/// `HRANDFIELD`, `SRANDMEMBER` and `ZRANDMEMBER`.
pub(super) fn random<T: Members>(call: &mut Call<'_, T::Profile>) -> Outcome {
    let Call { args, reply, keys, context, .. } = call;
    let key = args.word();
    ensure(T::OPTION.is_some() || args.len() <= 1, SYNTAX)?;
    let count = args.remain().then(|| args.signed_count()).transpose()?;
    let with_value = T::OPTION.is_some_and(|option| args.accept(option));
    args.finish()?;
    let is_in_range = !with_value || count.is_none_or(|count| count.abs() <= i64::MAX / 2);
    ensure(is_in_range, Failure::new("ERR value is out of range"))?;

    let (layout, random) = (Layout::of(reply, with_value), &mut context.shared.random);
    match (keys.get(key).map(T::of).transpose()?, count) {
        (members, None) => {
            reply.bulk_or_nil(members.and_then(|all| all.pick(random)).map(|(name, _)| name))
        }
        (None, Some(_)) => reply.array(0),
        (Some(members), Some(count @ 0..)) => {
            let count = saturate(count.unsigned_abs()).min(members.count());
            layout.announce(reply, count as i64);
            members.pick_distinct(count, random, &mut |one| layout.send::<T>(reply, one));
        }
        (Some(members), Some(negative)) => {
            layout.announce(reply, -negative);
            let picks = (negative..0).map_while(|_| members.pick(random));
            reply.each(picks, |reply, one| layout.send::<T>(reply, one));
        }
    }
    Ok(())
}
