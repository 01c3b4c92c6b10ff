//! `ZUNION`, `ZINTER`, `ZDIFF` and their variants.

use redlet_keyspace::{
    Aggregate, Error, Keyspace, Object, Operand, Profile, SortedSet, parse_float,
};

use super::send_entries;
use crate::Arguments;
use crate::call::{Call, saturate};
use crate::commands::set::Operation;
use crate::failure::{Failure, Outcome, SYNTAX, ensure};

const AGGREGATES: &[(&str, Aggregate)] =
    &[("sum", Aggregate::Sum), ("min", Aggregate::Min), ("max", Aggregate::Max)];

pub(super) fn send<P: Profile>(call: &mut Call<'_, P>, operation: Operation) -> Outcome {
    let (combined, with_scores) = combine(call, operation, true)?;
    send_entries::<P>(&mut call.reply, combined.iter(), with_scores);
    Ok(())
}

pub(super) fn store<P: Profile>(call: &mut Call<'_, P>, operation: Operation) -> Outcome {
    let (destination, (combined, _)) = (call.args.word(), combine(call, operation, false)?);
    call.store(destination, combined.into())
}

pub(super) fn count_common<P: Profile>(call: &mut Call<'_, P>) -> Outcome {
    let (names, limit) = (read_keys(call)?, call.args.cardinality_limit()?);
    let empty = SortedSet::default();
    call.reply
        .count(SortedSet::common(operands(call.keys, names, None, &empty)).take(limit).count());
    Ok(())
}

/// The result, and whether its scores are asked for.
fn combine<P: Profile>(
    call: &mut Call<'_, P>,
    operation: Operation,
    may_score: bool,
) -> Outcome<(SortedSet<P>, bool)> {
    let (names, args) = (read_keys(call)?, &mut call.args);
    let (mut weights, mut aggregate, mut with_scores) = (None, Aggregate::Sum, false);
    let may_weigh = operation != Operation::Difference;
    while let Some(option) = args.option() {
        match &*option {
            b"weights" if may_weigh => {
                let given = args.split_off(names.len()).ok_or(SYNTAX)?;
                let are_floats = given.clone().all(|weight| parse_float(weight).is_ok());
                ensure(are_floats, Failure::new("ERR weight value is not a float"))?;
                weights = Some(given);
            }
            b"aggregate" if may_weigh => aggregate = args.choice(AGGREGATES)?,
            b"withscores" if may_score => with_scores = true,
            _ => return Err(SYNTAX),
        }
    }
    let empty = SortedSet::default();
    let operands = operands(call.keys, names, weights, &empty);
    let combined = match operation {
        Operation::Union => SortedSet::union(operands, aggregate),
        Operation::Intersection => SortedSet::intersection(operands, aggregate),
        Operation::Difference => SortedSet::difference(operands),
    };
    Ok((combined?, with_scores))
}

/// Reads the number of keys and the keys, and checks their types.
fn read_keys<'a, P: Profile>(call: &mut Call<'a, P>) -> Outcome<Arguments<'a>> {
    let count = call.args.integer()?;
    ensure(count > 0, Failure::new("ERR at least 1 input key is needed for\0"))?;
    let names = call.args.split_off(saturate(count.unsigned_abs())).ok_or(SYNTAX)?;
    names.clone().try_for_each(|name| call.keys.get(name).map(operand).transpose().map(drop))?;
    Ok(names)
}

fn operand<P: Profile>(object: &Object<P>) -> Result<Operand<'_, P>, Error> {
    object.as_sorted_set().map(Operand::from).or_else(|_| object.as_set().map(Operand::from))
}

/// The value at each of `names` with its weight, and `empty` for a key that is absent.
fn operands<'a, P: Profile>(
    keys: &'a Keyspace<P>,
    names: Arguments<'a>,
    mut weights: Option<Arguments<'a>>,
    empty: &'a SortedSet<P>,
) -> impl Iterator<Item = Operand<'a, P>> + Clone {
    names.map(move |name| {
        let members = keys.peek(name).and_then(|object| operand(object).ok());
        let weight = weights.as_mut().and_then(|weights| parse_float(weights.word()).ok());
        (members.unwrap_or(empty.into()), weight.unwrap_or(1.0)).into()
    })
}
