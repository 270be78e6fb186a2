//! The framework's handle on an open window, with two faults of closing on X11 worked around.
//!
//! There the window has a thread of its own, which baseview tells to stop but does not wait for.
//! That thread also unloads the OpenGL driver, which then crashes as the thread ends.

use std::{
    cell::Cell,
    sync::mpsc::{Receiver, Sender},
    time::Duration,
};

use nice_plug::editor::{EditorHandle, ParentWindowHandle, SpawnedEditor, dpi::NativeSize};
use nice_plug_egui::{EguiEditorHandle, baseview};

/// A stuck thread must not hang the host.
const LONGEST_WAIT: Duration = Duration::from_secs(5);

/// Call it on the window's thread. The handle that has the other end of `alive` will wait for it.
pub fn adopt_thread(alive: Sender<()>) {
    thread_local!(static ALIVE: Cell<Option<Sender<()>>> = const { Cell::new(None) });
    if cfg!(target_os = "linux") {
        ALIVE.set(Some(alive));
    }
    #[cfg(target_os = "linux")]
    // SAFETY: the name is a C string. With these flags no library is loaded, so no code runs.
    unsafe {
        libc::dlopen(
            c"libEGL.so.1".as_ptr(),
            libc::RTLD_LAZY | libc::RTLD_NOLOAD | libc::RTLD_NODELETE,
        );
    }
}

pub struct Handle(EguiEditorHandle);

pub struct OpenWindow {
    window: baseview::Window,
    /// After `window`, so that it is dropped once the thread has been told to stop.
    _thread: WaitForThread,
}

struct WaitForThread(Receiver<()>);

impl Drop for WaitForThread {
    fn drop(&mut self) {
        if cfg!(target_os = "linux") {
            let _ = self.0.recv_timeout(LONGEST_WAIT);
        }
    }
}

impl Handle {
    pub fn wrap(
        spawned: SpawnedEditor<EguiEditorHandle>,
        alive: Receiver<()>,
    ) -> SpawnedEditor<Self> {
        let window = OpenWindow { window: spawned.window, _thread: WaitForThread(alive) };
        SpawnedEditor { handle: Self(spawned.handle), window }
    }
}

type Outcome = Result<(), baseview::Error>;

impl EditorHandle for Handle {
    type Window = OpenWindow;
    type Error = baseview::Error;

    fn run_until_closed(open: OpenWindow) -> Outcome {
        EguiEditorHandle::run_until_closed(open.window)
    }

    fn set_parent(&self, parent: ParentWindowHandle, open: &OpenWindow) -> Outcome {
        self.0.set_parent(parent, &open.window)
    }

    fn show(&self, open: &OpenWindow) -> Outcome {
        self.0.show(&open.window)
    }

    fn hide(&self, open: &OpenWindow) -> Outcome {
        self.0.hide(&open.window)
    }

    fn set_size(&self, size: NativeSize<u32>, open: &OpenWindow) -> Outcome {
        self.0.set_size(size, &open.window)
    }

    fn adjust_size(&self, size: NativeSize<u32>, open: &OpenWindow) -> Option<NativeSize<u32>> {
        self.0.adjust_size(size, &open.window)
    }

    fn set_fallback_scale_factor(&self, factor: f64, open: &OpenWindow) -> Outcome {
        self.0.set_fallback_scale_factor(factor, &open.window)
    }

    fn host_main_thread_callback(&self, open: &OpenWindow) {
        self.0.host_main_thread_callback(&open.window);
    }

    fn state_changed(&self) {
        self.0.state_changed();
    }

    fn param_value_changed(&self, id: &str, position: f32) {
        self.0.param_value_changed(id, position);
    }

    fn param_modulation_changed(&self, id: &str, offset: f32) {
        self.0.param_modulation_changed(id, offset);
    }
}
