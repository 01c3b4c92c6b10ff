//! All five types of `object`.

#![no_std]
#![no_main]

use bench_flash::{firmware, types, with};
use redlet_object::{Hash, List, Set, SortedSet, Str};

firmware!(|input| {
    with(Str::new(), |string| types::string(string, input))
        && with(List::new(), |list| types::list(list, input))
        && with(Hash::new(), |hash| types::hash(hash, input))
        && with(Set::new(), |set| types::set(set, input))
        && with(SortedSet::new(), |set| types::sorted_set(set, input))
});
