//! Cutting a failing list of commands down to what the failure needs.

use std::ops::Range;

use anyhow::Result;

use crate::Command;

/// Bounds the work, counted in words played, for an episode with very long commands.
const BUDGET: usize = 5_000_000;

/// Removes commands, and then arguments, for as long as what is left `fails`.
pub fn shrink(
    mut commands: Vec<Command>,
    fails: &mut dyn FnMut(&[Command]) -> Result<bool>,
) -> Result<Vec<Command>> {
    let (words, mut work) =
        (|commands: &[Command]| commands.iter().map(|it| it.len()).sum::<usize>(), 0);
    let mut fails = |commands: &[Command]| {
        work += words(commands);
        Ok(work < BUDGET && fails(commands)?)
    };
    loop {
        let before = words(&commands);
        commands = cut(commands, 0, &mut fails)?;
        for at in 0..commands.len() {
            // The name and the key stay.
            commands[at].0 = cut(commands[at].0.clone(), 2, &mut |fewer| {
                let mut trial = commands.clone();
                trial[at].0 = fewer.to_vec();
                // Any other argument that moved up could turn into a time or a size.
                Ok(is_variadic(&trial[at]) && fails(&trial)?)
            })?;
        }
        if words(&commands) == before {
            return Ok(commands);
        }
    }
}

fn is_variadic(command: &Command) -> bool {
    let names = ["LPUSH", "RPUSH", "HSET", "HMSET", "HDEL", "SADD", "SREM", "ZADD", "ZREM"];
    names.contains(&command.keyword(0).as_str())
}

/// Tries removing runs of `items`, from long runs to short ones. The first `kept` always stay.
fn cut<T: Clone>(
    mut items: Vec<T>,
    kept: usize,
    fails: &mut dyn FnMut(&[T]) -> Result<bool>,
) -> Result<Vec<T>> {
    let without =
        |items: &[T], run: Range<usize>| [&items[..run.start], &items[run.end..]].concat();
    let mut width = items.len().next_power_of_two();
    while width > 1 {
        width /= 2;
        let mut end = items.len();
        while end >= kept + width {
            let fewer = without(&items, end - width..end);
            if fails(&fewer)? {
                items = fewer;
            }
            end -= width;
        }
    }
    Ok(items)
}
