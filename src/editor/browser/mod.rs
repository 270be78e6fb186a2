//! The list of spaces and files, with search and favourites.

use std::sync::Arc;

use apse_reverb::Source;
use egui::{
    Align2, Key, Margin, Rect, Response, Role, ScrollArea, Sense, TextEdit, Ui, UiBuilder,
    WidgetInfo, pos2, vec2,
};

use super::{
    action::Action,
    library::{Catalogue, Entry, Library, Section},
    paths::pasted_path,
    theme::{self, AMBER, BODY, CARD, FAINT, ROUNDING, SMALL, TEXT, WELL},
    widgets::{Icon, icon_button, paint_line},
};
use crate::{
    instance::{Instance, Status},
    loading::choice::Choice,
};

const ROW_HEIGHT: f32 = 23.0;
const FIELD_HEIGHT: f32 = 26.0;

/// A section's index, and an entry's unless it is the heading.
type Row = (usize, Option<usize>);

#[derive(Default)]
pub struct Browser {
    query: String,
    favourites_only: bool,
    pasted: String,
    catalogue: Arc<Catalogue>,
    /// What passes the filter. Kept, so that a frame costs only the rows on screen.
    rows: Vec<Row>,
    /// The choice that the list was last scrolled to.
    revealed: Option<Choice>,
}

impl Browser {
    pub fn show(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        status: &Status,
        library: &Library,
        instance: &Instance,
    ) -> Option<Action> {
        let (top, bottom) = (
            rect.with_max_y(rect.top() + FIELD_HEIGHT),
            rect.with_min_y(rect.bottom() - FIELD_HEIGHT),
        );
        let (search, star) = field(ui, top, &mut self.query, "Search");
        let icon = Icon::Star { filled: self.favourites_only };
        let star = icon_button(ui, star, ui.scope_id().with("star"), icon, "Show only favourites");
        self.favourites_only ^= star.clicked();
        let catalogue = library.catalogue();
        if search.changed() || star.clicked() || !Arc::ptr_eq(&catalogue, &self.catalogue) {
            self.catalogue = catalogue;
            self.filter();
        }
        let list = rect.shrink2(vec2(0.0, FIELD_HEIGHT + 6.0));
        self.list(ui, list, cursor(status), library, instance);

        let (path, plus) = field(ui, bottom, &mut self.pasted, "Paste a file or folder path");
        let is_entered =
            |field: &Response| field.lost_focus() && ui.input(|i| i.key_pressed(Key::Enter));
        if is_entered(&path) && !self.pasted.trim().is_empty() {
            library.open(vec![pasted_path(&std::mem::take(&mut self.pasted))]);
        }
        if is_entered(&search)
            && let Some(first) = self.entries().next()
        {
            instance.choose(first.choice.clone());
        }
        let plus = icon_button(ui, plus, ui.scope_id().with("plus"), Icon::Plus, "Add a folder");
        plus.clicked().then_some(Action::AddFolder)
    }

    /// Chooses a neighbour in the filtered list, going round at its ends.
    pub fn step(&self, step: isize, status: &Status, instance: &Instance) {
        let entries: Vec<_> = self.entries().collect();
        let cursor = cursor(status);
        let here = entries.iter().position(|entry| entry.is(cursor.as_ref()));
        let here = here.map_or(if step > 0 { -1 } else { 0 }, |index| index as isize);
        if let Some(index) = (here + step).checked_rem_euclid(entries.len() as isize) {
            instance.choose(entries[index as usize].choice.clone());
        }
    }

    fn entry(&self, (section, entry): Row) -> Option<&Entry> {
        Some(&self.catalogue.sections[section].entries[entry?])
    }

    fn entries(&self) -> impl Iterator<Item = &Entry> {
        self.rows.iter().filter_map(|&row| self.entry(row))
    }

    fn filter(&mut self) {
        let query = self.query.to_lowercase();
        let words: Vec<_> = query.split_whitespace().collect();
        let passes = |entry: &Entry| {
            words.iter().all(|word| entry.keywords.contains(word))
                && (!self.favourites_only || self.catalogue.favourites.contains(&entry.key))
        };
        let shows_all = words.is_empty() && !self.favourites_only;
        self.rows.clear();
        for (index, section) in self.catalogue.sections.iter().enumerate() {
            let found = section.entries.iter().enumerate().filter(|(_, entry)| passes(entry));
            let found: Vec<_> = found.map(|(entry, _)| (index, Some(entry))).collect();
            self.rows.extend((shows_all || !found.is_empty()).then_some((index, None)));
            self.rows.extend(found);
        }
    }

