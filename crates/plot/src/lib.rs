//! Draws charts into PNG files with a built-in font, so that they look the same on every system.

use std::io::Write;

use anyhow::{Result, anyhow};
use plotters::{coord::Shift, prelude::*};

/// The name under which plotters finds the font.
pub const FONT: &str = "sans-serif";

/// What is drawn on.
pub type Area<'a> = DrawingArea<BitMapBackend<'a>, Shift>;

/// Lets `draw` fill a page of `size` pixels that has the colour `paper`, and writes that to `file`.
pub fn write_png(
    file: impl Write,
    size: (u32, u32),
    paper: RGBColor,
    draw: impl FnOnce(&Area) -> Result<()>,
) -> Result<()> {
    plotters::style::register_font(FONT, FontStyle::Normal, epaint_default_fonts::UBUNTU_LIGHT)
        .map_err(|_| anyhow!("the built-in font is unreadable"))?;
    let mut pixels = [paper.0, paper.1, paper.2].repeat((size.0 * size.1) as usize);
    draw(&BitMapBackend::with_buffer(&mut pixels, size).into_drawing_area())?;
    let mut encoder = png::Encoder::new(file, size.0, size.1);
    encoder.set_color(png::ColorType::Rgb);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&pixels)?;
    Ok(writer.finish()?)
}
