//! Puts the start of the heap on huge pages. Without that, page faults take a third of a short run.

use crate::Limits;

/// The smallest limit on memory under which huge pages are used. They raise the peak of memory by up to 27 MB on large
/// jobs, which would take too much of a tighter limit.
const LEAST_LIMIT: u64 = 256 << 20;

/// Asks for huge pages, if the platform has them and the limit on memory leaves room.
pub(super) fn prepare(limits: &Limits) {
    if limits.max_memory >= LEAST_LIMIT {
        #[cfg(all(target_os = "linux", target_env = "gnu"))]
        on_huge_pages();
    }
}

/// Makes glibc extend its heap, and advises the kernel to back that part with huge pages.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[expect(unsafe_code, reason = "no safe interface gives advice on pages")]
fn on_huge_pages() {
    const SIZE: usize = 10 << 20;
    const HUGE_PAGE: usize = 2 << 20;
    let block = |size: usize| std::hint::black_box(Vec::<u8>::with_capacity(size));

    // glibc maps a large block separately. Once such a block is freed, it serves all smaller ones from the heap, and
    // keeps up to twice that size of free heap. So the second block lies on the heap, and its pages are reused later.
    drop(block(SIZE + (64 << 10)));
    let mut heap = block(SIZE);
    let aligned = heap.as_mut_ptr().map_addr(|address| address.next_multiple_of(HUGE_PAGE));
    // SAFETY: the range lies within `heap`, and this advice changes no contents. A refusal changes nothing at all.
    unsafe { libc::madvise(aligned.cast(), SIZE - HUGE_PAGE, libc::MADV_HUGEPAGE) };
}
