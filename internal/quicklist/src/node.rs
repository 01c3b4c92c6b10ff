//! Changes to one packed block, whether it is a node or a whole short list.

use redlet_base::packed::{Format, Packed};
use redlet_base::{Error, Quota, Value};

use crate::End;

/// Adds `value` at `end`.
#[inline]
pub fn push<F: Format>(
    node: &mut Packed<F>,
    end: End,
    value: Value<'_>,
    quota: Quota<'_>,
) -> Result<(), Error> {
    match end {
        End::Front => node.within(quota).push_front(value),
        End::Back => node.within(quota).push_back(value),
    }
}

/// Removes up to `count` entries from `end`.
pub fn trim<F: Format>(node: &mut Packed<F>, end: End, count: usize) {
    // Removing at an end never needs memory, even in a ziplist.
    check_removal::<F>(match end {
        _ if count == 0 => return,
        _ if count >= node.len() => return node.clear(),
        End::Front => node.remove_range(0, count as i64 - 1),
        End::Back => node.remove_range(-(count as i64), -1),
    });
}

/// Removes up to `most` entries that equal `value`, from `end` inwards, and returns how many.
pub fn remove_equal<F: Format>(
    node: &mut Packed<F>,
    value: Value<'_>,
    end: End,
    most: usize,
) -> usize {
    let Some(mut cursor) = node.cursor_mut(if end == End::Front { 0 } else { -1 }) else {
        return 0;
    };
    let mut removed = 0;
    while removed < most {
        let is_equal = cursor.current() == Some(value);
        if is_equal {
            check_removal::<F>(cursor.remove(1));
            removed += 1;
        }
        let has_more = match end {
            End::Front => is_equal || cursor.move_next(),
            End::Back => cursor.move_prev(),
        };
        if !has_more {
            break;
        }
    }
    removed
}

/// Consumes the result of a removal that the caller knows cannot fail.
#[inline]
pub fn check_removal<F: Format>(result: F::Removal) {
    debug_assert!(F::is_removed(result), "a removal needed memory");
}

/// A copy that has the same spare capacity, and so grows and shrinks as `node` would.
pub fn copy_with_capacity<F: Format>(node: &Packed<F>) -> Result<Packed<F>, Error> {
    let mut copy = node.try_clone()?;
    copy.try_reserve_bytes_exact(node.heap_bytes() - copy.heap_bytes())?;
    Ok(copy)
}
