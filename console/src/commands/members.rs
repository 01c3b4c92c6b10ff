//! One view of hashes, sets and sorted sets, for the commands that all three have.

use redlet_keyspace::{Hash, Prng, Profile, Set, SortedSet, Typed, Value};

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

    /// Sends the name, followed by the value or the score if `with_value` is set.
    pub(super) fn send<P: Profile>(self, reply: &mut Reply<'_>, with_value: bool) {
        reply.bulk(self.name());
        match self {
            Self::Valued((_, value)) if with_value => reply.bulk(value),
            Self::Scored((_, score)) if with_value => reply.score::<P>(Some(score)),
            _ => {}
        }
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
    let Call { args, reply, keys, random, .. } = call;
    let key = args.word();
    ensure(T::VALUE_OPTION.is_some() || args.len() <= 1, SYNTAX)?;
    let count = args.remain().then(|| args.signed_count()).transpose()?;
    let with_value = T::VALUE_OPTION.is_some_and(|option| args.accept(option));
    args.finish()?;
    let width = 1 + i64::from(with_value);
    let items = count.unwrap_or(1).abs().checked_mul(width);
    let items = items.ok_or(Failure::Text("ERR value is out of range"))?;

    match (keys.get(key).map(T::of).transpose()?, count) {
        (members, None) => {
            reply.bulk_or_nil(members.and_then(|all| all.pick(random)).map(Member::name))
        }
        (None, Some(_)) => reply.array(0),
        (Some(members), Some(count @ 0..)) => {
            let count = saturate(count.unsigned_abs()).min(members.count());
            reply.long_array(count as i64 * width);
            members
                .pick_distinct(count, random, &mut |one| one.send::<T::Profile>(reply, with_value));
        }
        (Some(members), Some(negative)) => {
            reply.long_array(items);
            let picks = (negative..0).map_while(|_| members.pick(random));
            reply.each(picks, |reply, one| one.send::<T::Profile>(reply, with_value));
        }
    }
    Ok(())
}
