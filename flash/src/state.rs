//! What a store remembers between calls.

use core::ops::Range;

use redlet_keyspace::{Journal, Keyspace, Profile};

use crate::commit::{Records, Selection};
use crate::error::Fault;
use crate::format::{Bank, Crc, Geometry, Header, Votes};
use crate::kinds::Kinds;
use crate::port::{Port, Request};
use crate::survey::Survey;
use crate::{Clock, Options};

/// How much of the flash is taken, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Usage {
    /// What an image of the keyspace would take now.
    pub image: u32,
    /// What the last image and the commits since have taken.
    pub log: u32,
    /// The most that either can be, which is a little under half the region.
    pub capacity: u32,
}

/// A bank that is being written, and how far that has got.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Log {
    pub(crate) bank: Bank,
    pub(crate) generation: u32,
    pub(crate) position: u32,
    /// The end of the pages that are known to have been erased.
    pub(crate) erased: u32,
    /// The checksum of the header and of every frame since.
    pub(crate) crc: Crc,
}

impl Log {
    /// A bank of which nothing has been erased or written.
    #[inline(never)]
    pub(crate) fn new(geometry: &Geometry, bank: Bank, generation: u32) -> Self {
        let (start, (_, crc)) = (geometry.start(bank), Header::encode(geometry, bank, generation));
        Self { bank, generation, position: start, erased: start, crc }
    }

    pub(crate) fn free_bytes(&self, geometry: &Geometry) -> u32 {
        geometry.end(self.bank) - self.position
    }

    /// Erases the next page, unless the one that holds `offset` has been, or the whole bank.
    #[inline(never)]
    pub(crate) fn erase_through(&mut self, offset: u32, geometry: &Geometry) -> Option<Request> {
        let page = self.erased;
        (page <= offset && page < geometry.end(self.bank)).then(|| {
            self.erased += geometry.page.get();
            Request::Erase(page)
        })
    }
}

/// The next image, which is built a little at each commit.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Spare {
    pub(crate) log: Log,
    /// Where the scan of the keys has got to.
    pub(crate) cursor: u64,
}

#[derive(Debug)]
pub(crate) struct State {
    pub(crate) geometry: Geometry,
    pub(crate) journal_bytes: usize,
    erases_to_zero: bool,
    pub(crate) clock: Clock,
    pub(crate) is_mounted: bool,
    /// The bank that holds the keyspace. A blank region has none.
    pub(crate) live: Option<Log>,
    pub(crate) tail: Tail,
    /// A job takes these two while it works on them. If it fails, they start again from nothing.
    pub(crate) votes: Option<[Votes; 2]>,
    pub(crate) spare: Option<Spare>,
    /// The tag of the journal whose changes start from what is on flash.
    pub(crate) tag: u64,
    /// What to add to the keyspace's times to get the log's, as of when the journal was cleared.
    pub(crate) clock_offset: i64,
    pub(crate) context: Context,
}

/// What follows the last commit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tail {
    /// Erased flash.
    Erased,
    /// Flash that read as erased at mount. A write may have been cut there that left no trace.
    Unproven,
    /// Anything, so the next commit must be an image in the other bank.
    Unusable,
}

/// What the live bank's last commits leave for the next. Each new bank starts with none.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Context {
    pub(crate) selection: Selection,
    pub(crate) time: Option<u64>,
    /// About the size of the largest recent commit.
    pub(crate) commit_bytes: u32,
    /// The size of the image, once the bank is full enough for that to be measured.
    pub(crate) image_bytes: Option<u32>,
}

impl State {
    #[inline]
    pub(crate) fn new<K>(
        region: Range<u32>,
        sizes: [usize; 3],
        capacity: usize,
        options: &Options<K>,
    ) -> Result<Self, Fault> {
        Ok(Self {
            geometry: Geometry::new(region, sizes, capacity)?,
            journal_bytes: options.journal_bytes,
            erases_to_zero: options.erases_to_zero,
            clock: options.clock,
            is_mounted: false,
            live: None,
            tail: Tail::Unusable,
            votes: None,
            spare: None,
            tag: 0,
            clock_offset: 0,
            context: Context::default(),
        })
    }

