use defmt::{Format, Formatter, write};

use crate::LinkedList;

impl<T: Format> Format for LinkedList<T> {
    fn format(&self, f: Formatter<'_>) {
        write!(f, "[");
        for (index, element) in self.iter().enumerate() {
            if index > 0 {
                write!(f, ", ");
            }
            write!(f, "{}", element);
        }
        write!(f, "]");
    }
}
