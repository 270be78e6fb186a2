//! Schroeder's backward integration, with the noise subtracted and the part that it hides restored.

/// The decay is trusted down to this far above the noise. A measure must end this far above that,
/// which makes up the 10 dB that ISO 3382 asks for.
const MARGIN_DB: f64 = 5.0;
/// Below this, files hold little but rounding.
const DEEPEST_DB: f64 = -100.0;

#[derive(Debug, Clone)]
pub(crate) struct DecayCurve {
    step_seconds: f64,
    /// From 0 at the onset down to where the decay is lost. At least two.
    levels_db: Vec<f64>,
    /// How the decay would go on. Negative.
    pub slope_db_per_second: f64,
    pub noise_floor_db: Option<f64>,
}

impl DecayCurve {
    /// `None` if the energy does not fall.
    pub fn fit(energies: &[f64], step_seconds: f64) -> Option<Self> {
        let noise = noise_floor(energies);
        let clear = &energies[..noise.map_or(energies.len(), |noise| clear_steps(energies, noise))];
        let window = (clear.len() / 40).max(1);
        let levels = smoothed_db(clear, window);
        let loudest = (0..levels.len()).max_by(|&a, &b| levels[a].total_cmp(&levels[b]))?;
        let falling = levels[loudest..].iter().map(|level| level.max(levels[loudest] + DEEPEST_DB));
        let line = Line::fit(falling).filter(|line| line.slope * levels.len() as f64 <= -3.0)?;
        let slope_per_step = line.slope / window as f64;

        let last_steps = &clear[clear.len() - window..];
        let last_energy = (mean(last_steps) - noise.unwrap_or(0.0)).max(1e-300);
        let ratio = 10f64.powf(slope_per_step / 10.0);
        let mut remaining = last_energy * ratio.powf((window + 1) as f64 / 2.0) / (1.0 - ratio);
        let mut sums = vec![remaining; clear.len() + 1];
        for step in (0..clear.len()).rev() {
            remaining += clear[step] - noise.unwrap_or(0.0);
            sums[step] = remaining.max(sums[step + 1]);
        }
        let levels_db: Vec<_> = sums
            .iter()
            .map(|sum| decibels(sum / sums[0]))
            .take_while(|&db| db > DEEPEST_DB)
            .collect();
        (levels_db.len() >= 2).then(|| Self {
            step_seconds,
            levels_db,
            slope_db_per_second: slope_per_step / step_seconds,
            noise_floor_db: noise.map(|noise| decibels(noise) - levels[loudest].max(line.at(-0.5))),
        })
    }

    pub fn points(&self) -> impl Iterator<Item = (f64, f64)> {
        self.levels_db.iter().enumerate().map(|(step, &db)| (step as f64 * self.step_seconds, db))
    }

    /// For how long after the onset the decay stands clear of the noise.
    pub fn measured_seconds(&self) -> f64 {
        (self.levels_db.len() - 1) as f64 * self.step_seconds
    }

    /// At any time after the onset: measured while possible, then a straight line.
    pub fn level_db(&self, seconds: f64) -> f64 {
        let position = (seconds / self.step_seconds).max(0.0);
        match self.levels_db.get(position as usize..) {
            Some([here, next, ..]) => here + (next - here) * position.fract(),
            _ => self.lowest_db() + self.slope_db_per_second * (seconds - self.measured_seconds()),
        }
    }

    /// The smoothed level of the sound itself: the energy in the next 4 dB or so of the decay.
    pub fn envelope_db(&self, seconds: f64) -> f64 {
        let level = self.level_db(seconds);
        let fall = self.level_db(seconds - 4.0 / self.slope_db_per_second) - level;
        level + decibels(1.0 - 10f64.powf(fall.min(-1.0) / 10.0))
    }

    /// The inverse of [`Self::level_db`].
    pub fn seconds_until(&self, level_db: f64) -> f64 {
        let steps = self.levels_db.partition_point(|&level| level > level_db);
        let beyond = (level_db - self.lowest_db()).min(0.0) / self.slope_db_per_second;
        steps as f64 * self.step_seconds + beyond
    }

    /// The time for 60 dB at the slope between two levels.
    pub fn reverberation_seconds(&self, from_db: f64, to_db: f64) -> Option<f64> {
        let within = self.levels_db.iter().copied().filter(|db| (to_db..=from_db).contains(db));
        let line = Line::fit(within).filter(|line| line.slope < 0.0)?;
        (self.lowest_db() <= to_db - MARGIN_DB).then(|| -60.0 / line.slope * self.step_seconds)
    }

    fn lowest_db(&self) -> f64 {
        self.levels_db[self.levels_db.len() - 1]
    }
}

/// The energy per step where the decay levels off. That is sought in the flattest late stretch
/// rather than at the very end, because most published IRs end in a fade.
fn noise_floor(energies: &[f64]) -> Option<f64> {
    const STRETCH: usize = 15;
    let window = (energies.len() / 100).max(1);
    let levels = smoothed_db(energies, window);
    let loudest = levels.iter().copied().fold(f64::MIN, f64::max);
    let (start, flattest) = (levels.len() * 2 / 5..=levels.len().checked_sub(STRETCH)?)
        .filter_map(|start| Some((start, Line::fit(levels[start..][..STRETCH].iter().copied())?)))
        .min_by(|a, b| a.1.slope.abs().total_cmp(&b.1.slope.abs()))?;
    let noise = mean(&energies[start * window..][..STRETCH * window]);
    let slope_so_far = (loudest - decibels(noise)) / (start + STRETCH / 2) as f64;
    (noise > 0.0 && flattest.slope.abs() < slope_so_far / 2.5).then_some(noise)
}

/// For how many steps the decay stays clear of the noise. It is the split that best sorts steps
/// into above and below, so that neither an early gap nor a late bump decides it.
fn clear_steps(energies: &[f64], noise: f64) -> usize {
    let threshold = decibels(noise) + MARGIN_DB;
    // The second round looks more finely at what the first one left.
    (0..2).fold(energies.len(), |steps, _| {
        let window = (steps / 60).max(1);
        let reach = energies.len().min(2 * steps + window);
        let (mut score, mut best) = (0.0, (0.0, 0));
        for (index, level) in smoothed_db(&energies[..reach], window).iter().enumerate() {
            score += (level - threshold).clamp(-3.0, 10.0);
            if score > best.0 {
                best = (score, (index + 1) * window);
            }
        }
        best.1
    })
}

fn smoothed_db(energies: &[f64], window: usize) -> Vec<f64> {
    energies.chunks_exact(window).map(|steps| decibels(mean(steps))).collect()
}

fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

fn decibels(energy: f64) -> f64 {
    10.0 * energy.max(1e-300).log10()
}

/// The least-squares line through values at 0, 1, 2 and so on.
struct Line {
    start: f64,
    slope: f64,
}

impl Line {
    fn fit(values: impl Iterator<Item = f64>) -> Option<Self> {
        let (count, sum, moment) =
            values.fold((0.0, 0.0, 0.0), |(x, sum, moment), y| (x + 1.0, sum + y, moment + x * y));
        let middle = (count - 1.0) / 2.0;
        let slope = (moment - middle * sum) / (count * (count * count - 1.0) / 12.0);
        (count >= 2.0).then_some(Self { start: sum / count - slope * middle, slope })
    }

    fn at(&self, position: f64) -> f64 {
        self.start + self.slope * position
    }
}
