//! What a file's channels are, and the map from those to a track's.

pub(crate) mod map;
pub(crate) mod roles;
