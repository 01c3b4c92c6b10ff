use defmt::{Format, Formatter, write};
use redlet_base::{format_list, format_map, format_set};

use crate::object::Repr;
use crate::{Encoding, Hash, List, Object, Profile, ScoreText, Set, Shared, SortedSet, Str};

impl Format for Encoding {
    fn format(&self, f: Formatter<'_>) {
        write!(f, "{=str}", self.name());
    }
}

impl Format for ScoreText {
    fn format(&self, f: Formatter<'_>) {
        write!(f, "{=str}", self);
    }
}

impl<P: Profile> Format for Str<P> {
    fn format(&self, f: Formatter<'_>) {
        self.get().format(f);
    }
}

macro_rules! collections {
    ($($name:ident: $format:ident),*) => {$(
        impl<P: Profile> Format for $name<P> {
            fn format(&self, f: Formatter<'_>) {
                $format(f, self.iter());
            }
        }
    )*};
}

collections!(List: format_list, Hash: format_map, Set: format_set, SortedSet: format_map);

impl<P: Profile> Format for Object<P> {
    fn format(&self, f: Formatter<'_>) {
        for_any!(&self.0, |_, value| write!(f, "{}({})", self.kind(), value));
    }
}

impl<P: Profile> Format for Shared<P> {
    fn format(&self, f: Formatter<'_>) {
        Object::format(self, f);
    }
}
