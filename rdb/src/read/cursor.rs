//! A position in a layout.

use redlet_base::Defect;

use super::grammar::{Part, Rule};
use super::input::Input;
use super::{Fault, Result, require};
use crate::{ErrorKind, Unsupported};

/// The deepest nesting is that of a stream, a group, a consumer and an id.
const DEPTH: usize = 4;

pub(super) struct Cursor {
    /// The part to read now, or `None` if that is the next one of the innermost rule.
    part: Option<Part>,
    depth: u8,
    /// For each rule that has been entered: the rule, and the index of its next part.
    rules: [(Rule, u8); DEPTH],
    /// How many more times each of them is to be read, the current time included.
    repeats: [usize; DEPTH],
}

impl Cursor {
    pub(super) const fn new() -> Self {
        Self { part: None, depth: 0, rules: [(Rule::Nothing, 0); DEPTH], repeats: [0; DEPTH] }
    }

    /// Has `rule` read `count` times, before whatever is left of the outer rules.
    #[inline(never)]
    pub(super) fn enter(&mut self, rule: Rule, count: usize) {
        debug_assert!(usize::from(self.depth) < DEPTH, "DEPTH is too small for this rule");
        let at = usize::from(self.depth) % DEPTH;
        (self.rules[at], self.repeats[at]) = ((rule, 0), count);
        self.depth += 1;
    }

    /// Reads up to the next string or score, and returns its part. It is `None` at the end.
    ///
    /// The answer stays the same until [`advance`](Self::advance) is called.
    #[inline(never)]
    pub(super) fn seek(&mut self, input: &mut Input<'_>) -> Result<Option<Part>> {
        loop {
            self.part = self.part.or_else(|| self.next_part());
            self.part = match self.part {
                None | Some(Part::Text | Part::Block(_) | Part::TextScore | Part::BinaryScore) => {
                    return Ok(self.part);
                }
                Some(part) => self.read(input, part)?,
            };
            input.commit();
        }
    }

    /// Ends the step that read the part that [`seek`](Self::seek) returned.
    pub(super) fn advance(&mut self, input: &mut Input<'_>) {
        self.part = None;
        input.commit();
    }

    fn next_part(&mut self) -> Option<Part> {
        loop {
            let at = usize::from(self.depth.checked_sub(1)?) % DEPTH;
            let ((rule, index), repeats) = (&mut self.rules[at], &mut self.repeats[at]);
            if *repeats == 0 {
                self.depth -= 1;
            } else if let Some(part) = rule.part(*index) {
                *index += 1;
                return Some(part);
            } else {
                (*index, *repeats) = (0, *repeats - 1);
            }
        }
    }

    /// Reads the first field of `part`, and returns what is left of it.
    fn read(&mut self, input: &mut Input<'_>, part: Part) -> Result<Option<Part>> {
        match part {
            Part::Numbers(0) => Ok(None),
            Part::Bytes(len) => input.skip(len.into()).map(|()| None),
            Part::Many(rule) => input.count().map(|count| self.enter(rule, count)).map(|()| None),
            Part::ArrayElements => {
                let count = input.count()?;
                self.enter(Rule::ArrayElement, count);
                require(count > 0, Fault::Empty).map(|()| Some(Part::Choice(Rule::InsertPosition)))
            }
            Part::Opaque => Err(input.progress.note(ErrorKind::Unsupported(Unsupported::Module))),
            Part::Unknown => Err(Defect::UnknownEncoding.into()),
            _ => Ok(self.after_number(part, input.number()?.try_into().unwrap_or(u8::MAX))),
        }
    }

    /// What is left of `part`, which began with `number`.
    fn after_number(&mut self, part: Part, number: u8) -> Option<Part> {
        if let (Part::Choices(_), 1..) = (part, number) {
            // Another choice follows this one.
            self.rules[usize::from(self.depth - 1) % DEPTH].1 -= 1;
        }
        match part {
            Part::Numbers(count) => Some(Part::Numbers(count - 1)),
            Part::Choice(rule) | Part::Choices(rule) => rule.part(number).or(Some(Part::Unknown)),
            _ => (number > 0).then_some(Part::Text),
        }
    }
}
