//! A host's stream as a reader and a writer. Nothing seeks, since not every host's stream can.

use std::io::{self, Read, Write};

use vst3::{
    ComRef,
    Steinberg::{IBStream, IBStreamTrait, kResultOk},
};

pub struct Stream<'a>(pub ComRef<'a, IBStream>);

fn length(bytes: &[u8]) -> i32 {
    bytes.len().try_into().unwrap_or(i32::MAX)
}

impl Read for Stream<'_> {
    /// The result is not looked at, as some hosts report a failure at the end of the stream.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut count = 0;
        unsafe { self.0.read(buffer.as_mut_ptr().cast(), length(buffer), &mut count) };
        Ok(count.clamp(0, length(buffer)) as usize)
    }
}

impl Write for Stream<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // Some hosts leave the count alone when they have taken everything.
        let mut count = length(bytes);
        let result = unsafe { self.0.write(bytes.as_ptr().cast_mut().cast(), count, &mut count) };
        if result != kResultOk {
            return Err(io::Error::other("the host cannot take the state"));
        }
        Ok(count.clamp(0, length(bytes)) as usize)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
