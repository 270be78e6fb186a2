//! The built-in spaces.

mod catalogue;
mod dispersion;
mod echoes;
mod synthesis;

/// A room, a plate, a spring or an effect that Apse synthesises.
#[derive(Debug, PartialEq)]
pub struct Space {
    /// Its name in commands and saved state.
    pub id: &'static str,
    /// Its name on screen.
    pub name: &'static str,
    /// What it is good for.
    pub description: &'static str,
    model: Model,
    /// The reverberation time at 125 Hz, 1 kHz and 8 kHz, or the length of a burst.
    t60_seconds: [f64; 3],
    /// How soon distinct reflections give way to scattered sound.
    scatter_seconds: f64,
    /// Where the treble starts to fall.
    brightness_hertz: f64,
    seed: u64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Model {
    /// Depth, width and height in metres.
    Room([f64; 3], Microphones),
    /// The same under an open sky, with spaced microphones.
    Outdoors([f64; 3]),
    Plate {
        is_dispersive: bool,
    },
    Spring,
    /// Dense sound that changes by so much, and then stops.
    Burst {
        rise_db: f64,
    },
}

/// How a room is heard in stereo. Both pairs are half a metre apart.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Microphones {
    /// At ±55°, and each with a tail of its own.
    Cardioids,
    /// They hear all around, and the same echoes, so they agree in the bass.
    Spaced,
}

impl Space {
    /// What plays until the user chooses something else.
    pub const DEFAULT: &'static Self = &Self::ALL[7];

    /// Looks a space up by its id or its name, in any letter case.
    pub fn find(name: &str) -> Option<&'static Self> {
        let id = name.trim().to_lowercase().replace([' ', '_'], "-");
        Self::ALL.iter().find(|space| space.id == id)
    }

    /// The reverberation time at 1 kHz, or the length of a burst.
    pub fn t60_seconds(&self) -> f64 {
        self.t60_seconds[1]
    }
}
