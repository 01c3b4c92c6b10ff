//! The cells, and what each operation does to them.

use std::ops::Range;

use fastrand::Rng;

use crate::Failed;
use crate::tear::{Bit, Tear};

/// What has been done to a flash, failed operations included.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Counts {
    /// Bytes written.
    pub programmed: u64,
    /// Pages erased.
    pub erases: u64,
    /// Bytes read.
    pub read: u64,
}

/// An operation that is about to start.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Operation {
    /// A read of these bytes.
    Read(Range<usize>),
    /// A write to these bytes.
    Write(Range<usize>),
    /// An erase of these bytes.
    Erase(Range<usize>),
}

/// How an operation fails. A write or an erase is torn either way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    /// It returns an error, and the next may succeed.
    Error,
    /// It and every other return an error until the power is back.
    PowerCut,
    /// Its future never finishes, and has to be dropped. A blocking call returns an error.
    Hang,
}

type Saboteur = Box<dyn FnMut(&Operation) -> Option<Failure>>;

/// The state of a simulated flash.
pub struct Chip {
    /// What each byte holds. A weak bit is a one here.
    pub bytes: Vec<u8>,
    /// Whether operations are carried out. A power cut clears it.
    pub has_power: bool,
    /// Whether reading a word that was torn may fail, as on flash with ECC.
    pub has_ecc: bool,
    /// Whether a word may be written again, as `MultiwriteNorFlash` allows.
    pub allows_rewrites: bool,
    /// Draws the tears and the weak bits.
    pub rng: Rng,
    pub(crate) counts: Counts,
    /// The weak bits of each byte.
    weak: Vec<u8>,
    words: Vec<Word>,
    word_bytes: usize,
    saboteur: Option<Saboteur>,
}

#[derive(Clone, Copy, PartialEq)]
enum Word {
    Erased,
    Written,
    /// A write or an erase of it was cut.
    Torn,
}

impl Chip {
    pub(crate) fn new(bytes: Vec<u8>, word_bytes: usize) -> Self {
        let is_erased = |word: &[u8]| word.iter().all(|&byte| byte == u8::MAX);
        let state = |word| if is_erased(word) { Word::Erased } else { Word::Written };
        Self {
            weak: vec![0; bytes.len()],
            words: bytes.chunks(word_bytes).map(state).collect(),
            bytes,
            has_power: true,
            has_ecc: false,
            allows_rewrites: false,
            rng: Rng::with_seed(0),
            counts: Counts::default(),
            word_bytes,
            saboteur: None,
        }
    }

    /// Asks `saboteur` about each operation from now on.
    pub fn sabotage(&mut self, saboteur: impl FnMut(&Operation) -> Option<Failure> + 'static) {
        self.saboteur = Some(Box::new(saboteur));
    }

    /// Lets so many operations succeed, and has the next one fail.
    pub fn fail_after(&mut self, operations: usize, failure: Failure) {
        let mut numbers = 0..;
        self.sabotage(move |_| (numbers.next() == Some(operations)).then_some(failure));
    }

    /// Makes these bits of the byte at `offset` weak.
    pub fn weaken(&mut self, offset: usize, bits: u8) {
        self.bytes[offset] |= bits;
        self.weak[offset] |= bits;
        self.words[offset / self.word_bytes] = Word::Torn;
    }

    /// Restores the power, and has nothing more fail.
    pub fn repair(&mut self) {
        (self.has_power, self.saboteur) = (true, None);
    }

    pub(crate) fn read(&mut self, offset: usize, into: &mut [u8]) -> Result<(), Failed> {
        let range = offset..offset + into.len();
        self.counts.read += into.len() as u64;
        // What a failed read leaves in the buffer is undefined.
        into.fill(0xa5);
        if let Some(failure) = self.start(&Operation::Read(range.clone()))? {
            return Err(Failed(failure));
        }
        into.copy_from_slice(&self.bytes[range.clone()]);
        for word in self.words_in(&range) {
            if self.words[word] != Word::Torn {
                continue;
            }
            let mut seen = u8::MAX;
            for index in self.bytes_of(word) {
                let drawn = self.weak[index] & self.rng.u8(..);
                seen &= self.bytes[index] & !drawn;
                if range.contains(&index) {
                    into[index - offset] &= !drawn;
                }
            }
            if self.has_ecc && seen != u8::MAX && self.rng.u8(..8) != 0 {
                return Err(Failed(Failure::Error));
            }
        }
        Ok(())
    }

