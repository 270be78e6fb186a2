//! The parameters of `apse-reverb` as a host sees them, their values, and the window's edits.

mod edits;
mod host_param;
mod values;

pub use self::{
    edits::{Edit, Edits},
    host_param::HostParam,
    values::Values,
};
