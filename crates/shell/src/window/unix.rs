//! Keeps libraries loaded, on Linux and macOS.

use std::ffi::{c_char, c_void};

/// Makes the host's `dlclose` leave this library where it is.
pub fn keep_library_loaded() {
    // SAFETY: the address lies in this library, and `info` is plain data for the call to fill.
    unsafe {
        let mut info: libc::Dl_info = std::mem::zeroed();
        if libc::dladdr(keep_library_loaded as *const c_void, &mut info) != 0 {
            keep_loaded(info.dli_fname);
        }
    }
}

/// # Safety
/// `name` is a C string. With these flags no library is loaded, so no code runs.
pub unsafe fn keep_loaded(name: *const c_char) {
    // SAFETY: see above.
    unsafe { libc::dlopen(name, libc::RTLD_LAZY | libc::RTLD_NOLOAD | libc::RTLD_NODELETE) };
}
