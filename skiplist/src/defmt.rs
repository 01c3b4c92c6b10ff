use defmt::{Format, Formatter};
use redlet_base::{Value, format_map};

use crate::SkipList;

impl<S> Format for SkipList<S> {
    fn format(&self, f: Formatter<'_>) {
        format_map(f, self.iter().map(|(member, score)| (Value::Bytes(member), score)));
    }
}