    fn list(
        &mut self,
        ui: &mut Ui,
        rect: Rect,
        cursor: Option<Choice>,
        library: &Library,
        instance: &Instance,
    ) {
        ui.painter().rect_filled(rect, ROUNDING, WELL);
        if self.rows.is_empty() && !self.catalogue.sections.is_empty() {
            let text =
                if self.query.is_empty() { "Star an IR to keep it here" } else { "Nothing found" };
            ui.painter().text(rect.center(), Align2::CENTER_CENTER, text, BODY, FAINT);
        }
        let is_chosen = |&row: &Row| self.entry(row).is_some_and(|entry| entry.is(cursor.as_ref()));
        let reveal =
            (self.revealed != cursor).then(|| self.rows.iter().position(is_chosen)).flatten();
        let ui = &mut ui.new_child(UiBuilder::new().max_rect(rect.shrink(4.0)));
        ui.spacing_mut().item_spacing.y = 0.0;
        ScrollArea::vertical().auto_shrink(false).show_rows(
            ui,
            ROW_HEIGHT,
            self.rows.len(),
            |ui, visible| {
                if let Some(index) = reveal {
                    let top =
                        ui.cursor().top() + (index as f32 - visible.start as f32) * ROW_HEIGHT;
                    let span = top - ROW_HEIGHT..=top + 2.0 * ROW_HEIGHT;
                    ui.scroll_to_rect(Rect::from_x_y_ranges(ui.max_rect().x_range(), span), None);
                }
                for &row in &self.rows[visible] {
                    let (_, rect) = ui.allocate_space(vec2(ui.available_width(), ROW_HEIGHT));
                    match self.entry(row) {
                        None => heading(ui, rect, &self.catalogue.sections[row.0], library),
                        Some(entry) => {
                            let is_favourite = self.catalogue.favourites.contains(&entry.key);
                            if entry_row(ui, rect, entry, is_chosen(&row), is_favourite, library) {
                                instance.choose(entry.choice.clone());
                                ui.ctx().request_repaint();
                            }
                        }
                    }
                }
            },
        );
        if reveal.is_some() {
            self.revealed = cursor;
        }
    }
}

/// The latest choice, even if it was refused, so that stepping gets past a bad file.
fn cursor(status: &Status) -> Option<Choice> {
    let playing = || match status.document.source()? {
        Source::Space(space) => Some(Choice::Space(space)),
        Source::File(file) => Some(Choice::File(file.path().to_owned())),
    };
    status.loading.clone().or(status.refused.clone().map(|refused| refused.0)).or_else(playing)
}

/// A text field, and the place for a button beside it.
fn field(ui: &mut Ui, rect: Rect, text: &mut String, hint: &'static str) -> (Response, Rect) {
    let (left, right) = rect.split_left_right_at_x(rect.right() - FIELD_HEIGHT);
    let edit =
        TextEdit::singleline(text).id_salt(hint).hint_text(hint).margin(Margin::symmetric(9, 5));
    (ui.place(left.with_max_x(left.right() - 4.0), edit).accessible_name(hint), right)
}

/// The square at the end of a row, clear of the scroll bar.
fn button_place(row: Rect) -> Rect {
    Rect::from_center_size(pos2(row.right() - 19.0, row.center().y), vec2(20.0, 20.0))
}

fn heading(ui: &Ui, rect: Rect, section: &Section, library: &Library) {
    let text = rect.with_min_x(rect.left() + 6.0).with_max_x(button_place(rect).left());
    paint_line(ui, text, &section.title.to_uppercase(), SMALL, FAINT);
    if let Some(folder) = &section.added_folder {
        let (id, label) =
            (ui.scope_id().with(folder), format!("Remove {} from the list", section.title));
        if icon_button(ui, button_place(rect), id, Icon::Cross, &label).clicked() {
            library.remove_folder(folder.clone());
        }
    }
}

/// Returns whether it was clicked.
fn entry_row(
    ui: &Ui,
    rect: Rect,
    entry: &Entry,
    is_chosen: bool,
    is_favourite: bool,
    library: &Library,
) -> bool {
    let id = ui.scope_id().with(&entry.key);
    let row = ui.interact(rect, id, Sense::CLICK);
    row.widget_info(|| WidgetInfo::selected(Role::Button, true, is_chosen, &entry.name));
    let is_hovered = row.contains_pointer();
    if is_chosen || is_hovered {
        let fill = if is_chosen { CARD.lerp_to_gamma(AMBER, 0.16) } else { CARD };
        ui.painter().rect_filled(rect, 4.0, fill);
    }
    let mut text = rect.with_min_x(rect.left() + 14.0).with_max_x(button_place(rect).left());
    if !entry.partners.is_empty() {
        let label = if entry.partners.len() == 1 { "L+R" } else { "4 files" };
        let tag =
            ui.painter().text(text.right_center(), Align2::RIGHT_CENTER, label, SMALL, theme::TEAL);
        text.max.x = tag.left() - 4.0;
    }
    paint_line(ui, text, &entry.name, BODY, if is_chosen { AMBER } else { TEXT });
    if is_favourite || is_hovered || is_chosen {
        let (icon, label) =
            (Icon::Star { filled: is_favourite }, format!("Favourite: {}", entry.name));
        if icon_button(ui, button_place(rect), id.with("star"), icon, &label).clicked() {
            library.set_favourite(entry.key.clone(), !is_favourite);
        }
    }
    let help = match &entry.choice {
        Choice::Space(space) => space.description,
        _ => &entry.key,
    };
    row.on_hover_text(help).clicked()
}
