//! Any bytes, as an IR file and as a preset. The fuzzer aborts on a panic before it can be caught.
#![no_main]

use std::path::Path;

use apse_ir::{Layout, Reader, Recording};
use apse_reverb::Preset;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = Preset::from_vstpreset(bytes);
    let reader = Reader::from_bytes(Path::new("fuzzed"), bytes.to_vec());
    if let Ok(recording) = reader.and_then(|mut reader| Recording::read(&mut reader)) {
        assert!(recording.lay_out(Layout::Auto).audio().peak().is_finite());
    }
});
