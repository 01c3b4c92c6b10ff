use defmt::{Format, Formatter, write};
use redlet_base::Storage;

use crate::{Intset, IntsetView};

impl Format for IntsetView<'_> {
    fn format(&self, f: Formatter<'_>) {
        let mut members = self.iter();
        write!(f, "{{");
        if let Some(first) = members.next() {
            write!(f, "{=i64}", first);
        }
        members.for_each(|member| write!(f, ", {=i64}", member));
        write!(f, "}}");
    }
}

impl<S: Storage> Format for Intset<S> {
    fn format(&self, f: Formatter<'_>) {
        self.view().format(f);
    }
}
