//! The rules and the fairness of the commands that pick at random.

use std::collections::BTreeSet;

use anyhow::{Context, Result, ensure};
use redlet_servers::Reply;

use crate::collection::Collection;
use crate::reply::strings;
use crate::sample::Database;
use crate::{Command, Profile, Redlet, command, word};

/// Packed under every profile, and under none.
const SIZES: [i64; 2] = [12, 520];

/// How many members each way of picking draws in all.
const DRAWS: usize = 10_000;

/// Checks every such command on every encoding of `profile`.
pub fn check(profile: Profile) -> Result<()> {
    for (collection, size) in
        Collection::ALL.into_iter().flat_map(|it| SIZES.map(|size| (it, size)))
    {
        let mut urn = Urn { redlet: collection.filled(profile, size)?, collection, size };
        let mut ways = vec![(collection.pick(), None)];
        if collection != Collection::Keys {
            // Servers pick a few, most and all members each in a way of its own.
            let counts = [3, size * 3 / 4, size + 5, -3, -size * 2];
            ways.extend(counts.map(|count| (collection.pick(), Some(count))));
        }
        if matches!(collection, Collection::Set | Collection::IntegerSet) {
            ways.extend(
                [None, Some(3), Some(size * 3 / 4)].map(|count| (command!["SPOP", "k"], count)),
            );
        }
        for (command, count) in ways {
            let checked = urn.check(&command, count);
            checked.with_context(|| {
                format!("{command} with the count {count:?}, on {size} in a {collection:?}")
            })?;
        }
    }
    Ok(())
}

struct Urn {
    redlet: Redlet,
    collection: Collection,
    size: i64,
}

impl Urn {
    fn check(&mut self, command: &Command, count: Option<i64>) -> Result<()> {
        let (mut times, mut draws) = (vec![0.0; self.size as usize], 0);
        let mut rounds = 0;
        while draws < DRAWS {
            let option =
                self.collection.with_numbers().filter(|_| count.is_some() && rounds % 2 == 1);
            for n in self.draw(command, count, option)? {
                times[n as usize] += 1.0;
                draws += 1;
            }
            rounds += 1;
        }
        // Picks that must differ vary less, by the share of the members that each call takes.
        let distinct = count.filter(|&count| count > 0).map_or(1, |count| count.min(self.size));
        let (freedom, mean) = ((self.size - 1) as f64, draws as f64 / self.size as f64);
        let variance = mean * (self.size - distinct) as f64 / freedom;
        let squares: f64 = times.iter().map(|time| (time - mean) * (time - mean)).sum();
        // Five standard deviations above the mean of the chi-squared distribution.
        let bound = variance * (freedom + 5.0 * (2.0 * freedom).sqrt());
        ensure!(squares <= bound, "the picks are unfair: {times:?}");
        Ok(())
    }

    /// The numbers of the members that one call picks. Any that it pops are put back.
    fn draw(
        &mut self,
        command: &Command,
        count: Option<i64>,
        option: Option<&str>,
    ) -> Result<Vec<i64>> {
        let reply = self.redlet.run(&command.clone().and(count.map(word)).and(option.map(word)))?;
        let items = if count.is_some() { strings(reply)? } else { vec![reply.into_bytes()?] };
        let picks = self.collection.numbers(&items, option.is_some())?;
        let wanted = count.map_or(1, |count| count.min(self.size).abs());
        ensure!(picks.len() as i64 == wanted, "it gave {} members", picks.len());
        ensure!(picks.iter().all(|n| (0..self.size).contains(n)), "it gave a stranger: {picks:?}");
        let is_distinct = picks.iter().collect::<BTreeSet<_>>().len() == picks.len();
        ensure!(is_distinct || count < Some(0), "it gave a member twice: {picks:?}");
        if command[0] == b"SPOP" {
            let left = self.redlet.run(&command!["SCARD", "k"])?;
            let added = self.redlet.run(&command!["SADD", "k"].and(items))?;
            let expected = [self.size - wanted, wanted].map(Reply::Integer);
            ensure!([left, added] == expected, "it did not remove just what it gave");
        }
        Ok(picks)
    }
}
