//! `KEYS` and the `SCAN` family.
//!
//! An array's length goes before its items, and there may be no memory to gather them in. So each
//! walks twice: once to count, and once to send.

use redlet_keyspace::{Profile, Value};

use super::members::Members;
use crate::call::{Call, is, saturate};
use crate::failure::{Failure, Outcome, SYNTAX, ensure};
use crate::reply::{Protocol, Reply};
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
            let known = TYPE_NAMES.into_iter().find(|it| is(name, it));
            kind =
                Some(known.ok_or_else(|| reply.refuse("ERR unknown type name '", name, &["'"]))?);
        } else {
            page.read_option(args)?;
        }
    }
    page.send(reply, 1, &|cursor, visit| {
        keys.scan(cursor, |key, object| {
            if kind.is_none_or(|kind| kind == object.kind().name()) {
                visit(Value::Bytes(key), &|_| {});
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
    page.send(reply, 1 + usize::from(T::OPTION.is_some()), &|cursor, visit| {
        let step = |members: &T| {
            members.scan_step(cursor, &mut |(name, detail)| visit(name, &|to| T::send(detail, to)))
        };
        members.map_or(0, step)
    });
    Ok(())
}

/// Reads a `u64` as `str::parse` does, which would link the checking of UTF-8.
fn parse_cursor(word: &[u8]) -> Option<u64> {
    let digits = Some(word.strip_prefix(b"+").unwrap_or(word)).filter(|rest| !rest.is_empty())?;
    digits.iter().try_fold(0_u64, |number, &digit| {
        number.checked_mul(10)?.checked_add(char::from(digit).to_digit(10)?.into())
    })
}

/// What one call of a scan asks for.
struct Page<'a> {
    cursor: u64,
    pattern: &'a [u8],
    count: usize,
}

/// Takes a name, and what sends its value or score.
type Visit<'a> = &'a mut dyn FnMut(Value<'_>, &dyn Fn(&mut Reply<'_>));
type Step<'a> = &'a dyn Fn(u64, Visit<'_>) -> u64;

impl<'a> Page<'a> {
    fn new(args: &mut Arguments<'_>) -> Outcome<Self> {
        let cursor = parse_cursor(args.word());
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
    fn send(&self, reply: &mut Reply<'_>, width: usize, step: Step<'_>) {
        let mut matches = 0;
        let cursor = self.walk(step, &mut |_, _| matches += 1);
        reply.array(2);
        // A cursor is made of a bucket's number, so it is small.
        reply.bulk(cursor as i64);
        reply.array(matches * width);
        // A scan's scores are strings even in RESP3.
        reply.protocol = Protocol::Resp2;
        self.walk(step, &mut |name, send_detail| {
            reply.bulk(name);
            send_detail(reply);
        });
    }

    #[inline(never)]
    fn matches(&self, name: Value<'_>) -> bool {
        glob::matches(self.pattern, &name.text())
    }

    /// Visits the page's matches, and returns the next cursor.
    fn walk(&self, step: Step<'_>, visit: Visit<'_>) -> u64 {
        let (mut cursor, mut seen) = (self.cursor, 0);
        for _ in 0..self.count.saturating_mul(STEPS_PER_ITEM) {
            cursor = step(cursor, &mut |name, send_detail| {
                seen += 1;
                if self.matches(name) {
                    visit(name, send_detail);
                }
            });
            if cursor == 0 || seen >= self.count {
                break;
            }
        }
        cursor
    }
}
