//! A start for the heap on huge pages. Without it, a third of a short run goes on page faults.

use crate::Limits;

/// Under a tighter limit on memory, what the heap keeps for later would count against the user.
const LEAST_LIMIT: u64 = 256 << 20;

pub(super) fn prepare(limits: &Limits) {
    if limits.max_memory >= LEAST_LIMIT {
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        on_huge_pages();
    }
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[expect(unsafe_code, reason = "no safe interface gives advice on pages")]
fn on_huge_pages() {
    const SIZE: usize = 10 << 20;
    const HUGE_PAGE: usize = 2 << 20;
    let block = |size: usize| std::hint::black_box(Vec::<u8>::with_capacity(size));
    // Once glibc has freed a block, it takes smaller ones from the heap, and keeps twice as much of that for later.
    drop(block(SIZE + (64 << 10)));
    let mut heap = block(SIZE);
    let aligned = heap.as_mut_ptr().map_addr(|address| address.next_multiple_of(HUGE_PAGE));
    // SAFETY: the range lies within `heap`, and this advice changes no contents. A refusal changes nothing at all.
    unsafe { libc::madvise(aligned.cast(), SIZE - HUGE_PAGE, libc::MADV_HUGEPAGE) };
}
