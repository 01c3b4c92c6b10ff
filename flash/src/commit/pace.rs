//! When to build the next image, and how fast, so that no commit waits for all of it.
//!
//! Whatever is left of the live bank when the image is finished is wasted, and so is each commit
//! that is copied to both banks. So it starts as late as it safely can.

use crate::format::Geometry;

/// Each commit is followed by this many times its size of whole keys, or by `LEAST_STEP` bytes.
const SPEED: u32 = 16;
const LEAST_STEP: u32 = 512;

/// The commits that are allowed for besides those that the plan needs.
const SPARE_COMMITS: u32 = 2;

pub(super) struct Pace<'a> {
    pub(super) geometry: &'a Geometry,
    pub(super) image_bytes: u32,
    pub(super) commit_bytes: u32,
}

impl Pace<'_> {
    /// What the image will take with the commits that are copied into it.
    pub(super) fn expected_bytes(&self) -> u32 {
        self.image_bytes.saturating_add(self.image_bytes / 8).saturating_add(LEAST_STEP)
    }

    /// Whether the image would leave enough of its bank to be worth building slowly.
    pub(super) fn is_possible(&self) -> bool {
        self.expected_bytes() < self.geometry.capacity() / 10 * 9
    }

    /// Whether to start erasing, a page at each commit, with `free` bytes left in the live bank.
    #[inline(never)]
    pub(super) fn should_erase(&self, free: u32) -> bool {
        // One more page may be begun, and one commit may erase in the live bank instead.
        free <= self.needed(SPARE_COMMITS + self.expected_bytes() / self.geometry.page + 2)
    }

    pub(super) fn should_copy(&self, free: u32) -> bool {
        free <= self.needed(SPARE_COMMITS)
    }

    /// How many bytes of whole keys should follow a commit of `bytes`.
    pub(super) fn step(bytes: u32) -> usize {
        bytes.saturating_mul(SPEED).max(LEAST_STEP) as usize
    }

    fn needed(&self, commits: u32) -> u32 {
        (self.image_bytes / SPEED).saturating_add(self.commit_bytes.saturating_mul(commits))
    }
}
