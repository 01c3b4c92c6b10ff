//! The entries of a value: its elements, paired with each other or with the names of a template.

use redlet_base::{Defect, Value};

use super::elements::Elements;
use super::grammar::Rule;
use super::input::Input;
use super::string::Slot;
use super::templates::Templates;
use super::types::{Names, Type};
use super::{Fault, Result, require};

/// The templates may always take this much, since a small `max_len` is meant for one element.
const LEAST_TEMPLATE_LIMIT: usize = 4096;

// The forms of the names that come before a hash's values.
const PACKED_NAMES: u64 = 0;
const PLAIN_NAMES: u64 = 1;

/// What is to be read next.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Phase {
    /// The id of a template, or the form of the names.
    Head,
    Name,
    /// Nothing, until the name in `first` has been added to its template.
    NewName,
    /// Whatever follows the names.
    Body,
    /// The id of a template, as the first entry of a listpack.
    PackedId,
    First,
    Second,
    /// Nothing, until the entry has been taken.
    Entry,
}

pub(super) struct ValueDecoder {
    pub(super) of: Type,
    phase: Phase,
    elements: Elements,
    pub(super) first: Slot,
    pub(super) second: Slot,
    templates: Templates,
}

impl ValueDecoder {
    pub(super) const fn new() -> Self {
        Self {
            of: Type::metadata(Rule::Nothing),
            phase: Phase::Head,
            elements: Elements::new(),
            first: Slot::new(),
            second: Slot::new(),
            templates: Templates::new(),
        }
    }

    /// Starts on a value. The previous one must have been read to its end.
    pub(super) fn start(&mut self, of: Type) {
        (self.of, self.phase) = (of, Phase::Head);
    }

    /// Skips the value, or adds the template that is in its place to the table.
    #[inline(never)]
    pub(super) fn skip(&mut self, input: &mut Input<'_>) -> Result<()> {
        let limit = input.progress.max_len.max(LEAST_TEMPLATE_LIMIT);
        if self.phase == Phase::Head {
            self.phase = self.skip_head(input, limit)?;
            input.commit();
        }
        if self.phase == Phase::Name {
            let count = self.elements.count_listpack(input)?;
            self.elements.start(self.of.rule, count);
            self.phase = Phase::First;
            input.commit();
        }
        let Self { of, elements, first, templates, .. } = self;
        if of.names != Names::Definition {
            return elements.skip(input);
        }
        elements.for_each_text(input, first, |name| {
            name.value().with_text(|name| templates.add(name, limit))
        })?;
        first.free();
        templates.close(true)
    }

    /// Reads what tells the layout of the rest, and starts on that.
    fn skip_head(&mut self, input: &mut Input<'_>, limit: usize) -> Result<Phase> {
        let Type { names, rule, .. } = self.of;
        let (rule, count) = match (names, rule) {
            (Names::NotApart, _) | (Names::InTemplate, Rule::Listpack) => (rule, 1),
            _ => match (names, input.number()?) {
                (Names::Definition, id) => {
                    self.templates.open(Some(id), limit).map(|()| (rule, 1))?
                }
                (Names::InTemplate, id) => (rule, self.templates.select(id)?),
                // Names and values are all strings, so it is enough to know how many there are.
                (_, PACKED_NAMES) if rule == Rule::Listpack => (Rule::Pair, 1),
                (_, PACKED_NAMES) => {
                    return self.elements.open_listpack(input).map(|()| Phase::Name);
                }
                (_, PLAIN_NAMES) if rule == Rule::Listpack => {
                    (Rule::String, input.count()?.saturating_add(1))
                }
                (_, PLAIN_NAMES) => (Rule::Pairs, 1),
                _ => return Err(Defect::UnknownEncoding.into()),
            },
        };
        self.elements.start(rule, count);
        Ok(Phase::First)
    }

    /// Reads a string into `first`.
    pub(super) fn read_string(&mut self, input: &mut Input<'_>) -> Result<()> {
        if self.phase != Phase::Entry {
            self.first.read(input)?;
            self.phase = Phase::Entry;
            input.commit();
        }
        Ok(())
    }

