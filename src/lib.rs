//! Apse, a zero-latency convolution reverb, as a VST3 and CLAP plugin.
//!
//! `vst3` and `clap` translate a host's calls for `plugin`, which is the lifecycle that both share.
//! The sound is in `apse-reverb`.

mod audition;
mod clap;
mod editor;
mod fault;
mod history;
mod instance;
mod loading;
mod log;
mod meters;
mod parameters;
mod plugin;
mod vst3;
mod wakeup;
mod window;

const NAME: &str = "Apse";
const VERSION: &str = env!("CARGO_PKG_VERSION");
