//! System fonts for names in scripts that the built-in font lacks.

use std::{
    collections::HashSet,
    sync::atomic::{AtomicBool, Ordering::Relaxed},
};

use egui::{
    FontData, FontFamily,
    epaint::text::{FontInsert, FontPriority, InsertFontFamily},
};
use fontdb::{Database, FaceInfo, ID, Style, Weight};
use skrifa::{FontRef, MetadataProvider};

#[derive(Default)]
pub struct SystemFonts {
    /// Filled on first need, as most users never have one.
    database: Option<Database>,
    installed: Vec<ID>,
    sought: HashSet<char>,
}

impl SystemFonts {
    /// Gives egui a font with `character`, if the system has one.
    pub fn supply(&mut self, character: char, egui: &egui::Context, should_stop: &AtomicBool) {
        if !self.sought.insert(character) {
            return;
        }
        let database = self.database.get_or_insert_with(|| {
            let mut database = Database::new();
            database.load_system_fonts();
            database
        });
        let has_character = |id: &ID| {
            let lookup = |data: &[u8], index| {
                FontRef::from_index(data, index).ok()?.charmap().map(character)
            };
            database.with_face_data(*id, lookup).flatten().is_some()
        };
        if self.installed.iter().any(has_character) {
            return;
        }
        let oddness = |face: &&FaceInfo| {
            let is_plain =
                face.style == Style::Normal && face.weight == Weight::NORMAL && !face.monospaced;
            (!is_plain, !face.post_script_name.contains("Sans"))
        };
        let mut faces: Vec<_> = database.faces().collect();
        faces.sort_by_key(oddness);
        let mut ids = faces.iter().map(|face| face.id).take_while(|_| !should_stop.load(Relaxed));
        let Some(id) = ids.find(has_character) else { return };
        let load = |data: &[u8], index| FontData { index, ..FontData::from_owned(data.to_vec()) };
        if let Some(data) = database.with_face_data(id, load) {
            let family = InsertFontFamily {
                family: FontFamily::Proportional,
                priority: FontPriority::Lowest,
            };
            egui.add_font(FontInsert::new(&format!("system {id}"), data, vec![family]));
            self.installed.push(id);
        }
    }
}
