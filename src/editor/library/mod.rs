//! The window's helper thread: it lists folders, keeps the preferences, and finds fonts.

mod catalogue;
mod fonts;
mod preferences;

use std::{
    io,
    path::PathBuf,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering::Relaxed},
        mpsc::{self, Receiver, Sender},
    },
    thread::{self, JoinHandle},
    time::Duration,
};

use apse_reverb::Source;
use egui::epaint::text::FallbackRequest;
use parking_lot::Mutex;

pub use self::catalogue::{Catalogue, EXTENSIONS, Entry, Section};
use self::{fonts::SystemFonts, preferences::Preferences};
use crate::{
    instance::Instance,
    loading::choice::{Choice, is_preset},
};

/// How soon another instance's change to the preferences shows here.
const POLL_INTERVAL: Duration = Duration::from_millis(400);

enum Request {
    /// Folders to add, and files to load one of.
    Open(Vec<PathBuf>),
    RemoveFolder(PathBuf),
    SetFavourite(String, bool),
    FindFont(char),
    Stop,
}

/// Dropping it ends the thread and waits for that.
pub struct Library {
    requests: Sender<Request>,
    shared: Arc<Shared>,
    thread: Option<JoinHandle<()>>,
}

#[derive(Default)]
struct Shared {
    catalogue: Mutex<Arc<Catalogue>>,
    should_stop: AtomicBool,
}

impl Library {
    pub fn start(
        egui: &egui::Context,
        instance: Arc<Instance>,
        preferences: Option<PathBuf>,
    ) -> io::Result<Self> {
        let (requests, inbox) = mpsc::channel();
        let font_requests = requests.clone();
        egui.add_font_provider(Arc::new(move |request: &FallbackRequest| {
            let _ = font_requests.send(Request::FindFont(request.cluster.chars().next()?));
            None
        }));
        let shared = Arc::<Shared>::default();
        let worker = Worker {
            egui: egui.clone(),
            instance,
            shared: shared.clone(),
            file: preferences,
            listed: None,
            write_error: None,
            fonts: SystemFonts::default(),
        };
        let thread = thread::Builder::new().name("apse-library".to_owned());
        Ok(Self { requests, shared, thread: Some(thread.spawn(move || worker.run(&inbox))?) })
    }

    pub fn catalogue(&self) -> Arc<Catalogue> {
        self.shared.catalogue.lock().clone()
    }

    pub fn open(&self, paths: Vec<PathBuf>) {
        let _ = self.requests.send(Request::Open(paths));
    }

    pub fn remove_folder(&self, folder: PathBuf) {
        let _ = self.requests.send(Request::RemoveFolder(folder));
    }

    pub fn set_favourite(&self, key: String, is_favourite: bool) {
        let _ = self.requests.send(Request::SetFavourite(key, is_favourite));
    }
}

impl Drop for Library {
    fn drop(&mut self) {
        self.shared.should_stop.store(true, Relaxed);
        let _ = self.requests.send(Request::Stop);
        let _ = self.thread.take().map(JoinHandle::join);
    }
}

struct Worker {
    egui: egui::Context,
    instance: Arc<Instance>,
    shared: Arc<Shared>,
    file: Option<PathBuf>,
    /// The added folders and the current file's folder, as last listed.
    listed: Option<(Vec<PathBuf>, Option<PathBuf>)>,
    write_error: Option<String>,
    fonts: SystemFonts,
}

impl Worker {
    fn run(mut self, inbox: &Receiver<Request>) {
        loop {
            self.update_catalogue();
            let first = inbox.recv_timeout(POLL_INTERVAL).ok();
            for request in first.into_iter().chain(inbox.try_iter()) {
                match request {
                    Request::Stop => return,
                    Request::Open(paths) => self.open(paths),
                    Request::RemoveFolder(path) => self.edit(|p| p.folders.retain(|f| *f != path)),
                    Request::SetFavourite(key, true) => self.edit(|p| _ = p.favourites.insert(key)),
                    Request::SetFavourite(key, false) => {
                        self.edit(|p| _ = p.favourites.remove(&key))
                    }
                    Request::FindFont(character) => {
                        self.fonts.supply(character, &self.egui, &self.shared.should_stop)
                    }
                }
                self.egui.request_repaint();
            }
        }
    }

    fn open(&mut self, paths: Vec<PathBuf>) {
        let paths = paths.into_iter().map(|path| std::path::absolute(&path).unwrap_or(path));
        let (folders, files): (Vec<_>, Vec<_>) = paths.partition(|path| path.is_dir());
        // Any file of a set loads the set. A folder's notes or pictures must not get in the way.
        let is_unlikely = |file: &PathBuf| !catalogue::has_ir_extension(file) && !is_preset(file);
        if let Some(file) = files.into_iter().min_by_key(|file| (is_unlikely(file), file.clone())) {
            self.instance.choose(Choice::File(file));
        }
        for folder in folders {
            // Adding a folder again lists it again.
            self.listed = None;
            self.edit(|preferences| {
                if !preferences.folders.contains(&folder) {
                    preferences.folders.push(folder);
                }
            });
        }
    }

    fn edit(&mut self, change: impl FnOnce(&mut Preferences)) {
        self.write_error = Preferences::edit(self.file.as_deref(), change).err();
    }

    fn update_catalogue(&mut self) {
        let read = Preferences::read(self.file.as_deref());
        let problem = read.clone().err().or(self.write_error.clone());
        let Preferences { folders, favourites, .. } = read.unwrap_or_default();
        let nearby = match self.instance.status.lock().document.source() {
            Some(Source::File(file)) => file.path().parent().map(PathBuf::from),
            _ => None,
        };
        // Stepping on into the spaces must not take the folder that one came from off the list.
        let nearby = nearby.or_else(|| self.listed.as_ref()?.1.clone());
        let nearby = nearby.filter(|nearby| !folders.iter().any(|added| nearby.starts_with(added)));
        let wanted = (folders, nearby);

        let old = self.shared.catalogue.lock().clone();
        let is_listed = self.listed.as_ref() == Some(&wanted);
        if is_listed && (&old.favourites, &old.problem) == (&favourites, &problem) {
            return;
        }
        let publish = |sections| {
            let (favourites, problem) = (favourites.clone(), problem.clone());
            *self.shared.catalogue.lock() = Arc::new(Catalogue { sections, favourites, problem });
            self.egui.request_repaint();
        };
        if is_listed {
            return publish(old.sections.clone());
        }
        if old.sections.is_empty() {
            // The spaces need not wait for a slow disk.
            publish(catalogue::list(&[], None, &self.shared.should_stop));
        }
        publish(catalogue::list(&wanted.0, wanted.1.as_deref(), &self.shared.should_stop));
        self.listed = Some(wanted);
    }
}
