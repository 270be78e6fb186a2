//! Any bytes, as an IR file and as a preset. A panic in our code counts even though it is caught.
#![no_main]

use std::path::Path;

use apse_ir::{IrFile, IrOptions, Reader};
use apse_reverb::Preset;

/// The fuzzer's hook aborts on any panic. Those inside a library's decoder are what the reader's guard is for.
fn forgive_decoders() {
    let abort = std::panic::take_hook();
    std::panic::set_hook(Box::new(move |panic| {
        if !panic.location().is_some_and(|place| {
            ["symphonia", "lewton"].iter().any(|name| place.file().contains(name))
        }) {
            abort(panic);
        }
    }));
}

libfuzzer_sys::fuzz_target!(init: forgive_decoders(), |bytes: &[u8]| {
    let _ = Preset::from_vstpreset(bytes);
    let reader = Reader::from_bytes(Path::new("fuzzed"), bytes.to_vec());
    if let Ok(file) = reader.and_then(|mut reader| IrFile::read(&mut reader)) {
        assert!(file.response(&IrOptions::default()).audio().peak().is_finite());
    }
});
