use defmt::{Format, Formatter};
use redlet_base::{Storage, format_set};

use crate::{Intset, IntsetView};

impl Format for IntsetView<'_> {
    fn format(&self, f: Formatter<'_>) {
        format_set(f, self.iter());
    }
}

impl<S: Storage> Format for Intset<S> {
    fn format(&self, f: Formatter<'_>) {
        self.view().format(f);
    }
}
