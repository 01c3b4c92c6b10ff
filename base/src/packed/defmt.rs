use defmt::Formatter;

use super::{Format, Packed, PackedView};
use crate::{Storage, format_list};

impl<F: Format> defmt::Format for PackedView<'_, F> {
    fn format(&self, f: Formatter<'_>) {
        format_list(f, self.iter());
    }
}

impl<F: Format, S: Storage> defmt::Format for Packed<F, S> {
    fn format(&self, f: Formatter<'_>) {
        self.view().format(f);
    }
}
