//! Changes, as functions of a room: a set or a blank, followed by spare bytes.

use redlet_base::packed::Shortfall;
use redlet_base::packed::frame::{first_bytes, from, shift_down, shift_up, write_size};

use crate::IntsetView;
use crate::view::{COUNT_AT, HEADER};
use crate::width::Width;

/// Adds `member`, and says whether it is new. Nothing is touched on failure.
pub(crate) fn insert(room: &mut [u8], member: i64) -> Result<bool, Shortfall> {
    let set = IntsetView::of_room(room);
    let Err(index) = set.search(member) else { return Ok(false) };
    let (len, old_width, width) = (set.len(), set.width, set.width.max(Width::of(member)));
    let size = (len + 1).saturating_mul(width.bytes()).saturating_add(HEADER);
    let members = from(first_bytes(room, size)?, HEADER);
    if width > old_width {
        widen(members, len, old_width, width);
    }
    shift_up(from(members, index * width.bytes()), width.bytes());
    width.write(members, index, member);
    write_size(room, 0, width.bytes());
    write_size(room, COUNT_AT, len + 1);
    Ok(true)
}

/// Starts from the last member, so that none is overwritten before it is read.
#[cold]
fn widen(members: &mut [u8], len: usize, from: Width, to: Width) {
    for index in (0..len).rev() {
        to.write(members, index, from.read(members, index).unwrap_or_default());
    }
}

/// Removes `member`, and says whether it was there.
pub(crate) fn remove(room: &mut [u8], member: i64) -> bool {
    let set = IntsetView::of_room(room);
    let Ok(index) = set.search(member) else { return false };
    let (len, width) = (set.len(), set.width);
    let from_member = HEADER + index * width.bytes()..set.as_bytes().len();
    shift_down(room.get_mut(from_member).unwrap_or_default(), width.bytes());
    write_size(room, COUNT_AT, len - 1);
    true
}

/// Removes the members that `keep` refuses, in one pass.
pub(crate) fn retain(room: &mut [u8], keep: &mut dyn FnMut(i64) -> bool) {
    let set = IntsetView::of_room(room);
    let (len, width, mut kept) = (set.len(), set.width, 0);
    for index in 0..len {
        // Counting only what is kept so far leaves a valid set if `keep` panics.
        write_size(room, COUNT_AT, kept);
        let members = from(room, HEADER);
        if let Some(member) = width.read(members, index).filter(|&member| keep(member)) {
            width.write(members, kept, member);
            kept += 1;
        }
    }
    write_size(room, COUNT_AT, kept);
}
