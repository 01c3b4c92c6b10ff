//! `ZADD` and `ZINCRBY`.

use redlet_keyspace::{Condition, Outcome as Change, Profile, parse_float};

use crate::Arguments;
use crate::call::Call;
use crate::failure::{Failure, Outcome, SYNTAX, ensure};

#[derive(Default)]
struct Flags {
    absent: bool,
    present: bool,
    greater: bool,
    less: bool,
    counts_updates: bool,
    increments: bool,
}

impl Flags {
    fn read(args: &mut Arguments<'_>) -> Self {
        let mut flags = Self::default();
        while let Some(option) = args.clone().option() {
            *match &*option {
                b"nx" => &mut flags.absent,
                b"xx" => &mut flags.present,
                b"gt" => &mut flags.greater,
                b"lt" => &mut flags.less,
                b"ch" => &mut flags.counts_updates,
                b"incr" => &mut flags.increments,
                _ => break,
            } = true;
            args.next();
        }
        flags
    }

    fn condition(&self) -> Outcome<Condition> {
        Ok(match (self.absent, self.present, self.greater, self.less) {
            (false, false, false, false) => Condition::Always,
            (true, false, false, false) => Condition::Absent,
            (false, true, false, false) => Condition::Present,
            (false, false, true, false) => Condition::Greater,
            (false, false, false, true) => Condition::Less,
            (false, true, true, false) => Condition::PresentAndGreater,
            (false, true, false, true) => Condition::PresentAndLess,
            (true, true, ..) => {
                let error = "ERR XX and NX options at the same time are not compatible";
                return Err(Failure::new(error));
            }
            _ => {
                let error = "ERR GT, LT, and/or NX options at the same time are not compatible";
                return Err(Failure::new(error));
            }
        })
    }
}

pub(super) fn add<P: Profile>(call: &mut Call<'_, P>, always_increments: bool) -> Outcome {
    let Call { args, reply, keys, .. } = call;
    let (key, flags) = (args.word(), Flags::read(args));
    let pairs = args.pairs().filter(|pairs| pairs.len() > 0).ok_or(SYNTAX)?;
    let (condition, count) = (flags.condition()?, pairs.len());
    let increments = always_increments || flags.increments;
    let error = "ERR INCR option supports a single increment-element pair";
    ensure(count == 1 || !increments, Failure::new(error))?;
    // A bad score must be found before any member is added.
    pairs.clone().try_for_each(|(score, _)| parse_float(score).map(drop))?;

    let (mut set, mut counted) = (keys.sorted_set_mut(key)?, 0);
    let mut entries = pairs.map(|(score, member)| (member, parse_float(score).unwrap_or_default()));
    if increments && let Some((member, by)) = entries.next() {
        reply.score::<P>(set.increment_if(member, by, condition)?);
        return Ok(());
    }
    let count = |change| {
        counted += usize::from(match change {
            Change::Added => true,
            Change::Updated => flags.counts_updates,
            Change::Unchanged => false,
        });
    };
    set.try_extend_if(entries, condition, count)?;
    reply.count(counted);
    Ok(())
}
