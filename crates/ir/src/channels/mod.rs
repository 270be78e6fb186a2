//! What a file's channels are, what a track's are, and the map from the one to the other.

pub(crate) mod map;
pub(crate) mod roles;
pub(crate) mod track;
