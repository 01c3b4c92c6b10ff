//! The last message on each topic: a map of long keys, or of long values.

use core::ops::RangeInclusive;

use redlet_object::Value;

use super::Trial;
use super::data::{Text, joined, pick, scramble, text, word};

pub trait Topics {
    fn set(&mut self, topic: &[u8], message: &[u8]);
    fn get(&mut self, topic: &[u8]) -> Option<Value<'_>>;
}

pub struct Shape {
    workload: &'static str,
    len: usize,
    topic: fn(usize) -> Text,
    message_lengths: RangeInclusive<usize>,
}

/// Only the middle tells one of these topics from another.
pub const ALIKE: Shape = Shape {
    workload: "topics-20",
    len: 20,
    topic: |index| text(format_args!("home/radio/node-{:08x}/status", scramble(index))),
    message_lengths: 2..=8,
};

pub const MANY: Shape = Shape {
    workload: "topics-300",
    len: 300,
    topic: |index| {
        let (machine, leaf) = (index / 3, ["mode", "pressure", "limits/upper_alarm"][index % 3]);
        let end = text(format_args!("{machine}/{leaf}"));
        joined(&[b"works/north/hall-2/cell-", &word(machine, 2..=20), &end])
    },
    message_lengths: 2..=24,
};

pub const BLOBS: Shape = Shape {
    workload: "blobs-100",
    len: 100,
    topic: |index| text(format_args!("page:{index}")),
    message_lengths: 100..=300,
};

const MOST_TOPICS: usize = 300;

pub fn measure<C: Topics + Default>(contender: &str, shapes: &[Shape]) {
    for shape in shapes {
        Trial::run((shape.workload, contender), C::default, |trial, topics| {
            script(trial, topics, shape);
        });
    }
}

#[inline(never)]
fn script(trial: &mut Trial<'_>, topics: &mut dyn Topics, shape: &Shape) {
    let message = |turn| word(turn, shape.message_lengths.clone());
    let mut last_turns = [0; MOST_TOPICS];
    for turn in 0..4 * shape.len {
        let is_new = turn < shape.len;
        let index = if is_new { turn } else { pick(!turn, 0..=shape.len - 1) };
        let (topic, message) = ((shape.topic)(index), message(turn));
        trial.time(if is_new { "add" } else { "update" }, || topics.set(&topic, &message));
        last_turns[index] = turn;
        if is_new {
            trial.weigh();
        }
    }
    for (index, &turn) in last_turns[..shape.len].iter().enumerate() {
        let (present, absent) = ((shape.topic)(index), (shape.topic)(shape.len + index));
        assert_eq!(trial.time("get", || topics.get(&present)), Some(Value::Bytes(&message(turn))));
        assert_eq!(trial.time("absent", || topics.get(&absent)), None);
    }
}
