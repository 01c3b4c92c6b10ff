//! Changes to a buffer, which holds a set followed by spare bytes, or is blank and reads as empty.

use redlet_base::bytes::{shift_down, shift_up};
use redlet_base::packed::Shortfall;
use redlet_base::packed::frame::{assured, first_bytes, from, write_size};

use crate::IntsetView;
use crate::view::{COUNT_AT, HEADER};
use crate::width::Width;

/// Adds `member`, and returns whether it is new. Nothing is written on failure.
pub(crate) fn insert(buffer: &mut [u8], member: i64) -> Result<bool, Shortfall> {
    let set = IntsetView::of_buffer(buffer);
    let Err(index) = set.search(member) else { return Ok(false) };
    let (len, old_width, width) = (set.len(), set.width, set.width.max(Width::of(member)));
    let size = (len + 1).saturating_mul(width.bytes()).saturating_add(HEADER);
    let members = from(first_bytes(buffer, size)?, HEADER);
    if width > old_width {
        widen(members, len, old_width, width);
    }
    shift_up(from(members, index * width.bytes()), width.bytes());
    width.write(members, index, member);
    write_size(buffer, 0, width.bytes());
    write_size(buffer, COUNT_AT, len + 1);
    Ok(true)
}

/// Starts from the last member, so that none is overwritten before it is read.
#[cold]
fn widen(members: &mut [u8], len: usize, from: Width, to: Width) {
    for index in (0..len).rev() {
        to.write(members, index, assured(from.read(members, index)));
    }
}

/// Removes `member`, and returns whether it was there.
pub(crate) fn remove(buffer: &mut [u8], member: i64) -> bool {
    let set = IntsetView::of_buffer(buffer);
    let Ok(index) = set.search(member) else { return false };
    let (len, width) = (set.len(), set.width);
    let from_member = HEADER + index * width.bytes()..set.as_bytes().len();
    shift_down(assured(buffer.get_mut(from_member)), width.bytes());
    write_size(buffer, COUNT_AT, len - 1);
    true
}

/// Removes the members for which `keep` is false, in one pass.
pub(crate) fn retain(buffer: &mut [u8], keep: &mut dyn FnMut(i64) -> bool) {
    let set = IntsetView::of_buffer(buffer);
    let (len, width) = (set.len(), set.width);
    if len == 0 {
        return;
    }
    let mut pass = Compaction { buffer, width, len, visited: 0, kept: 0 };
    while pass.visited < len {
        let members = from(pass.buffer, HEADER);
        if let Some(member) = width.read(members, pass.visited).filter(|&member| keep(member)) {
            width.write(members, pass.kept, member);
            pass.kept += 1;
        }
        pass.visited += 1;
    }
}

/// A `retain` in progress. Dropping it closes the gap between the kept members and the unvisited
/// ones, so a panic in the callback loses none of them.
struct Compaction<'a> {
    buffer: &'a mut [u8],
    width: Width,
    len: usize,
    visited: usize,
    kept: usize,
}

impl Drop for Compaction<'_> {
    #[inline]
    fn drop(&mut self) {
        let (removed, width) = (self.visited - self.kept, self.width.bytes());
        if self.visited < self.len {
            let rest = HEADER + self.kept * width..HEADER + self.len * width;
            shift_down(assured(self.buffer.get_mut(rest)), removed * width);
        }
        write_size(self.buffer, COUNT_AT, self.len - removed);
    }
}
