//! Keeps panics out of the host, where one would end the user's DAW.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::OnceLock,
};

use crate::log;

/// The first panic of an instance. From then on it passes the dry signal.
pub struct Fault {
    message: OnceLock<String>,
    /// Lets a test provoke a panic in the built plugin. A release has no such thing.
    #[cfg(debug_assertions)]
    provoked: Option<String>,
}

impl Default for Fault {
    fn default() -> Self {
        Self {
            message: OnceLock::new(),
            #[cfg(debug_assertions)]
            provoked: std::env::var("APSE_PANIC_WHILE").ok(),
        }
    }
}

impl Fault {
    /// `None` if `work` panics. `doing` follows "while" in the message.
    #[inline]
    pub fn guard<T>(&self, doing: &'static str, work: impl FnOnce() -> T) -> Option<T> {
        let result = contain(|| {
            #[cfg(debug_assertions)]
            assert!(self.provoked.as_deref() != Some(doing), "provoked by a test");
            work()
        });
        if result.is_none() {
            self.raise(doing);
        }
        result
    }

    #[cold]
    pub fn raise(&self, doing: &str) {
        let message = format!(
            "An internal error occurred while {doing}, so only the dry signal plays. The settings \
             and the IR are safe: save the project and open it again."
        );
        if self.message.set(message).is_ok() {
            self.message().into_iter().for_each(log::error);
        }
    }

    pub fn message(&self) -> Option<&str> {
        self.message.get().map(String::as_str)
    }
}

/// `None` if `work` panics, for work that leaves the sound alone. The hook has logged the cause.
#[inline]
pub fn contain<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()
}

/// A value whose drop cannot unwind into the host.
pub struct Contained<T>(Option<T>);

impl<T> Contained<T> {
    pub fn new(value: T) -> Self {
        Self(Some(value))
    }
}

impl<T> std::ops::Deref for Contained<T> {
    type Target = T;

    fn deref(&self) -> &T {
        self.0.as_ref().expect("only dropping takes it")
    }
}

impl<T> Drop for Contained<T> {
    fn drop(&mut self) {
        contain(|| self.0 = None);
    }
}
