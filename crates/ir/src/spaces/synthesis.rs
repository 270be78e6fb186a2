//! Makes a space's IR: a list of echoes that does not depend on the sample rate, then a decay that
//! depends on frequency.
//!
//! Echoes start as mirror images of the source in the walls, and hand their energy over to random
//! ones whose density grows with the square of time, as a room's does. There is no direct sound:
//! the dry signal is that.

use std::f64::consts::PI;

use super::Space;
use crate::{Audio, ChannelMap, IrOptions, Random, Response, shape::normalize, stft::Stft};

const SPEED_OF_SOUND: f64 = 343.0;
/// Echoes per second, at the start and when the sound is fully diffuse.
const DENSITY: (f64, f64) = (1500.0, 24_000.0);
/// Of the longest reverberation time: 78 dB.
const LENGTH: f64 = 1.3;
/// A cardioid hears this share of the power that comes from all around.
const CARDIOID_POWER: f64 = 1.0 / 3.0;

impl Space {
    /// The IR at `sample_rate`, with the level that Normalize would give it.
    pub fn response(&self, options: &IrOptions, sample_rate: u32) -> Response {
        let seconds = LENGTH * self.t60_seconds.into_iter().fold(0.0, f64::max);
        let frames = (seconds * f64::from(sample_rate)) as usize;
        let path = |index: usize| {
            let mut random = Random::new(self.seed << 8 | index as u64);
            let mut samples = vec![0.0; frames];
            let mut echo = |seconds: f64, amplitude: f64| {
                let frame = (seconds * f64::from(sample_rate)).round() as usize;
                if let Some(sample) = samples.get_mut(frame) {
                    *sample += amplitude as f32;
                }
            };
            let side = |bit: usize| if index & bit == 0 { 1.0 } else { -1.0 };
            let first =
                self.metres.map_or(0.0, |room| self.reflect(room, side(2), side(1), &mut echo));
            self.scatter(first, seconds, &mut random, &mut echo);
            samples
        };
        let mut audio = self.damp(&Audio { sample_rate, channels: (0..4).map(path).collect() });
        audio.fade_out(frames / 10);
        normalize(&mut audio);
        let mut response = Response::new(audio, ChannelMap::of_response(4, options.track));
        response.is_synthesised = true;
        response
    }

    /// The share of the power that is still in distinct reflections.
    fn specular_share(&self, seconds: f64) -> f64 {
        (-seconds / self.scatter_seconds).exp()
    }

    /// Sides are 1 for left and −1 for right. Returns when the first reflection arrives.
    fn reflect(
        &self,
        room: [f64; 3],
        source_side: f64,
        microphone_side: f64,
        echo: &mut impl FnMut(f64, f64),
    ) -> f64 {
        // Off the centre line, so that the two sides do not mirror each other.
        let source = [0.78 * room[0], (0.49 + 0.17 * source_side) * room[1], 1.5];
        let microphone = [0.37 * room[0], 0.48 * room[1] + 0.25 * microphone_side, 1.7];
        let (aim_left, aim_front) = (55f64.to_radians() * microphone_side).sin_cos();
        let offset = |cell: [i32; 3]| -> [f64; 3] {
            std::array::from_fn(|axis| {
                let mirrored =
                    if cell[axis] % 2 == 0 { source[axis] } else { room[axis] - source[axis] };
                f64::from(cell[axis]) * room[axis] + mirrored - microphone[axis]
            })
        };
        let length = |[x, y, z]: [f64; 3]| (x * x + y * y + z * z).sqrt();
        // Time runs from when a source in the middle would have been heard directly.
        let direct = 0.41 * room[0];
        // Images at distance d number 4πd²/V per metre, so this makes their power 1 per second.
        let scale =
            (room.iter().product::<f64>() / (4.0 * PI * SPEED_OF_SOUND * CARDIOID_POWER)).sqrt();
        let reach = direct + 6.0 * self.scatter_seconds * SPEED_OF_SOUND;
        let cells = room.map(|metres| (reach / metres) as i32 + 1).map(|count| -count..=count);
        let mut polarity = Random::new(self.seed);
        let mut first = f64::INFINITY;
        for x in cells[0].clone() {
            for y in cells[1].clone() {
                for z in cells[2].clone() {
                    // Echoes of one polarity would pile up into a boom.
                    let sign = if polarity.unit() < 0.5 { 1.0 } else { -1.0 };
                    let (image, distance) = (offset([x, y, z]), length(offset([x, y, z])));
                    // The floor's echo comes so soon that it would only colour the dry signal.
                    if matches!([x, y, z], [0, 0, -1 | 0]) || distance > reach {
                        continue;
                    }
                    let seconds = (distance - direct) / SPEED_OF_SOUND;
                    let heard = 0.5 + 0.5 * (image[0] * aim_front + image[1] * aim_left) / distance;
                    let share = self.specular_share(seconds).sqrt();
                    echo(seconds, sign * scale * heard * share / distance);
                    first = first.min(seconds);
                }
            }
        }
        first
    }

    fn scatter(&self, start: f64, end: f64, random: &mut Random, echo: &mut impl FnMut(f64, f64)) {
        let mut seconds = start;
        while seconds < end {
            let growth = 1.0 + ((seconds - start) / self.scatter_seconds).powi(2) * 2.0;
            let density = (DENSITY.0 * growth).min(DENSITY.1);
            let power = 1.0 - self.specular_share(seconds - start);
            echo(seconds + random.unit() / density, random.bell() * (power / density).sqrt());
            seconds += 1.0 / density;
        }
    }

    fn damp(&self, echoes: &Audio) -> Audio {
        let mut stft = Stft::new(0.011, echoes.sample_rate);
        let (bin_hertz, hop_seconds) = (stft.bin_hertz(), stft.hop_seconds());
        let bins = (0..stft.bins()).map(|bin| bin as f64 * bin_hertz);
        let treble = |hertz: f64| (1.0 + (hertz / self.brightness_hertz).powi(4)).sqrt().recip();
        let mut gains: Vec<_> = bins.clone().map(|hertz| treble(hertz) as f32).collect();
        let per_hop = |hertz| 1e-3f64.powf(hop_seconds / self.t60_at(hertz)) as f32;
        let losses: Vec<_> = bins.map(per_hop).collect();
        stft.filter(echoes, echoes.frames(), |seconds, spectra| {
            if seconds > 0.0 {
                for (gain, loss) in gains.iter_mut().zip(&losses) {
                    *gain = if *gain < 1e-12 { 0.0 } else { *gain * loss };
                }
            }
            for spectrum in spectra {
                spectrum.iter_mut().zip(&gains).for_each(|(bin, gain)| *bin *= gain);
            }
        })
    }

    /// Walls set the decay up to the middle. Above it, air takes a share that grows with frequency.
    fn t60_at(&self, hertz: f64) -> f64 {
        let [low, middle, high] = self.t60_seconds;
        if hertz < 1000.0 {
            return middle * (low / middle).powf((1000.0 / hertz.max(125.0)).log2() / 3.0);
        }
        let air = ((hertz / 1000.0).powf(1.4) - 1.0) / (8f64.powf(1.4) - 1.0);
        1.0 / (1.0 / middle + (1.0 / high - 1.0 / middle) * air)
    }
}
