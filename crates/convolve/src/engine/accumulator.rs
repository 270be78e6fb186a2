//! `Σ X[n − p]·H[p]`, point by point: the multiply-accumulate of the head and of every tier.
//!
//! A *round* takes one new spectrum of each input. This module holds the terms and leads each row
//! through the rounds; [`round`](super::round) does the arithmetic.

use fearless_simd::{Level, Simd, dispatch};

use super::{
    bins::Bins,
    matrix::Routing,
    pages,
    round::{CYCLE, Round, Turn},
    row::{ROW_POINTS, Row},
};

/// The ring needs a slot for each round of a cycle.
pub(super) const LEAST_TERMS: usize = CYCLE + 1;

const FETCH_AHEAD_BYTES: usize = 8 << 10;

pub(super) struct Accumulator {
    level: Level,
    routing: Routing,
    terms: usize,
    rows: usize,
    /// One record for each row: H, indexed by path and term, then X, indexed by channel and slot.
    /// The `terms − 1` slots are a ring of an input's past spectra that runs backwards. After a
    /// full round, the slots that the light rounds will write are spare. Until then each holds
    /// the start of that round's sum, for the output of the same number.
    records: Vec<Row>,
    record_rows: usize,
    /// How many records ahead memory is fetched.
    ahead: usize,
    /// Starts of sums that wait until other outputs have read the ring. Indexed by output, round.
    waiting: Vec<[Row; CYCLE]>,
    turn: Turn,
}

impl Accumulator {
    /// For spectra of `points` points, a power of two. The responses start as silence.
    pub fn new(level: Level, routing: &Routing, points: usize, terms: usize) -> Self {
        let rows = points / ROW_POINTS;
        let record_rows = routing.paths * terms + routing.channels() * (terms - 1);
        Self {
            level,
            routing: routing.clone(),
            terms,
            rows,
            records: pages::zeros(rows * record_rows),
            record_rows,
            ahead: FETCH_AHEAD_BYTES.div_ceil(size_of::<Row>() * record_rows),
            waiting: pages::zeros(routing.outputs()),
            turn: Turn::default(),
        }
    }

    /// Sets whole rows of one path's `H[term]`, from `first_point` on.
    pub fn set_response(&mut self, path: usize, term: usize, first_point: usize, values: &[Bins]) {
        for (row, values) in (first_point / ROW_POINTS..).zip(values.as_chunks().0) {
            let record = self.record_of(row) * self.record_rows;
            self.records[record + path * self.terms + term] = *values;
        }
    }

    pub fn reset(&mut self) {
        self.turn = Turn::default();
    }

    /// Takes the next `points` of each input's newest spectrum, and gives the same points of each
    /// output's sum. Both lie channel after channel. A new round begins after the last point.
    pub fn advance(&mut self, points: usize, inputs: &[Bins], outputs: &mut [Bins]) {
        let (inputs, outputs) = (inputs.as_chunks().0, outputs.as_chunks_mut().0);
        let stride = points / ROW_POINTS;
        dispatch!(self.level, simd => {
            for row in 0..stride {
                self.advance_row(simd, &inputs[row..], &mut outputs[row..], stride);
            }
        });
    }

    /// Rows that have their full round together lie together, in the order of their turns.
    #[inline(always)]
    fn record_of(&self, row: usize) -> usize {
        row % CYCLE * self.rows.div_ceil(CYCLE) + row / CYCLE
    }

    #[inline(always)]
    fn advance_row<S: Simd>(
        &mut self,
        simd: S,
        inputs: &[Row],
        outputs: &mut [Row],
        stride: usize,
    ) {
        let (terms, turn, record) = (self.terms, self.turn, self.record_of(self.turn.row));
        let fetched = (record + self.ahead) & (self.rows - 1);
        let (responses, rings) =
            self.records[record * self.record_rows..].split_at_mut(self.routing.paths * terms);
        let fetch_distance = (fetched as isize - record as isize) * self.record_rows as isize;
        let mut round =
            Round { inputs, outputs, stride, responses, rings, terms, turn, fetch_distance };

        round.run(simd, &self.routing, &mut self.waiting);
        self.turn = match turn.row + 1 {
            row if row < self.rows => Turn { row, ..turn },
            _ => Turn { row: 0, newest: round.slot_in(0), round: turn.round + 1 },
        };
    }
}
