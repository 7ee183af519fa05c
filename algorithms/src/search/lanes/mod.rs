//! Batches of up to 64 sources, a vector lane each.
//!
//! A [`LaneSearch`] finds the distances: [`bfs`] without lengths, [`mslc`] with them. Each leaves
//! the same [`Record`] of tight arcs, and one [`replay`] turns that into betweenness and stress,
//! whatever the options.

pub mod arc_lanes;
pub mod bfs;
mod carry;
pub mod counts;
pub mod labels;
pub mod mslc;
pub mod record;
mod replay;
pub mod tally;

use std::ops::Range;
use std::time::Instant;

use fearless_simd::{Level, Simd};
use multigrain_graph::{Cost, Vertex};
use multigrain_runtime::Team;

use super::totals::{Tally, Totals};
use super::wide::Wide;
use super::{Query, Searcher, Task};
use crate::Error;
use crate::report::Phases;
use crate::simd::{unvectorized, vectorized};
use arc_lanes::ArcLanes;
use record::{Full, Record};
use replay::{Block, Replay};

/// The most sources of a batch.
pub const MAX_WIDTH: usize = Lanes::BITS as usize;

/// A set of a batch's sources.
pub type Lanes = u64;

/// The positions of a word's set bits.
#[inline(always)]
pub fn each_lane(lanes: impl Into<u64>) -> impl Iterator<Item = usize> {
    let mut rest = lanes.into();
    std::iter::from_fn(move || {
        let lane = (rest != 0).then(|| rest.trailing_zeros() as usize);
        rest &= rest.wrapping_sub(1);
        lane
    })
}

/// The sources at hand.
pub struct Batch<'a> {
    pub sources: &'a [Vertex],
    /// The position of the first among all the query's sources.
    pub first: usize,
    /// Where the search adds distances, if the query asks for them.
    pub tallies: &'a mut [Vec<Tally>],
    pub team: &'a Team,
}

/// Why a search ended early. It has added nothing to any tally.
pub enum Stop {
    Full,
    Failed(multigrain_runtime::Error),
}

impl From<Full> for Stop {
    fn from(_: Full) -> Self {
        Self::Full
    }
}

impl From<multigrain_runtime::Error> for Stop {
    fn from(error: multigrain_runtime::Error) -> Self {
        Self::Failed(error)
    }
}

/// A search from all of a batch's sources at once.
pub trait LaneSearch {
    /// Finds the distances, tallies them, and fills `record`, which is empty, if there is one.
    fn search<S: Simd>(
        &mut self,
        simd: S,
        batch: &mut Batch,
        record: Option<&mut Record>,
    ) -> Result<(), Stop>;

    /// Writes the cost of each vertex from one lane's source, as the last search found it.
    fn costs(&self, lane: usize, costs: &mut [Cost]);
}

/// What a thread needs to answer a query by lanes, whichever search it runs.
#[derive(Clone, Copy)]
pub struct Setup<'a> {
    pub query: &'a Query<'a>,
    /// The most tight arcs that a record may hold; enough for any one source.
    pub capacity: usize,
    /// Whether an arc carries what its opposite does, so that one of the two is scored.
    pub mirror: bool,
    pub level: Level,
}

/// One thread's search, record and replay.
pub struct LaneSearcher<'a, F> {
    setup: Setup<'a>,
    search: F,
    record: Option<Record>,
    arcs: Option<ArcLanes<'a>>,
    plain: Option<Replay<'a, f64>>,
    wide: Option<Replay<'a, Wide>>,
}

impl<'a, F: LaneSearch> LaneSearcher<'a, F> {
    pub fn new(setup: Setup<'a>, search: F) -> Self {
        let query = setup.query;
        let record = || Record::new(query, setup.capacity);
        Self {
            setup,
            search,
            record: (!query.channels.is_empty()).then(record),
            arcs: query
                .arc_flows
                .then(|| ArcLanes::new(query.forward(), setup.mirror)),
            plain: None,
            wide: None,
        }
    }

    fn search(
        &mut self,
        positions: &Range<usize>,
        tallies: &mut [Vec<Tally>],
        team: &Team,
    ) -> Result<(), Stop> {
        let sources = &self.setup.query.sources[positions.clone()];
        let mut batch = Batch {
            sources,
            first: positions.start,
            tallies,
            team,
        };
        if let Some(record) = &mut self.record {
            record.restart(sources.len());
        }
        vectorized!(self.setup.level, simd => self.search.search(simd, &mut batch, self.record.as_mut()))
    }

    fn add_batch(
        &mut self,
        batch: Range<usize>,
        totals: &mut Totals,
        phases: &mut Phases,
        team: &Team,
    ) -> Result<(), Error> {
        let mut clock = Instant::now();
        let outcome = self.search(&batch, &mut totals.tallies, team);
        // Even a batch that did not fit has left lanes in the record.
        if let (Some(arcs), Some(record)) = (&mut self.arcs, &mut self.record) {
            vectorized!(self.setup.level, simd => arcs.take_from(simd, record));
        }
        match outcome {
            Ok(()) => phases.lap("search", &mut clock),
            Err(Stop::Failed(error)) => return Err(error.into()),
            Err(Stop::Full) => {
                assert!(batch.len() > 1, "the record holds any one source");
                let middle = batch.start.midpoint(batch.end);
                self.add_batch(batch.start..middle, totals, phases, team)?;
                return self.add_batch(middle..batch.end, totals, phases, team);
            }
        }
        let Some(record) = &mut self.record else {
            return Ok(());
        };
        let Setup { query, level, .. } = self.setup;
        let (sources, flows) = (&query.sources[batch], &mut totals.flows[..]);
        record.exclude_sources(sources);
        let plain = self.plain.get_or_insert_with(|| Replay::new(query));
        for block in Block::all(record, self.arcs.as_ref(), sources) {
            if !vectorized!(level, simd => plain.run(simd, block, flows, team))? {
                let wide = self.wide.get_or_insert_with(|| Replay::new(query));
                unvectorized!(simd => wide.run(simd, block, flows, team))?;
            }
        }
        phases.lap("update", &mut clock);
        Ok(())
    }
}

impl<F: LaneSearch> Searcher for LaneSearcher<'_, F> {
    fn add(&mut self, task: Task, totals: &mut Totals, phases: &mut Phases) -> Result<(), Error> {
        task.in_batches(|batch| self.add_batch(batch, totals, phases, task.team))
    }

    fn costs(
        &mut self,
        batch: Range<usize>,
        costs: &mut [Cost],
        each: &mut dyn FnMut(&[Cost]),
        team: &Team,
    ) -> Result<(), Error> {
        if let Err(Stop::Failed(error)) = self.search(&batch, &mut [], team) {
            return Err(error.into());
        }
        for lane in 0..batch.len() {
            self.search.costs(lane, costs);
            each(costs);
        }
        Ok(())
    }
}
