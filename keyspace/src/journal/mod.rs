//! A record of what has changed, for whatever keeps a copy of the keyspace up to date.

// Without the feature the hooks still compile, and find that there is no journal.
#![cfg_attr(not(feature = "journal"), allow(dead_code, unreachable_pub))]

mod entries;
mod notes;
#[cfg(feature = "journal")]
mod stored;

use core::fmt;

pub use self::entries::Changes;
use self::entries::Entries;
pub(crate) use self::notes::{Notes, Recorder};

/// What has changed in a keyspace since [`clear_journal`](crate::Keyspace::clear_journal).
///
/// It says where to look, and holds no values: those are read from the keyspace. So a thousand
/// writes to one field take one entry, of 5 bytes and the names of the key and the field. Expiry
/// and eviction are changes like any other. A change may be named that turns out to be none.
///
/// Its buffer has a fixed size, and no write fails because of it. When it is full, a key's entries
/// become one for the whole key. If even that does not fit, the journal is no longer
/// [complete](Self::is_complete).
///
/// ```
/// # #[cfg(feature = "journal")] {
/// use redlet_keyspace::{Change, Keyspace};
///
/// let mut keys = Keyspace::new();
/// keys.hash_mut("boiler")?.insert("celsius", 61)?;
///
/// keys.start_journal(256)?;
/// keys.hash_mut("boiler")?.increment("celsius", 2)?;
/// keys.set("mode", "eco")?;
///
/// let changes = Vec::from_iter(keys.journal().unwrap().changes());
/// assert_eq!(changes, [(&b"boiler"[..], Change::Member(b"celsius")), (b"mode", Change::Whole)]);
/// # }
/// # Ok::<(), redlet_keyspace::Error>(())
/// ```
pub struct Journal {
    entries: Entries,
    tag: u64,
    clock_shift: i64,
    has_lost_track: bool,
    /// Whether a write is under way that will say what it changed. A panic leaves this set.
    is_describing: bool,
}

/// What has changed about one key. Only [`Whole`](Self::Whole) creates or removes one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Change<'a> {
    /// Anything may have: the key is new, replaced or gone. It has no other entry.
    Whole,
    /// Its deadline was set, moved or cleared.
    Deadline,
    /// This field of a hash, or member of a set or a sorted set, was added, changed or removed.
    Member(&'a [u8]),
    /// The ends of a list. At least one of its old elements remains.
    Ends {
        /// How many old elements are gone from the front, and from the back.
        popped: [usize; 2],
        /// How many elements are new at the front, and at the back.
        pushed: [usize; 2],
    },
    /// The element of a list that is now at this index was replaced, unless the list is no longer
    /// that long. It comes after the key's [`Ends`](Self::Ends).
    Element(usize),
}

impl Journal {
    /// Each change with its key. Those of one key are adjacent, and a copy should apply them as one,
    /// since its collection may be empty between two of them.
    pub fn changes(&self) -> Changes<'_> {
        self.entries.iter()
    }

    /// Whether [`changes`](Self::changes) has everything. If not, any key may have changed, as
    /// after [`Keyspace::clear`](crate::Keyspace::clear).
    pub const fn is_complete(&self) -> bool {
        !self.has_lost_track && !self.is_describing
    }

    /// Whether it is complete and has no change.
    pub const fn is_empty(&self) -> bool {
        self.is_complete() && self.entries.is_empty()
    }

    /// The milliseconds by which [`rebase_time`](crate::Keyspace::rebase_time) has moved every
    /// deadline. Those moves are not among the changes.
    pub const fn clock_shift(&self) -> i64 {
        self.clock_shift
    }

    /// What was given to [`clear_journal`](crate::Keyspace::clear_journal), or 0. By this a copy
    /// can tell that the changes start from the state that it holds.
    pub const fn tag(&self) -> u64 {
        self.tag
    }

    const fn new(entries: Entries) -> Self {
        Self { entries, tag: 0, clock_shift: 0, has_lost_track: false, is_describing: false }
    }

    fn clear(&mut self, tag: u64) {
        self.entries.clear();
        (self.tag, self.clock_shift) = (tag, 0);
        (self.has_lost_track, self.is_describing) = (false, false);
    }

    #[inline(never)]
    fn note(&mut self, key: &[u8], change: Change<'_>) {
        if !self.has_lost_track && !self.entries.add(key, change) {
            self.note_whole(key);
        }
    }

    /// This is apart from [`note`](Self::note) so that a keyspace of strings links nothing more.
    #[inline(never)]
    fn note_whole(&mut self, key: &[u8]) {
        self.has_lost_track = self.has_lost_track || !self.entries.add_whole(key);
    }
}

impl fmt::Debug for Journal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Journal")
            .field("is_complete", &self.is_complete())
            .field("changes", &self.changes())
            .finish_non_exhaustive()
    }
}
