//! What the plugin's window shows.
//!
//! It only draws and sends requests. Files, folders and fonts are read by the [`library`] thread,
//! and IRs by the loader.

mod action;
mod browser;
mod controls;
mod header;
mod library;
mod notice;
mod panel;
mod paths;
mod rack;
mod size;
mod surround_rack;
#[cfg(test)]
mod tests;
mod theme;
mod toolbar;
mod views;
mod widgets;

#[cfg(target_os = "linux")]
pub use self::paths::path_of_url;
pub use self::{
    action::Pick,
    library::{EXTENSIONS, Places},
    panel::Editor,
    size::Sizes,
};
