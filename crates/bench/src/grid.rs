//! IR lengths by buffer sizes, against every peer.

use std::path::Path;

use anyhow::{Context, Result};

use crate::{
    RATE,
    cell::{BUFFERS, Cell, PEERS, SECONDS},
    chart,
    engines::{Apse, Engine, TwoStage, Uniform},
    heap,
    outside::Driver,
    table,
    timing::{Cost, PASS_FRAMES, PEER_BOUND_DB, Player, ROUNDS, Trial, steady},
};

/// Frames times segments. A uniform peer would take minutes to fill the longest delay lines, and
/// does the same work whether they are full or not.
const UNIFORM_BUDGET: usize = 400_000_000;

pub fn run(chart_file: &Path) -> Result<()> {
    let drivers = [(PEERS[2], Driver::zita()), (PEERS[3], Driver::juce())].map(|(name, driver)| {
        driver.inspect_err(|why| println!("{name} is not installed: {why}")).ok()
    });
    table(
        "Mean CPU, in % of one core",
        &format!("IR | Buffer | Apse | {} | Lead | Lead with AVX2", PEERS.join(" | ")),
    );
    let mut cells = Vec::new();
    for (seconds, buffer) in SECONDS.into_iter().flat_map(|s| BUFFERS.map(|buffer| (s, buffer))) {
        let cell = measure(seconds, buffer, &drivers)?;
        let percent = |cost: Cost| format!("{:.3}", 100.0 * cost.load);
        let peers = cell.peers.map(|peer| peer.map_or("–".to_owned(), percent)).join(" | ");
        let [lead, avx2] = [cell.apse, cell.avx2].map(|own| cell.best_peer().load / own.load);
        println!(
            "| {seconds} s | {buffer} | {} | {peers} | **{lead:.1}×** | {avx2:.1}× |",
            percent(cell.apse)
        );
        cells.push(cell);
    }
    let mean_lead = |own: fn(&Cell) -> Cost| {
        let long = cells.iter().filter(|cell| cell.seconds >= 1.0);
        let logs: Vec<_> = long.map(|cell| (cell.best_peer().load / own(cell).load).ln()).collect();
        (logs.iter().sum::<f64>() / logs.len() as f64).exp()
    };
    println!(
        "\nGeometric mean of the lead for IRs of 1 s or more: **{:.1}×**, and {:.1}× with AVX2.",
        mean_lead(|cell| cell.apse),
        mean_lead(|cell| cell.avx2)
    );
    let growth = |short: &Cell| {
        let is_tenfold =
            |long: &&Cell| (long.seconds, long.buffer) == (10.0 * short.seconds, short.buffer);
        cells.iter().find(is_tenfold).map(|long| long.apse.load / short.apse.load)
    };
    let steepest = cells.iter().filter_map(growth).fold(0.0, f64::max);
    println!("Ten times the IR's length costs at most {steepest:.1}× the CPU.");

    table(
        "Slowest callback and memory",
        "IR | Buffer | Apse, µs | × its mean | % of the buffer | Best peer, µs | Apse, MB | Best peer, MB",
    );
    for cell in &cells {
        let Cell { seconds, buffer, apse, .. } = cell;
        let share = apse.slowest_seconds.unwrap_or(f64::NAN) * RATE as f64 / *buffer as f64;
        let shown = |value: Option<f64>, scale: f64| {
            value.map_or("–".to_owned(), |v| format!("{:.1}", v * scale))
        };
        let both = [*apse, cell.best_peer()];
        let [own, theirs] = both.map(|cost| shown(cost.slowest_seconds, 1e6));
        let memory = both.map(|cost| shown(cost.bytes, 1e-6)).join(" | ");
        println!(
            "| {seconds} s | {buffer} | {own} | {:.1} | {:.2} | {theirs} | {memory} |",
            share / apse.load,
            100.0 * share
        );
    }
    chart::write(chart_file, &cells)
}

fn measure(seconds: f64, buffer: usize, [zita, juce]: &[Option<Driver>; 2]) -> Result<Cell> {
    let response = crate::response(seconds, 2, 0);
    let full = Trial::filling(&response);
    let affordable = UNIFORM_BUDGET / response[0].len().div_ceil(buffer);
    let short = Trial::new(&response, full.input[0].len().min(affordable));
    let short_pass = (affordable / 16).next_power_of_two().min(PASS_FRAMES);
    let outside = |driver: &Option<Driver>, trial, frames| {
        driver.as_ref().map(|d| d.measure(&response, trial, buffer, frames)).transpose()
    };
    let [long, brief] = [PASS_FRAMES, short_pass].map(|frames| steady(buffer, frames));
    let apse = || inside(|| Apse::new(&response, buffer), &full, &long, -120.0);
    let avx2 = || inside(|| Apse::held_to_avx2(&response, buffer), &full, &long, -120.0);
    let peer = |index: usize| match index {
        0 => inside(|| Uniform::new(&response, buffer), &short, &brief, PEER_BOUND_DB).map(Some),
        1 => inside(|| TwoStage::new(&response, buffer), &full, &long, PEER_BOUND_DB).map(Some),
        2 => outside(zita, &full, PASS_FRAMES),
        _ => outside(juce, &short, short_pass),
    };
    let mut cell = Cell { seconds, buffer, apse: apse()?, avx2: avx2()?, peers: [None; 4] };
    for (index, name) in PEERS.into_iter().enumerate() {
        cell.peers[index] = peer(index).context(name)?;
    }
    for _ in 1..ROUNDS {
        (cell.apse, cell.avx2) = (cell.apse.least(apse()?), cell.avx2.least(avx2()?));
        // Noise cannot close a wider gap, and the slowest peers take long.
        let cutoff = 2.5 * cell.best_peer().load;
        for (index, name) in PEERS.into_iter().enumerate() {
            if let Some(cost) = cell.peers[index].filter(|cost| cost.load < cutoff) {
                cell.peers[index] = peer(index).context(name)?.map(|again| again.least(cost));
            }
        }
    }
    Ok(cell)
}

fn inside<E: Engine>(
    build: impl FnOnce() -> E,
    trial: &Trial,
    sizes: &[usize],
    bound_db: f64,
) -> Result<Cost> {
    let (mut engine, memory) = heap::measure(build);
    trial.check(&mut engine, sizes[0], bound_db)?;
    let mut player = Player::new(1.0);
    Ok(Cost {
        load: player.load(&mut engine, sizes),
        slowest_seconds: Some(player.slowest(&mut engine, sizes, |_| 0.0)),
        bytes: Some(memory.held_bytes),
    })
}
