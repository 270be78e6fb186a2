//! The built plugin as a CLAP.

mod suite;

const FORMAT: apse_host::Format = apse_host::Format::Clap;
