//! Memory for the long arrays that the audio thread streams through.

/// Zeros that have been written, so that no page is first touched on the audio thread.
///
/// On Linux they lie in huge pages where the system has some, which saves a page-table walk for
/// every 4 kB read. The request is withdrawn once the pages are there: the kernel would otherwise
/// merge the rest later, and might stall the audio thread while it does.
pub(super) fn zeros<T: bytemuck::Pod>(length: usize) -> Vec<T> {
    let mut values = Vec::with_capacity(length);
    #[cfg(target_os = "linux")]
    advise(&mut values, libc::MADV_HUGEPAGE);
    values.resize(length, T::zeroed());
    #[cfg(target_os = "linux")]
    advise(std::hint::black_box(&mut values), libc::MADV_NOHUGEPAGE);
    values
}

#[cfg(target_os = "linux")]
fn advise<T>(values: &mut Vec<T>, advice: libc::c_int) {
    const HUGE_PAGE_BYTES: usize = 2 << 20;
    let start = values.as_mut_ptr().cast::<u8>();
    let skipped = start.align_offset(HUGE_PAGE_BYTES);
    let pages = (values.capacity() * size_of::<T>()).saturating_sub(skipped) / HUGE_PAGE_BYTES;
    if pages > 0 {
        // SAFETY: the range lies within the vector's own memory, and this advice leaves its
        // contents alone. If it is refused, the pages stay small.
        unsafe { libc::madvise(start.add(skipped).cast(), pages * HUGE_PAGE_BYTES, advice) };
    }
}
