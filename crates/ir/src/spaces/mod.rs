//! The built-in spaces. Saved projects name them, so a released space must never change its sound:
//! add a new one instead.

mod synthesis;

/// A room, hall or plate that Apse synthesises in true stereo.
#[derive(Debug, PartialEq)]
pub struct Space {
    /// Its name in commands and saved state.
    pub id: &'static str,
    /// Its name on screen.
    pub name: &'static str,
    /// What it is good for.
    pub description: &'static str,
    /// Depth, width and height. A plate has none.
    metres: Option<[f64; 3]>,
    /// The reverberation time at 125 Hz, 1 kHz and 8 kHz.
    t60_seconds: [f64; 3],
    /// How soon distinct reflections give way to scattered sound.
    scatter_seconds: f64,
    /// Where the treble starts to fall.
    brightness_hertz: f64,
    seed: u64,
}

impl Space {
    /// What plays until the user chooses something else.
    pub const DEFAULT: &'static Self = &Self::ALL[7];

    /// From small to large, then the plates.
    pub const ALL: &'static [Self] = &[
        Self {
            id: "ambience",
            name: "Ambience",
            description: "Air around a dry source, with no tail",
            metres: Some([4.6, 3.7, 2.7]),
            t60_seconds: [0.26, 0.25, 0.19],
            scatter_seconds: 0.02,
            brightness_hertz: 13_000.0,
            seed: 1,
        },
        Self {
            id: "small-room",
            name: "Small Room",
            description: "A furnished room, close and soft",
            metres: Some([5.9, 4.3, 2.9]),
            t60_seconds: [0.5, 0.42, 0.28],
            scatter_seconds: 0.025,
            brightness_hertz: 9000.0,
            seed: 2,
        },
        Self {
            id: "drum-room",
            name: "Drum Room",
            description: "A live studio with hard walls and tight bass",
            metres: Some([9.7, 7.3, 4.6]),
            t60_seconds: [0.62, 0.72, 0.5],
            scatter_seconds: 0.045,
            brightness_hertz: 12_000.0,
            seed: 3,
        },
        Self {
            id: "wood-room",
            name: "Wood Room",
            description: "A panelled recording room for acoustic instruments",
            metres: Some([13.1, 9.2, 5.7]),
            t60_seconds: [0.95, 1.0, 0.55],
            scatter_seconds: 0.04,
            brightness_hertz: 8000.0,
            seed: 4,
        },
        Self {
            id: "bright-chamber",
            name: "Bright Chamber",
            description: "A tiled echo chamber, dense at once",
            metres: Some([7.1, 5.2, 3.8]),
            t60_seconds: [1.3, 1.45, 0.9],
            scatter_seconds: 0.018,
            brightness_hertz: 12_000.0,
            seed: 5,
        },
        Self {
            id: "stone-chamber",
            name: "Stone Chamber",
            description: "A vaulted cellar, dark and thick",
            metres: Some([11.3, 6.4, 4.1]),
            t60_seconds: [2.5, 1.9, 0.75],
            scatter_seconds: 0.03,
            brightness_hertz: 5500.0,
            seed: 6,
        },
        Self {
            id: "recital-hall",
            name: "Recital Hall",
            description: "A clear, small hall for piano and voice",
            metres: Some([25.0, 14.3, 10.1]),
            t60_seconds: [1.65, 1.5, 0.85],
            scatter_seconds: 0.06,
            brightness_hertz: 9000.0,
            seed: 7,
        },
        Self {
            id: "concert-hall",
            name: "Concert Hall",
            description: "A warm shoebox hall",
            metres: Some([41.0, 21.7, 16.3]),
            t60_seconds: [2.55, 2.1, 1.0],
            scatter_seconds: 0.075,
            brightness_hertz: 8000.0,
            seed: 8,
        },
        Self {
            id: "grand-hall",
            name: "Grand Hall",
            description: "A wide hall with a slow bloom",
            metres: Some([54.0, 33.1, 20.9]),
            t60_seconds: [3.9, 3.2, 1.2],
            scatter_seconds: 0.1,
            brightness_hertz: 7000.0,
            seed: 9,
        },
        Self {
            id: "cathedral",
            name: "Cathedral",
            description: "A long stone nave",
            metres: Some([88.0, 27.4, 31.3]),
            t60_seconds: [7.5, 6.2, 1.6],
            scatter_seconds: 0.12,
            brightness_hertz: 6000.0,
            seed: 10,
        },
        Self {
            id: "vocal-plate",
            name: "Vocal Plate",
            description: "A bright steel plate with light bass",
            metres: None,
            t60_seconds: [1.4, 1.9, 1.45],
            scatter_seconds: 0.004,
            brightness_hertz: 13_000.0,
            seed: 11,
        },
        Self {
            id: "long-plate",
            name: "Long Plate",
            description: "An undamped plate, smooth and deep",
            metres: None,
            t60_seconds: [4.6, 3.8, 1.9],
            scatter_seconds: 0.007,
            brightness_hertz: 9000.0,
            seed: 12,
        },
    ];

    /// Looks a space up by its id or its name, in any letter case.
    pub fn find(name: &str) -> Option<&'static Self> {
        let id = name.trim().to_lowercase().replace([' ', '_'], "-");
        Self::ALL.iter().find(|space| space.id == id)
    }

    /// The reverberation time at 1 kHz.
    pub fn t60_seconds(&self) -> f64 {
        self.t60_seconds[1]
    }
}
