//! Merges the host's queues, one for each parameter, into one run of points in order of time.
//!
//! It reads the points where they are, so any number of them takes no memory.

use arrayvec::ArrayVec;
use vst3::{
    ComRef,
    Steinberg::{Vst::*, kResultOk},
};

use crate::{
    parameters::{HostParam, Values},
    plugin::Event,
};

/// More than there are parameters.
const MOST_QUEUES: usize = 64;

struct Cursor<'a> {
    queue: ComRef<'a, IParamValueQueue>,
    param: HostParam,
    unread: std::ops::Range<i32>,
    frame: i32,
    position: f64,
}

impl Cursor<'_> {
    /// Returns false at the end of the queue.
    fn advance(&mut self) -> bool {
        let Self { queue, unread, frame, position, .. } = self;
        unread.any(|index| unsafe { queue.getPoint(index, frame, position) } == kResultOk)
    }
}

/// Each cursor is on the next point of its queue.
pub struct Points<'a>(ArrayVec<Cursor<'a>, MOST_QUEUES>);

impl<'a> Points<'a> {
    pub fn new() -> Self {
        Self(ArrayVec::new())
    }

    pub fn gather(&mut self, queues: Option<ComRef<'a, IParameterChanges>>, values: &Values) {
        let Some(queues) = queues else { return };
        let cursor = |index| unsafe {
            let queue = ComRef::from_raw(queues.getParameterData(index))?;
            let (param, unread) = (values.find(queue.getParameterId())?, 0..queue.getPointCount());
            let mut cursor = Cursor { queue, param, unread, frame: 0, position: 0.0 };
            cursor.advance().then_some(cursor)
        };
        self.0.extend(
            (0..unsafe { queues.getParameterCount() }).filter_map(cursor).take(MOST_QUEUES),
        );
    }
}

impl Iterator for Points<'_> {
    type Item = (usize, Event);

    fn next(&mut self) -> Option<Self::Item> {
        let (index, cursor) =
            self.0.iter_mut().enumerate().min_by_key(|(_, cursor)| cursor.frame)?;
        let point =
            (cursor.frame.max(0) as usize, Event::Move(cursor.param, cursor.position as f32));
        if !cursor.advance() {
            self.0.remove(index);
        }
        Some(point)
    }
}

#[test]
fn every_parameter_can_have_a_queue() {
    assert!(HostParam::all().count() <= MOST_QUEUES);
}