    pub(crate) fn port(&self) -> Port {
        Port::new(self.geometry, self.erases_to_zero)
    }

    /// Forgets all that was known of the flash.
    pub(crate) fn unmount(&mut self) {
        (self.is_mounted, self.live, self.tail) = (false, None, Tail::Unusable);
        (self.votes, self.spare, self.context) = (None, None, Context::default());
        (self.tag, self.clock_offset) = (0, 0);
    }

    /// Takes the live bank and the votes from `survey`. Where the log ends is not yet known.
    pub(crate) fn adopt(&mut self, survey: &Survey) {
        self.live =
            survey.live().map(|(bank, generation)| Log::new(&self.geometry, bank, generation));
        self.votes = Some(survey.open_votes(self.live.is_some()));
    }

    /// The other bank, with nothing done to it yet.
    #[inline(never)]
    pub(crate) fn fresh_spare(&self) -> Spare {
        let (bank, last) =
            self.live.map_or((Bank::First, 0), |live| (live.bank.other(), live.generation));
        Spare { log: Log::new(&self.geometry, bank, last.wrapping_add(1)), cursor: 0 }
    }

    /// Ends a commit that has carried out `plan`. `None` means that it is worth planning again.
    pub(crate) fn conclude<P: Profile>(
        &mut self,
        plan: Result<bool, Fault>,
        keys: &mut Keyspace<P>,
    ) -> Option<Result<(), Fault>> {
        match plan {
            Ok(true) => self.agree_with(keys),
            // Keys that have expired cannot be seen, so the caller could not delete them.
            Err(Fault::Full { .. }) if keys.sweep(usize::MAX) > 0 => return None,
            _ => {}
        }
        Some(plan.map(drop))
    }

    /// Records that `keys` is what the flash holds.
    pub(crate) fn agree_with<P: Profile>(&mut self, keys: &mut Keyspace<P>) {
        // Two stores have the same tag only if they hold the same, so a keyspace that was swapped,
        // or committed elsewhere in between, is never taken for the one that was here.
        let crc = |log: Option<Log>| log.map_or(0, |log| log.crc.0);
        let crc = crc(self.live) ^ crc(self.spare.map(|spare| spare.log));
        self.tag = u64::from(self.live.map_or(1, |live| live.position)) << 32 | u64::from(crc);
        // With no memory for a journal, each commit is an image until there is some.
        if keys.journal().is_some() || keys.start_journal(self.journal_bytes).is_ok() {
            keys.clear_journal(self.tag);
        }
    }

    /// The journal of `keys` and the offset of its clock, if that is all that differs from flash.
    #[inline(never)]
    pub(crate) fn changes_of<'a, P: Profile>(
        &self,
        keys: &'a Keyspace<P>,
    ) -> Option<(&'a Journal, i64)> {
        let journal = keys.journal().filter(|journal| journal.is_complete())?;
        let offset = self.clock_offset.checked_sub(journal.clock_shift())?;
        let can_offset = match self.clock {
            Clock::Absolute => offset == 0,
            Clock::Restarts => keys.time().checked_add_signed(offset).is_some(),
        };
        (self.tag != 0 && journal.tag() == self.tag && can_offset).then_some((journal, offset))
    }

    pub(crate) fn is_committed<P: Profile>(&self, keys: &Keyspace<P>) -> bool {
        self.changes_of(keys).is_some_and(|(journal, _)| journal.is_empty())
    }

    pub(crate) fn usage<P: Profile, K: Kinds>(&self, keys: &Keyspace<P>) -> Result<Usage, Fault> {
        let offset = self.changes_of(keys).map_or(0, |(_, offset)| offset);
        Ok(Usage {
            image: Records::<P, K>::image(keys, offset).measure(&self.geometry)?,
            log: self
                .live
                .map_or(0, |live| live.position.saturating_sub(self.geometry.log_start(live.bank))),
            capacity: self.geometry.capacity(),
        })
    }
}