    /// # Panics
    ///
    /// If a word is written twice, unless it is zeros over a torn word that may read as erased.
    pub(crate) fn write(&mut self, offset: usize, data: &[u8]) -> Result<(), Failed> {
        let range = offset..offset + data.len();
        let failure = self.start(&Operation::Write(range.clone()))?;
        self.counts.programmed += data.len() as u64;
        for (word, new) in self.words_in(&range).zip(data.chunks(self.word_bytes)) {
            let may_look_erased = self.bytes[self.bytes_of(word)].iter().all(|&old| old == u8::MAX);
            let is_allowed = match self.words[word] {
                Word::Erased => true,
                Word::Written => self.allows_rewrites,
                Word::Torn => may_look_erased && new.iter().all(|&byte| byte == 0),
            };
            assert!(is_allowed, "the word at {:#x} is not erased", word * self.word_bytes);
        }
        let Some(failure) = failure else {
            for (index, new) in range.clone().zip(data) {
                self.bytes[index] &= new;
                self.weak[index] &= new;
            }
            let words = self.words_in(&range);
            self.words[words].fill(Word::Written);
            return Ok(());
        };
        self.tear(range, false, |chip, index| chip.bytes[index] & !data[index - offset]);
        Err(Failed(failure))
    }

    pub(crate) fn erase(&mut self, page: Range<usize>) -> Result<(), Failed> {
        let failure = self.start(&Operation::Erase(page.clone()))?;
        self.counts.erases += 1;
        let words = self.words_in(&page);
        let Some(failure) = failure else {
            self.bytes[page.clone()].fill(u8::MAX);
            self.weak[page].fill(0);
            self.words[words].fill(Word::Erased);
            return Ok(());
        };
        if self.rng.u8(..8) == 0 {
            // Some parts program a page before they erase it, so a cut may leave anything.
            self.rng.fill(&mut self.bytes[page.clone()]);
            self.weak[page.clone()].fill(0);
        }
        self.tear(page, true, |chip, index| !chip.bytes[index] | chip.weak[index]);
        Err(Failed(failure))
    }

    /// Moves some of the bits that `moving` gives for each byte of `range` towards `target`.
    fn tear(&mut self, range: Range<usize>, target: bool, moving: impl Fn(&Self, usize) -> u8) {
        let tear = Tear::random(&mut self.rng, range.len());
        for index in range.clone() {
            let moving = moving(self, index);
            for bit in (0..8).map(|bit| 1 << bit).filter(|bit| moving & bit != 0) {
                let (is_one, is_weak) = match tear.bit(&mut self.rng, index - range.start) {
                    Bit::Undone => continue,
                    Bit::Weak => (true, true),
                    Bit::Done => (target, false),
                };
                self.bytes[index] = self.bytes[index] & !bit | if is_one { bit } else { 0 };
                self.weak[index] = self.weak[index] & !bit | if is_weak { bit } else { 0 };
            }
        }
        let words = self.words_in(&range);
        self.words[words].fill(Word::Torn);
    }

    /// Fails if there is no power, and otherwise says how `operation` is to fail.
    fn start(&mut self, operation: &Operation) -> Result<Option<Failure>, Failed> {
        if !self.has_power {
            return Err(Failed(Failure::PowerCut));
        }
        let failure = self.saboteur.as_mut().and_then(|saboteur| saboteur(operation));
        self.has_power = failure != Some(Failure::PowerCut);
        Ok(failure)
    }

    fn words_in(&self, range: &Range<usize>) -> Range<usize> {
        range.start / self.word_bytes..range.end.div_ceil(self.word_bytes)
    }

    fn bytes_of(&self, word: usize) -> Range<usize> {
        word * self.word_bytes..(word + 1) * self.word_bytes
    }
}

impl std::fmt::Debug for Chip {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Chip").field("counts", &self.counts).finish_non_exhaustive()
    }
}
