//! One view of hashes, sets and sorted sets, for the commands that all three have.

use redlet_keyspace::{Hash, Prng, Profile, ScoreText, Set, SortedSet, Typed, Value};

use crate::call::{Call, saturate};
use crate::failure::{Failure, Outcome, SYNTAX, ensure};
use crate::reply::Reply;

/// A field, a member or a key, with its value or score if it has one.
#[derive(Clone, Copy)]
pub(super) enum Member<'a> {
    Bare(Value<'a>),
    Valued((Value<'a>, Value<'a>)),
    Scored((Value<'a>, f64)),
}

impl<'a> Member<'a> {
    pub(super) fn name(self) -> Value<'a> {
        let (Self::Bare(name) | Self::Valued((name, _)) | Self::Scored((name, _))) = self;
        name
    }

    /// Sends the name, and then any value or score, all as strings. The scans do so even in RESP3.
    pub(super) fn send_as_text<P: Profile>(self, reply: &mut Reply<'_>) {
        reply.bulk(self.name());
        match self {
            Self::Bare(_) => {}
            Self::Valued((_, value)) => reply.bulk(value),
            Self::Scored((_, score)) => reply.bulk(&ScoreText::new::<P>(score)),
        }
    }

    /// Sends it as one of the members that `layout` has announced.
    #[inline]
    pub(super) fn send<P: Profile>(self, reply: &mut Reply<'_>, layout: Layout) {
        if layout == Layout::Pairs {
            reply.array(2);
        }
        reply.bulk(self.name());
        match self {
            Self::Valued((_, value)) if layout != Layout::Names => reply.bulk(value),
            Self::Scored((_, score)) if layout != Layout::Names => reply.score::<P>(Some(score)),
            _ => {}
        }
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
}

pub(super) type Visit<'a> = &'a mut dyn FnMut(Member<'_>);

pub(super) trait Members: Typed {
    /// The option that adds values or scores to a reply, if this type has them.
    const VALUE_OPTION: Option<&str>;

    fn count(&self) -> usize;
    fn pick(&self, random: &mut Prng) -> Option<Member<'_>>;
    fn pick_distinct(&self, count: usize, random: &mut Prng, visit: Visit<'_>);
    fn scan_step(&self, cursor: u64, visit: Visit<'_>) -> u64;
}

macro_rules! members {
    ($type:ident, $option:expr, $variant:ident($($part:ident),+)) => {
        impl<P: Profile> Members for $type<P> {
            const VALUE_OPTION: Option<&str> = $option;

            fn count(&self) -> usize {
                self.len()
            }

            fn pick(&self, random: &mut Prng) -> Option<Member<'_>> {
                self.random(random).map(Member::$variant)
            }

            fn pick_distinct(&self, count: usize, random: &mut Prng, visit: Visit<'_>) {
                self.sample(count, random).map(Member::$variant).for_each(visit);
            }

            fn scan_step(&self, cursor: u64, visit: Visit<'_>) -> u64 {
                self.scan(cursor, |$($part),+| visit(Member::$variant(($($part),+))))
            }
        }
    };
}

members!(Hash, Some("withvalues"), Valued(field, value));
members!(Set, None, Bare(member));
members!(SortedSet, Some("withscores"), Scored(member, score));

/// `HRANDFIELD`, `SRANDMEMBER` and `ZRANDMEMBER`.
pub(super) fn random<T: Members>(call: &mut Call<'_, T::Profile>) -> Outcome {
    let Call { args, reply, keys, context, .. } = call;
    let key = args.word();
    ensure(T::VALUE_OPTION.is_some() || args.len() <= 1, SYNTAX)?;
    let count = args.remain().then(|| args.signed_count()).transpose()?;
    let with_value = T::VALUE_OPTION.is_some_and(|option| args.accept(option));
    args.finish()?;
    let is_in_range = !with_value || count.is_none_or(|count| count.abs() <= i64::MAX / 2);
    ensure(is_in_range, Failure::new("ERR value is out of range"))?;

    let (layout, random) = (Layout::of(reply, with_value), &mut context.shared.random);
    match (keys.get(key).map(T::of).transpose()?, count) {
        (members, None) => {
            reply.bulk_or_nil(members.and_then(|all| all.pick(random)).map(Member::name))
        }
        (None, Some(_)) => reply.array(0),
        (Some(members), Some(count @ 0..)) => {
            let count = saturate(count.unsigned_abs()).min(members.count());
            layout.announce(reply, count as i64);
            members.pick_distinct(count, random, &mut |one| one.send::<T::Profile>(reply, layout));
        }
        (Some(members), Some(negative)) => {
            layout.announce(reply, -negative);
            let picks = (negative..0).map_while(|_| members.pick(random));
            reply.each(picks, |reply, one| one.send::<T::Profile>(reply, layout));
        }
    }
    Ok(())
}
