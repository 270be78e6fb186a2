//! The system's file dialog. It is polled, because blocking while egui draws can panic.

use std::{
    path::PathBuf,
    pin::Pin,
    sync::Arc,
    task::{Context, Poll, Wake, Waker},
    time::{Duration, Instant},
};

use apse_reverb::Source;
use rfd::{AsyncFileDialog, FileHandle};

use super::library::EXTENSIONS;
use crate::instance::Status;

/// A system without a dialog answers as if the user had cancelled, but faster than anyone can.
const QUICKEST_CANCEL: Duration = Duration::from_millis(500);

type Answer = Pin<Box<dyn Future<Output = Option<FileHandle>> + Send>>;

#[derive(Default)]
pub struct Dialog {
    open: Option<(Instant, Answer)>,
    pub is_missing: bool,
}

impl Dialog {
    pub fn pick_file(&mut self, status: &Status) {
        let capitals = EXTENSIONS.map(str::to_uppercase);
        let extensions: Vec<_> = capitals.iter().map(String::as_str).chain(EXTENSIONS).collect();
        let mut dialog = AsyncFileDialog::new()
            .set_title("Open an impulse response")
            .add_filter("Impulse responses", &extensions)
            .add_filter("All files", &["*"]);
        if let Some(Source::File(file)) = status.document.source() {
            dialog = dialog.set_directory(file.path().with_file_name(""));
        }
        self.open.get_or_insert_with(|| (Instant::now(), Box::pin(dialog.pick_file())));
    }

    pub fn pick_folder(&mut self) {
        let dialog = AsyncFileDialog::new().set_title("Add a folder of impulse responses");
        self.open.get_or_insert_with(|| (Instant::now(), Box::pin(dialog.pick_folder())));
    }

    /// The path, once the user has chosen one.
    pub fn poll(&mut self, egui: &egui::Context) -> Option<PathBuf> {
        let (opened, answer) = self.open.as_mut()?;
        let waker = Waker::from(Arc::new(Repaint(egui.clone())));
        let Poll::Ready(file) = answer.as_mut().poll(&mut Context::from_waker(&waker)) else {
            return None;
        };
        self.is_missing = file.is_none() && opened.elapsed() < QUICKEST_CANCEL;
        self.open = None;
        file.map(|file| file.path().to_owned())
    }
}

struct Repaint(egui::Context);

impl Wake for Repaint {
    fn wake(self: Arc<Self>) {
        self.0.request_repaint();
    }
}
