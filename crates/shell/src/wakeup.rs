//! Wakes the loader thread.

use std::{
    sync::{Arc, OnceLock},
    thread::Thread,
};

/// It neither locks nor waits, so the audio thread may use it.
#[derive(Clone, Default)]
pub struct Wakeup(Arc<OnceLock<Thread>>);

impl Wakeup {
    pub fn attach(&self, thread: Thread) {
        let _ = self.0.set(thread);
    }

    pub fn wake(&self) {
        self.0.get().inspect(|thread| thread.unpark());
    }
}
