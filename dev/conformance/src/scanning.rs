//! What the `SCAN` family guarantees while a table grows and shrinks.
//!
//! A member that is there from the first call to the last is returned, one that is not there at a
//! call is not, and the scan ends.

use std::collections::BTreeSet;

use anyhow::{Context, Result, bail, ensure};
use redlet_testkit::Rng;

use crate::collection::Collection;
use crate::reply::{page, strings};
use crate::sample::Database;
use crate::{Profile, word};

/// The sizes that a table goes through, in turn, during one scan.
const COURSES: [&[usize]; 4] =
    [&[600, 2500], &[2500, 60], &[700, 2000, 80, 1200], &[900, 100, 1500, 70]];

/// Members below this number are never removed.
const RESIDENTS: i64 = 50;

const CHANGES_PER_CALL: usize = 120;
const MAX_CALLS: usize = 20_000;

/// Scans every kind of table of `profile` through every course.
pub fn check(profile: Profile) -> Result<()> {
    for collection in Collection::ALL {
        for (seed, course) in (0..).zip(COURSES) {
            scan(profile, collection, course, &mut Rng::with_seed(seed)).with_context(|| {
                format!("scanning a {collection:?} through the sizes {course:?}")
            })?;
        }
    }
    Ok(())
}

fn scan(profile: Profile, collection: Collection, course: &[usize], rng: &mut Rng) -> Result<()> {
    let mut next = course[0] as i64;
    let mut redlet = collection.filled(profile, next)?;
    let mut visitors: Vec<_> = (RESIDENTS..next).collect();
    let mut present: BTreeSet<_> = (0..next).collect();
    let (mut unseen, mut cursor, mut goals) = (present.clone(), word(0), &course[1..]);

    for _ in 0..MAX_CALLS {
        let reply =
            redlet.run(&collection.scan().and([cursor, word("COUNT"), word(rng.u8(1..6))]))?;
        let (following, items) = page(&reply).context("the reply is no page")?;
        for n in
            collection.numbers(&strings(items.clone())?, collection.with_numbers().is_some())?
        {
            ensure!(present.contains(&n), "it returned member {n}, which is not there");
            unseen.remove(&n);
        }
        if following == b"0" {
            ensure!(unseen.is_empty(), "it missed the members {unseen:?}");
            ensure!(goals.is_empty(), "it ended before the table had been through its sizes");
            return Ok(());
        }
        cursor = following.to_vec();

        for _ in 0..CHANGES_PER_CALL {
            match goals {
                [] => break,
                [goal, later @ ..] if *goal == present.len() => goals = later,
                [goal, ..] if *goal > present.len() => {
                    redlet.run(&collection.add(next))?;
                    present.insert(next);
                    visitors.push(next);
                    next += 1;
                }
                _ => {
                    let n = visitors.swap_remove(rng.u32(..visitors.len() as u32) as usize);
                    redlet.run(&collection.remove(n))?;
                    present.remove(&n);
                    unseen.remove(&n);
                }
            }
        }
    }
    bail!("it had not ended after {MAX_CALLS} calls")
}
