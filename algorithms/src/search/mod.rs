//! Searches from many sources, by every method, behind one [`Query`].
//!
//! | method | distances | betweenness and stress |
//! | --- | --- | --- |
//! | single | [`single`] | [`single`] |
//! | batch, unweighted | [`bits`] | [`lanes::bfs`], then the replay |
//! | batch, weighted | [`lanes::mslc`] | the same, then the replay |
//! | hierarchy | [`hierarchy`] | the same sweep, with the replay's steps inside it |
//!
//! A [`Job`] adds the searches up; [`for_each_source`] hands each one's distances to the caller.

mod arc_flows;
mod arrange;
pub mod bits;
mod dag;
mod engine;
pub mod hierarchy;
mod job;
pub mod lanes;
pub mod locality;
mod query;
mod renumber;
mod rows;
pub mod shrink;
pub mod single;
mod totals;
mod wide;

use std::ops::Range;

use multigrain_graph::Cost;
use multigrain_runtime::{Control, Team};

use crate::Error;
use crate::report::Phases;
pub use arc_flows::by_edge;
pub use job::{Job, sources_per_task};
pub use query::{Channel, Credit, Distances, Query, UNREACHED, Unit, Worth, arcs_followed};
pub use rows::{Summary, for_each_source, map_sources, summary, summary_to};
pub use totals::{Flow, Tally, Totals};
pub use wide::Wide;

/// A run of the query's sources, by position, and the group that is to search from them.
struct Task<'a> {
    sources: Range<usize>,
    width: usize,
    team: &'a Team,
    control: &'a Control,
}

impl Task<'_> {
    fn batches(&self) -> impl Iterator<Item = Range<usize>> {
        let firsts = self.sources.clone().step_by(self.width);
        firsts.map(|first| first..self.sources.end.min(first + self.width))
    }

    /// Has `add` take each batch in turn, and reports the progress.
    fn in_batches(
        &self,
        mut add: impl FnMut(Range<usize>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        for batch in self.batches() {
            add(batch.clone())?;
            self.control.advance(batch.len() as u64);
        }
        Ok(())
    }
}

/// One group's reusable memory for one method. A batch is a range of the query's sources.
trait Searcher {
    /// Adds what the query asks of `task` to `totals`, which are blank.
    fn add(&mut self, task: Task, totals: &mut Totals, phases: &mut Phases) -> Result<(), Error>;

    /// For each source of `batch` in turn, fills `costs` by vertex and shows it to `each`.
    fn costs(
        &mut self,
        batch: Range<usize>,
        costs: &mut [Cost],
        each: &mut dyn FnMut(&[Cost]),
        team: &Team,
    ) -> Result<(), Error>;
}
