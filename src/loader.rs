//! The thread that loads, shapes and frees IRs.
//!
//! It is ours, because the framework's shared worker stops for every instance when one is dropped
//! with a task queued.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{
        Arc, OnceLock,
        atomic::{AtomicBool, Ordering::Relaxed},
    },
    thread::{self, JoinHandle, Thread},
    time::Duration,
};

use apse_reverb::Source;
use nice_plug::prelude::nice_error;

use crate::instance::Instance;

/// Without an alarm it wakes only to free what the audio thread has retired.
const IDLE_INTERVAL: Duration = Duration::from_millis(500);
/// Lets a burst of changes end, such as the parameters of a state that is being loaded.
const SETTLING_TIME: Duration = Duration::from_millis(3);

/// Wakes the loader. It neither locks nor waits, so the audio thread may ring it.
#[derive(Clone, Default)]
pub struct Alarm(Arc<OnceLock<Thread>>);

impl Alarm {
    pub fn ring(&self) {
        self.0.get().inspect(|thread| thread.unpark());
    }
}

/// Dropping it ends the thread and waits for that.
pub struct Loader {
    thread: Option<JoinHandle<()>>,
    should_stop: Arc<AtomicBool>,
}

impl Loader {
    pub fn start(instance: Arc<Instance>) -> Self {
        let should_stop = Arc::new(AtomicBool::new(false));
        let (shared, stop) = (instance.clone(), should_stop.clone());
        let run = move || {
            while !stop.load(Relaxed) {
                if catch_unwind(AssertUnwindSafe(|| work(&shared))).is_err() {
                    let mut status = shared.status.lock();
                    let message =
                        "the IR could not be prepared, through a fault in Apse".to_owned();
                    status.refused = status.loading.take().map(|choice| (choice, message));
                }
                thread::park_timeout(IDLE_INTERVAL);
                thread::sleep(SETTLING_TIME);
            }
        };
        // Without the thread, activation and saved state still work.
        let thread = (thread::Builder::new().name("apse-loader".to_owned()).spawn(run))
            .inspect(|handle| drop(instance.controls.alarm.0.set(handle.thread().clone())))
            .inspect_err(|error| nice_error!("Apse: cannot start its loader: {error}"));
        Self { thread: thread.ok(), should_stop }
    }
}

fn work(instance: &Instance) {
    instance.load_choice();
    instance.refresh_with_portrait();
    // Last, so that it delays no sound; but now, so that it delays no save.
    let document = instance.status.lock().document.clone();
    if let Some(Source::File(file)) = document.source().filter(|_| document.stores_samples) {
        file.stored_bytes();
    }
}

impl Drop for Loader {
    fn drop(&mut self) {
        self.should_stop.store(true, Relaxed);
        if let Some(thread) = self.thread.take() {
            thread.thread().unpark();
            let _ = thread.join();
        }
    }
}
