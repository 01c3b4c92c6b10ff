//! `KEYS` and the `SCAN` family.
//!
//! An array's length goes before its items, and there may be no memory to gather them in. So each
//! walks twice: once to count, and once to send.

use redlet_keyspace::{Profile, Text, Value};

use super::members::{Member, Members, Visit};
use crate::call::{Call, saturate};
use crate::failure::{Failure, Outcome, SYNTAX, ensure};
use crate::reply::Reply;
use crate::{Arguments, glob};

/// The types that Redis knows. No key here is a stream, but asking for streams is not an error.
const TYPE_NAMES: [&str; 6] = ["string", "list", "set", "zset", "hash", "stream"];

/// A page ends after this many scan steps for each item requested, even if they find nothing.
const STEPS_PER_ITEM: usize = 10;

pub(super) fn all_keys<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    let pattern = args.word();
    let matching = || keys.iter().filter(|(key, _)| glob::matches(pattern, key));
    reply.array(matching().count());
    reply.bulks(matching().map(|(key, _)| key));
    Ok(())
}

pub(super) fn keys<P: Profile>(Call { args, reply, keys, .. }: &mut Call<'_, P>) -> Outcome {
    let (mut page, mut kind) = (Page::new(args)?, None);
    while args.remain() {
        if args.accept("type") {
            let name = args.operand()?;
            let known = TYPE_NAMES.into_iter().find(|it| name.eq_ignore_ascii_case(it.as_bytes()));
            kind =
                Some(known.ok_or_else(|| reply.refuse("ERR unknown type name '", name, &["'"]))?);
        } else {
            page.read_option(args)?;
        }
    }
    page.send::<P>(reply, 1, &|cursor, visit| {
        keys.scan(cursor, |key, object| {
            if kind.is_none_or(|kind| kind == object.kind().name()) {
                visit(Member::Bare(Value::Bytes(key)));
            }
        })
    });
    Ok(())
}

pub(super) fn members<T: Members>(
    Call { args, reply, keys, .. }: &mut Call<'_, T::Profile>,
) -> Outcome {
    let (key, mut page) = (args.word(), Page::new(args)?);
    let members = keys.get(key).map(T::of).transpose()?;
    while members.is_some() && args.remain() {
        page.read_option(args)?;
    }
    page.send::<T::Profile>(reply, 1 + usize::from(T::VALUE_OPTION.is_some()), &|cursor, visit| {
        members.map_or(0, |members| members.scan_step(cursor, visit))
    });
    Ok(())
}

/// What one call of a scan asks for.
struct Page<'a> {
    cursor: u64,
    pattern: &'a [u8],
    count: usize,
}

type Step<'a> = &'a dyn Fn(u64, Visit<'_>) -> u64;

impl<'a> Page<'a> {
    fn new(args: &mut Arguments<'_>) -> Outcome<Self> {
        let cursor = str::from_utf8(args.word()).ok().and_then(|text| text.parse().ok());
        Ok(Self {
            cursor: cursor.ok_or(Failure::new("ERR invalid cursor"))?,
            pattern: b"*",
            count: 10,
        })
    }

    fn read_option(&mut self, args: &mut Arguments<'a>) -> Outcome {
        if args.accept("match") {
            self.pattern = args.operand()?;
            return Ok(());
        }
        ensure(args.accept("count"), SYNTAX)?;
        self.count = u64::try_from(args.integer()?).map_or(0, saturate);
        ensure(self.count > 0, SYNTAX)
    }

    /// Answers with the next cursor and `width` items for each match.
    fn send<P: Profile>(&self, reply: &mut Reply<'_>, width: usize, step: Step<'_>) {
        let mut matches = 0;
        let cursor = self.walk(step, &mut |_| matches += 1);
        reply.array(2);
        reply.bulk(&Text::from(cursor));
        reply.array(matches * width);
        self.walk(step, &mut |member| member.send_as_text::<P>(reply));
    }

    /// Visits the page's matches, and returns the next cursor.
    fn walk(&self, step: Step<'_>, visit: Visit<'_>) -> u64 {
        let (mut cursor, mut seen) = (self.cursor, 0);
        for _ in 0..self.count.saturating_mul(STEPS_PER_ITEM) {
            cursor = step(cursor, &mut |member| {
                seen += 1;
                if glob::matches(self.pattern, &member.name().text()) {
                    visit(member);
                }
            });
            if cursor == 0 || seen >= self.count {
                break;
            }
        }
        cursor
    }
}
