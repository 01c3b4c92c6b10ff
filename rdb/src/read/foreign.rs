//! The records that Redlet does not store, parsed just enough to skip them.

use redlet_base::Defect;

use super::Result;
use super::input::{Fields, Input};
use super::string::skip_strings;
use crate::{ErrorKind, Unsupported};

const TIME: u64 = 8;
const STREAM_ID: u64 = 16;

/// The `Early` variants are layouts that only Redis's release candidates wrote.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Foreign {
    Stream1,
    Stream2,
    Stream3,
    Hash,
    EarlyHash,
    ValkeyHash,
    Listpack,
    EarlyListpack,
    Module,
    /// Only the module itself knows where this ends.
    OpaqueModule,
    ModuleData,
    Function,
    EarlyFunction,
}

impl Foreign {
    pub(super) fn kind(self) -> Unsupported {
        match self {
            Self::Stream1 | Self::Stream2 | Self::Stream3 => Unsupported::Stream,
            Self::Hash | Self::EarlyHash | Self::ValkeyHash => Unsupported::FieldExpiry,
            Self::Listpack | Self::EarlyListpack => Unsupported::FieldExpiry,
            Self::Module | Self::OpaqueModule => Unsupported::Module,
            Self::ModuleData => Unsupported::ModuleData,
            Self::Function | Self::EarlyFunction => Unsupported::Function,
        }
    }

    pub(super) fn skip(self, input: &mut Input<'_>) -> Result<()> {
        if matches!(self, Self::Hash | Self::Listpack) {
            // The nearest deadline of any field.
            input.skip(TIME)?;
        }
        match self {
            Self::Stream1 | Self::Stream2 | Self::Stream3 => self.skip_stream(input),
            // Redis puts a deadline before each field and value, and Valkey one after.
            Self::Hash | Self::EarlyHash => each(input, &|input| {
                input.skip_numbers(1)?;
                skip_strings(input, 2)
            }),
            Self::ValkeyHash => each(input, &|input| {
                skip_strings(input, 2)?;
                input.skip(TIME)
            }),
            Self::Listpack | Self::EarlyListpack | Self::Function => skip_strings(input, 1),
            Self::Module | Self::ModuleData => skip_module(input),
            Self::OpaqueModule => Err(ErrorKind::Unsupported(Unsupported::Module)),
            Self::EarlyFunction => {
                // A name and an engine, perhaps a description, and the code.
                skip_strings(input, 2)?;
                let has_description = input.number()? != 0;
                skip_strings(input, 1 + u8::from(has_description))
            }
        }
    }

    fn skip_stream(self, input: &mut Input<'_>) -> Result<()> {
        let is_first = self == Self::Stream1;
        // Nodes: an id and a listpack.
        each(input, &|input| skip_strings(input, 2))?;
        // The length and the last id; later the first id, the last deleted id and a count of adds.
        input.skip_numbers(if is_first { 3 } else { 8 })?;
        each(input, &|input| {
            // A group: its name and last id, and later a count of reads.
            skip_strings(input, 1)?;
            input.skip_numbers(if is_first { 2 } else { 3 })?;
            // Its pending entries, each with a count of deliveries.
            each(input, &|input| {
                input.skip(STREAM_ID + TIME)?;
                input.skip_numbers(1)
            })?;
            // Its consumers: a name, when seen, later when active, and pending ids.
            each(input, &|input| {
                skip_strings(input, 1)?;
                input.skip(if self == Self::Stream3 { 2 * TIME } else { TIME })?;
                each(input, &|input| input.skip(STREAM_ID))
            })
        })
    }
}

/// Reads a count, and calls `skip` that many times.
fn each(input: &mut Input<'_>, skip: &dyn Fn(&mut Input<'_>) -> Result<()>) -> Result<()> {
    (0..input.count()?).try_for_each(|_| skip(input))
}

/// The module's id, then fields that each begin with their kind.
fn skip_module(input: &mut Input<'_>) -> Result<()> {
    const END: u64 = 0;
    const SIGNED: u64 = 1;
    const UNSIGNED: u64 = 2;
    const FLOAT: u64 = 3;
    const DOUBLE: u64 = 4;
    const STRING: u64 = 5;

    input.skip_numbers(1)?;
    loop {
        match input.number()? {
            END => return Ok(()),
            SIGNED | UNSIGNED => input.skip_numbers(1),
            FLOAT => input.skip(4),
            DOUBLE => input.skip(8),
            STRING => skip_strings(input, 1),
            _ => Err(Defect::UnknownEncoding.into()),
        }?;
    }
}