    /// Reads the next entry of a collection, or returns `false` if there are no more.
    ///
    /// The entry stays the same until [`advance`](Self::advance) is called.
    #[inline(never)]
    pub(super) fn seek(&mut self, input: &mut Input<'_>) -> Result<bool> {
        if self.phase < Phase::PackedId {
            self.read_names(input)?;
        }
        if self.phase == Phase::PackedId {
            let has_entry = self.elements.next(input, &mut self.first)?;
            let id = self.first.integer().filter(|_| has_entry).ok_or(Fault::Template)?;
            if self.of.names == Names::InTemplate {
                self.templates.select(id.try_into().map_err(|_| Fault::Template)?)?;
            }
            self.phase = Phase::First;
        }
        if self.phase == Phase::First {
            let has_entry = self.elements.next(input, &mut self.first)?;
            let is_split = self.of.names != Names::NotApart;
            require(!is_split || has_entry == (self.templates.left() > 0), Defect::WrongCount)?;
            if !has_entry {
                return Ok(false);
            }
            let has_second = self.of.has_pairs() && !is_split;
            self.phase = if has_second { Phase::Second } else { Phase::Entry };
        }
        if self.phase == Phase::Second {
            require(self.elements.next(input, &mut self.second)?, Fault::Unpaired)?;
            self.phase = Phase::Entry;
        }
        Ok(true)
    }

    /// The field of a hash's entry.
    #[inline(never)]
    pub(super) fn field(&self) -> Value<'_> {
        match self.of.names {
            Names::NotApart => self.first.value(),
            _ => Value::Bytes(self.templates.name()),
        }
    }

    /// The value of a hash's entry.
    pub(super) fn field_value(&self) -> Value<'_> {
        (if self.of.names == Names::NotApart { &self.second } else { &self.first }).value()
    }

    /// Moves on from an entry that has been taken.
    #[inline(never)]
    pub(super) fn advance(&mut self) {
        if self.of.names != Names::NotApart {
            self.templates.advance();
        }
        self.phase = Phase::First;
    }

    pub(super) fn free_slots(&mut self) {
        self.first.free();
        self.second.free();
    }

    /// Frees all memory, at the end of the input.
    #[inline(never)]
    pub(super) fn free(&mut self) {
        self.free_slots();
        self.templates = Templates::new();
    }

    /// Reads whatever comes before the elements.
    #[inline(never)]
    fn read_names(&mut self, input: &mut Input<'_>) -> Result<()> {
        let Type { names, rule, .. } = self.of;
        let (is_split, is_packed) = (names != Names::NotApart, rule == Rule::Listpack);
        loop {
            self.phase = match self.phase {
                Phase::Head if !is_split || (is_packed && names == Names::InTemplate) => {
                    Phase::Body
                }
                Phase::Head => self.read_head(input.number()?)?,
                Phase::Name if self.elements.next(input, &mut self.first)? => Phase::NewName,
                Phase::Name => {
                    self.templates.close(false)?;
                    Phase::Body
                }
                Phase::NewName => {
                    // These names become part of the value, and so have its limit.
                    let limit = input.progress.max_collection_bytes.max(LEAST_TEMPLATE_LIMIT);
                    self.first.value().with_text(|name| self.templates.add(name, limit))?;
                    Phase::Name
                }
                Phase::Body => {
                    let is_per_name = is_split && rule == Rule::String;
                    self.elements.start(rule, if is_per_name { self.templates.left() } else { 1 });
                    if is_split && is_packed { Phase::PackedId } else { Phase::First }
                }
                _ => return Ok(()),
            };
            input.commit();
        }
    }

    /// Takes in the `number` that starts a hash whose names are apart.
    fn read_head(&mut self, number: u64) -> Result<Phase> {
        let rule = match (self.of.names, number) {
            (Names::InTemplate, id) => return self.templates.select(id).map(|_| Phase::Body),
            (_, PACKED_NAMES) => Rule::Listpack,
            (_, PLAIN_NAMES) => Rule::Strings,
            _ => return Err(Defect::UnknownEncoding.into()),
        };
        self.templates.open(None, usize::MAX)?;
        self.elements.start(rule, 1);
        Ok(Phase::Name)
    }
}
