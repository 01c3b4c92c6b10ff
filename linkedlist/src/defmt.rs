use defmt::{Format, Formatter};
use redlet_base::format_list;

use crate::LinkedList;

impl<T: Format> Format for LinkedList<T> {
    fn format(&self, f: Formatter<'_>) {
        format_list(f, self.iter());
    }
}
