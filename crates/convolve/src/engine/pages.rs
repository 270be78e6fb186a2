//! Memory for the long arrays that the audio thread streams through.

use aligned_vec::{AVec, RuntimeAlign};

pub(super) type Pages<T> = AVec<T, RuntimeAlign>;

const HUGE_PAGE_BYTES: usize = 2 << 20;

/// Zeros that have been written, so that no page is first touched on the audio thread.
///
/// On Linux they lie in huge pages where the system has some, which saves a page-table walk for
/// every 4 kB read. So they start on one, or an array of a few megabytes would mostly get none. The
/// request is withdrawn once the pages are there: the kernel would otherwise merge the rest later,
/// and might stall the audio thread while it does.
pub(super) fn zeros<T: bytemuck::Pod>(length: usize) -> Pages<T> {
    let huge_pages =
        if cfg!(target_os = "linux") { length * size_of::<T>() / HUGE_PAGE_BYTES } else { 0 };
    let alignment = if huge_pages > 0 { HUGE_PAGE_BYTES } else { align_of::<T>() };
    let mut values = Pages::with_capacity(alignment, length);
    #[cfg(target_os = "linux")]
    advise(&mut values, huge_pages, libc::MADV_HUGEPAGE);
    values.resize(length, T::zeroed());
    #[cfg(target_os = "linux")]
    advise(std::hint::black_box(&mut values), huge_pages, libc::MADV_NOHUGEPAGE);
    values
}

#[cfg(target_os = "linux")]
fn advise<T>(values: &mut Pages<T>, huge_pages: usize, advice: libc::c_int) {
    if huge_pages > 0 {
        // SAFETY: the range lies within the vector's own memory, and this advice leaves its
        // contents alone. If it is refused, the pages stay small.
        unsafe { libc::madvise(values.as_mut_ptr().cast(), huge_pages * HUGE_PAGE_BYTES, advice) };
    }
}
