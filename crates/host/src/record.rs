//! What a plugin has told its host, and the rules that it has broken in doing so.

use std::{
    collections::BTreeSet,
    sync::{
        Arc, Mutex,
        atomic::{AtomicUsize, Ordering::Relaxed},
    },
    thread::{self, ThreadId},
};

/// A step of a gesture in the plugin's window, with the parameter's id.
#[derive(Debug, Clone, Copy, PartialEq)]
#[expect(missing_docs)]
pub enum Edit {
    Begin(u32),
    Set(u32, f64),
    End(u32),
}

pub(crate) struct Record {
    pub offers_extensions: bool,
    main_thread: ThreadId,
    tail_notices: AtomicUsize,
    notes: Mutex<Notes>,
}

#[derive(Default)]
struct Notes {
    breaches: Vec<String>,
    edits: Vec<Edit>,
    open_gestures: BTreeSet<u32>,
    resize: Option<[u32; 2]>,
}

impl Record {
    pub fn new(offers_extensions: bool) -> Arc<Self> {
        let (tail_notices, notes) = Default::default();
        let main_thread = thread::current().id();
        Arc::new(Self { offers_extensions, main_thread, tail_notices, notes })
    }

    fn notes(&self) -> std::sync::MutexGuard<'_, Notes> {
        self.notes.lock().unwrap_or_else(|poisoned| poisoned.into_inner())
    }

    /// Only noted, since a panic could not pass back through the plugin.
    pub fn require(&self, holds: bool, breach: &str) {
        if !holds {
            self.notes().breaches.push(breach.to_owned());
        }
    }

    pub fn is_main_thread(&self) -> bool {
        thread::current().id() == self.main_thread
    }

    pub fn require_main_thread(&self, call: &str) {
        if !self.is_main_thread() {
            self.require(false, &format!("{call} was called off the UI thread"));
        }
    }

    pub fn assert_no_breach(&self) {
        let breaches = std::mem::take(&mut self.notes().breaches);
        assert!(breaches.is_empty(), "the plugin broke the rules: {breaches:?}");
    }

    pub fn edit(&self, edit: Edit) {
        let mut notes = self.notes();
        let is_in_order = match edit {
            Edit::Begin(id) => notes.open_gestures.insert(id),
            Edit::Set(id, _) => notes.open_gestures.contains(&id),
            Edit::End(id) => notes.open_gestures.remove(&id),
        };
        notes.edits.push(edit);
        if !is_in_order {
            notes.breaches.push(format!("{edit:?} is out of order"));
        }
    }

    pub fn has_open_gesture(&self) -> bool {
        !self.notes().open_gestures.is_empty()
    }

    pub fn take_edits(&self) -> Vec<Edit> {
        std::mem::take(&mut self.notes().edits)
    }

    pub fn note_tail(&self) {
        self.tail_notices.fetch_add(1, Relaxed);
    }

    pub fn tail_notices(&self) -> usize {
        self.tail_notices.load(Relaxed)
    }

    pub fn note_resize(&self, size: [u32; 2]) {
        self.notes().resize = Some(size);
    }

    pub fn take_resize(&self) -> Option<[u32; 2]> {
        self.notes().resize.take()
    }
}
