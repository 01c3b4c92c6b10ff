//! Messages that wait to be sent, in a queue that stays at one depth.

use super::Trial;
use super::data::word;

pub const LONGEST: usize = 40;

pub trait Queue {
    fn push(&mut self, message: &[u8]);
    /// Moves the oldest message to `buffer` with [`send`].
    fn pop(&mut self, buffer: &mut [u8; LONGEST]) -> Option<usize>;
}

/// The workload and its depth.
pub type Shape = (&'static str, usize);

pub const SHORT: Shape = ("queue-12", 12);
pub const LONG: Shape = ("queue-200", 200);

/// Copies `message` to `buffer`, and returns its length.
#[inline]
pub fn send(message: &[u8], buffer: &mut [u8; LONGEST]) -> usize {
    buffer[..message.len()].copy_from_slice(message);
    message.len()
}

pub fn measure<C: Queue + Default>(contender: &str, shapes: &[Shape]) {
    for &(workload, depth) in shapes {
        Trial::run((workload, contender), C::default, |trial, queue| script(trial, queue, depth));
    }
}

#[inline(never)]
fn script(trial: &mut Trial<'_>, queue: &mut dyn Queue, depth: usize) {
    let (message, mut buffer) = (|turn| word(turn, 12..=LONGEST), [0; LONGEST]);
    (0..depth).for_each(|turn| queue.push(&message(turn)));
    for turn in 0..600 {
        let newest = message(depth + turn);
        trial.time("add", || queue.push(&newest));
        trial.weigh();
        let len = trial.time("remove", || queue.pop(&mut buffer));
        assert_eq!(len.map(|len| &buffer[..len]), Some(&message(turn)[..]));
    }
}
