use defmt::{Format, Formatter, write};
use redlet_base::Value;

use crate::SkipList;

impl<S> Format for SkipList<S> {
    fn format(&self, f: Formatter<'_>) {
        write!(f, "{{");
        for (rank, (member, score)) in self.iter().enumerate() {
            let separator = if rank == 0 { "" } else { ", " };
            write!(f, "{=str}{}: {=f64}", separator, Value::Bytes(member), score);
        }
        write!(f, "}}");
    }
}
