//! Moving members over by one place.
//!
//! The `memmove` of small targets is slow when source and target are two bytes apart, so most of
//! such a move goes through registers instead, a block of words at a time.

use redlet_base::packed::frame::{read, shift_down, shift_up, write};

use crate::width::Width;

/// The narrowest width.
const STEP: usize = 2;
const BLOCK: usize = size_of::<u128>();
/// A block where it is and where it goes.
type Window = [u8; BLOCK + STEP];

/// Moves `members` up by one place, over the last.
#[inline]
pub(crate) fn up(mut members: &mut [u8], width: Width) {
    if width == Width::Two {
        while let Some(window) = members.last_chunk_mut() {
            move_block(window, 0, STEP);
            let rest = members.len() - BLOCK;
            members = members.get_mut(..rest).unwrap_or_default();
        }
    }
    shift_up(members, width.bytes());
}

/// Moves `members` down by one place, over the first.
#[inline]
pub(crate) fn down(mut members: &mut [u8], width: Width) {
    if width == Width::Two {
        while let Some(window) = members.first_chunk_mut() {
            move_block(window, STEP, 0);
            members = members.get_mut(BLOCK..).unwrap_or_default();
        }
    }
    shift_down(members, width.bytes());
}

#[inline]
fn move_block(window: &mut Window, from: usize, to: usize) {
    let block = read(window, from).map_or(0, u128::from_ne_bytes);
    write(window, to, block.to_ne_bytes());
}
