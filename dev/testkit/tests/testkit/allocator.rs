//! What the allocator does with raw blocks.

use std::alloc::{Layout, alloc, dealloc};
use std::hint::black_box;

/// Allocates as `given` and frees as `freed`, and returns the block's address.
fn allocate_and_free(given: Layout, freed: Layout) -> usize {
    // SAFETY: no layout here is empty. If the two differ, this allocator aborts before it frees.
    unsafe {
        let block = black_box(alloc(given));
        dealloc(block, black_box(freed));
        block.addr()
    }
}

#[test]
fn a_block_is_aligned_as_asked_and_no_better() {
    for align in [1, 2, 4, 8, 16, 256] {
        let layout = Layout::from_size_align(24, align).unwrap();
        assert_eq!(allocate_and_free(layout, layout) % (2 * align), align);
    }
}

/// An abort ends the process, so the test runs itself again as a child to cause one.
// PowerPC tests run under an emulator, from which a PowerPC program cannot be started.
#[cfg(not(target_arch = "powerpc"))]
#[test]
fn a_release_with_the_wrong_size_or_alignment_aborts() {
    const FREED_AS: &str = "REDLET_FREED_AS";
    const NAME: &str = "allocator::a_release_with_the_wrong_size_or_alignment_aborts";

    if let Ok(freed) = std::env::var(FREED_AS) {
        let (size, align) = freed.split_once('/').unwrap();
        let freed = Layout::from_size_align(size.parse().unwrap(), align.parse().unwrap());
        allocate_and_free(Layout::from_size_align(24, 4).unwrap(), freed.unwrap());
        return;
    }
    for (freed, wrong) in [("24/4", false), ("23/4", true), ("24/8", true)] {
        let mut child = std::process::Command::new(std::env::current_exe().unwrap());
        let output = child.args(["--exact", NAME]).env(FREED_AS, freed).output().unwrap();
        let complained = String::from_utf8_lossy(&output.stderr).contains("was freed as");
        assert_eq!((output.status.success(), complained), (!wrong, wrong), "{freed}");
    }
}
