//! One copy of each response's spectra for the whole process.
//!
//! Paths and engines with the same taps read the same memory. The last engine to be dropped frees
//! it, and only building an engine takes the lock.

use std::{
    mem::{Discriminant, discriminant},
    sync::{Arc, Mutex, PoisonError, Weak},
    thread,
};

use fearless_simd::Level;
use xxhash_rust::xxh3::xxh3_128;

use super::{matrix::Path, plan::Plan, spectra::Spectra};

/// Below this, starting a thread takes about as long as the work.
const FEWEST_TAPS_FOR_A_THREAD: usize = 1 << 15;

/// All that decides the spectra.
#[derive(Clone, PartialEq)]
struct Key {
    taps_hash: u128,
    block_frames: usize,
    plan: Plan,
    level: Discriminant<Level>,
}

static IN_USE: Mutex<Vec<(Key, Weak<Spectra>)>> = Mutex::new(Vec::new());

/// For each path. Those that no engine has yet are made side by side.
pub(super) fn spectra_of(
    paths: &[Path],
    block_frames: usize,
    plan: &Plan,
    level: Level,
) -> Vec<Arc<Spectra>> {
    let key = |path: &Path| Key {
        taps_hash: xxh3_128(bytemuck::cast_slice(path.taps)),
        block_frames,
        plan: plan.clone(),
        level: discriminant(&level),
    };
    let keys: Vec<_> = paths.iter().map(key).collect();
    let obtain = |index: usize| {
        find(&keys[index], None).unwrap_or_else(|| {
            let made = Arc::new(Spectra::new(level, paths[index].taps, block_frames, plan));
            find(&keys[index], Some(&made)).unwrap_or(made)
        })
    };
    // What the helpers make stays alive in their results until this thread has found it.
    thread::scope(|scope| {
        let is_worth_a_thread = |&index: &usize| {
            paths[index].taps.len() >= FEWEST_TAPS_FOR_A_THREAD
                && !keys[..index].contains(&keys[index])
        };
        let help = |index| thread::Builder::new().spawn_scoped(scope, move || obtain(index)).ok();
        let helpers: Vec<_> = (1..paths.len()).filter(is_worth_a_thread).filter_map(help).collect();
        let _first = obtain(0);
        let _others: Vec<_> = helpers.into_iter().map(|helper| helper.join()).collect();
        (0..paths.len()).map(obtain).collect()
    })
}

/// If there are none, `made` is listed.
fn find(key: &Key, made: Option<&Arc<Spectra>>) -> Option<Arc<Spectra>> {
    let mut in_use = IN_USE.lock().unwrap_or_else(PoisonError::into_inner);
    in_use.retain(|(_, spectra)| spectra.strong_count() > 0);
    let found = in_use.iter().filter(|entry| entry.0 == *key).find_map(|entry| entry.1.upgrade());
    if let (None, Some(made)) = (&found, made) {
        in_use.push((key.clone(), Arc::downgrade(made)));
    }
    found
}
