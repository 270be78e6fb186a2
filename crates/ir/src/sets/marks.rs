//! The marks in a file's name that say which part of a set it is, such as the `L` of `Hall_L_48k`.

use std::{ops::Range, path::Path};

/// A kind of set. Where a name can be read in two ways, the earlier kind wins.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Kind {
    Paths,
    Components,
    Sides,
}

impl Kind {
    /// In the order in which the files' channels are joined.
    pub fn marks(self) -> &'static [&'static str] {
        match self {
            Self::Paths => &["LL", "LR", "RL", "RR"],
            Self::Components => &["W", "X", "Y", "Z"],
            Self::Sides => &["L", "R"],
        }
    }
}

/// One way to read a name as a member of a set.
#[derive(Debug, Clone)]
pub(super) struct Reading {
    pub kind: Kind,
    /// The index into [`Kind::marks`].
    pub place: usize,
    /// The text before, between and after the marks, without what sets them off.
    pub around: Vec<String>,
    pub extension: String,
    /// False for a mark that is joined to a word, as in `HallL`.
    pub is_set_off: bool,
}

impl Reading {
    /// The same for all files that may be of one set.
    pub fn key(&self) -> (Kind, String) {
        (self.kind, self.around.join("/").to_lowercase())
    }

    /// Whether the two names differ in clear marks and in nothing else.
    pub fn surely_joins(&self, other: &Self) -> bool {
        self.is_set_off
            && other.is_set_off
            && (&self.around, &self.extension) == (&other.around, &other.extension)
    }

    /// The set's name. It is empty for `left.wav`.
    pub fn name(&self) -> String {
        // What stands between two marks, as in "L to R", only makes sense with them.
        let ends = [self.around.first(), self.around.last()].into_iter().flatten();
        Vec::from_iter(ends.filter(|part| !part.is_empty()).map(String::as_str)).join(" ")
    }
}

struct Mark {
    kind: Kind,
    place: usize,
    span: Range<usize>,
    is_set_off: bool,
}

/// Larger sets come first, and then later marks before earlier ones.
pub(super) fn readings(path: &Path) -> Vec<Reading> {
    let stem = Vec::from_iter(path.file_stem().unwrap_or_default().to_string_lossy().chars());
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let read = |kind, place, marks: &[&Mark]| {
        let starts = [0].into_iter().chain(marks.iter().map(|mark| mark.span.end));
        let ends = marks.iter().map(|mark| mark.span.start).chain([stem.len()]);
        let around = starts.zip(ends).map(|(start, end)| trimmed(&stem, start..end)).collect();
        let is_set_off = marks.iter().all(|mark| mark.is_set_off);
        Reading { kind, place, around, extension: extension.clone(), is_set_off }
    };
    let marks = marks_in(&stem);
    let mut readings: Vec<_> =
        marks.iter().rev().map(|mark| read(mark.kind, mark.place, &[mark])).collect();
    // Two sides name a path, as in "L to R".
    if let [from, to] = Vec::from_iter(marks.iter().filter(|mark| mark.kind == Kind::Sides))[..] {
        readings.push(read(Kind::Paths, 2 * from.place + to.place, &[from, to]));
    }
    readings.sort_by_key(|reading| reading.kind);
    readings
}

fn marks_in(stem: &[char]) -> Vec<Mark> {
    let is_letter =
        |index: usize| stem.get(index).is_some_and(|c| c.is_alphabetic() && is_cased(*c));
    let mut marks = Vec::new();
    for word in words(stem) {
        let text = String::from_iter(stem[word.clone()].iter().map(char::to_ascii_uppercase));
        let stands_alone = !is_letter(word.start.wrapping_sub(1)) && !is_letter(word.end);
        let listed = [Kind::Paths, Kind::Components, Kind::Sides].into_iter().find_map(|kind| {
            let place = kind.marks().iter().position(|mark| *mark == text)?;
            Some(Mark { kind, place, span: word.clone(), is_set_off: stands_alone })
        });
        let spelt_out = || {
            ["LEFT", "RIGHT"].into_iter().enumerate().find_map(|(place, side)| {
                let start = word.start + text[..text.find(side)?].chars().count();
                let span = start..start + side.len();
                Some(Mark { kind: Kind::Sides, place, is_set_off: span == word, span })
            })
        };
        marks.extend(listed.or_else(spelt_out));
    }
    marks
}

/// Scripts without letter cases put no spaces around a Latin mark, so they set it off themselves.
fn is_cased(character: char) -> bool {
    character.is_lowercase() || character.is_uppercase()
}

/// Runs of letters, also cut where the case changes as in `BigHall` and `IRLeft`.
fn words(stem: &[char]) -> Vec<Range<usize>> {
    let mut words: Vec<Range<usize>> = Vec::new();
    for (index, &letter) in stem.iter().enumerate().filter(|(_, letter)| is_cased(**letter)) {
        let begins_word = |previous: char| {
            let is_before_lowercase = stem.get(index + 1).is_some_and(|next| next.is_lowercase());
            letter.is_uppercase() && (previous.is_lowercase() || is_before_lowercase)
        };
        match words.last_mut() {
            Some(word) if word.end == index && !begins_word(stem[index - 1]) => word.end += 1,
            _ => words.push(index..index + 1),
        }
    }
    words
}

/// A part of a name, without the separators and brackets on the sides that touch a mark.
fn trimmed(stem: &[char], part: Range<usize>) -> String {
    let text = String::from_iter(&stem[part.clone()]);
    let mut text = text.as_str();
    if part.start > 0 {
        text = text.trim_start_matches([' ', '_', '-', '.', ',', ')', ']', '}']);
    }
    if part.end < stem.len() {
        text = text.trim_end_matches([' ', '_', '-', '.', ',', '(', '[', '{']);
    }
    text.to_owned()
}
