use defmt::{Format, Formatter};
use redlet_base::{Value, format_map};

use crate::{Score, SkipList, SkipMap};

impl<S> Format for SkipList<S> {
    fn format(&self, f: Formatter<'_>) {
        format_map(f, self.iter().map(|(member, score)| (Value::Bytes(member), score)));
    }
}

impl<N: Score + Format, V: Format, S> Format for SkipMap<N, V, S> {
    fn format(&self, f: Formatter<'_>) {
        format_map(f, self.as_pairs());
    }
}
