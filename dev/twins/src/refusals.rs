//! Writes that fit their budget to the byte, while the allocator refuses some of their requests.

use alloc::vec::Vec;
use core::iter;
use core::ops::Range;

use fastrand::Rng;
use redlet_keyspace::{Classic, Embedded, Keyspace, Modern, Profile};

use crate::profile::{Drifting, change_limits};
use crate::write::Write;

/// Runs a job while the requests with these numbers are refused, and returns how many it made.
pub type Refusing = fn(Range<usize>, &mut dyn FnMut()) -> usize;

/// Makes `steps` random writes, each with each of its requests refused in turn, and panics if one
/// passes its budget. Returns how many succeeded in spite of a refusal.
///
/// The limits are global, so only one round may run at a time.
pub fn round_with_refusals(rng: &mut Rng, steps: usize, refusing: Refusing) -> usize {
    change_limits(rng);
    let writes = iter::repeat_with(|| Write::random(rng, 15)).filter(Write::is_on_list_or_set);
    let writes = Vec::from_iter(writes.take(steps));
    match rng.u8(..3) {
        0 => check_each::<Drifting<Embedded>>(&writes, refusing),
        1 => check_each::<Drifting<Modern>>(&writes, refusing),
        _ => check_each::<Drifting<Classic>>(&writes, refusing),
    }
}

fn check_each<P: Profile>(writes: &[Write], refusing: Refusing) -> usize {
    let (mut twin, mut successes) = (Keyspace::<P>::default(), 0);
    for (step, write) in writes.iter().enumerate() {
        let before = twin.heap_bytes();
        let (expected, budget) = (write.apply(&mut twin), twin.heap_bytes().max(before));
        // Each request is refused alone, and with all that follow it.
        for refused in (0..).flat_map(|first| [first..first + 1, first..usize::MAX]) {
            // A copy would have less spare capacity, so the keyspace is built again.
            let (mut held, mut answer) = (Keyspace::<P>::default(), expected);
            writes[..step].iter().for_each(|write| _ = write.apply(&mut held));
            held.set_budget(Some(budget));
            if refusing(refused.clone(), &mut || answer = write.apply(&mut held)) <= refused.start {
                break;
            }
            assert!(held.heap_bytes() <= budget, "{write:?} passed the budget");
            assert!(answer.is_err() || (answer == expected && held == twin), "{write:?}");
            successes += usize::from(answer.is_ok());
        }
    }
    successes
}
