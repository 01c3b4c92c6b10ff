use defmt::{Formatter, write};

use super::{Format, Packed, PackedView};
use crate::Storage;

impl<F: Format> defmt::Format for PackedView<'_, F> {
    fn format(&self, f: Formatter<'_>) {
        write!(f, "[");
        for (index, value) in self.iter().enumerate() {
            if index > 0 {
                write!(f, ", ");
            }
            write!(f, "{}", value);
        }
        write!(f, "]");
    }
}

impl<F: Format, S: Storage> defmt::Format for Packed<F, S> {
    fn format(&self, f: Formatter<'_>) {
        self.view().format(f);
    }
}
