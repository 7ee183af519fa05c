//! The numbering of the vertices, and the order of the sources, in which batches run best.

use multigrain_graph::Vertex;

use super::locality::{balls, hubs_first, is_like_a_map, outward};
use super::query::Query;
use crate::long_run::Ledger;
use crate::plan::Workload;
use crate::{Error, Method};

/// The order in which to number the vertices of `query`. On a map it is that of the sources too.
pub fn vertices(query: &Query, width: usize, ledger: &mut Ledger) -> Result<Vec<Vertex>, Error> {
    ledger.order(query, || {
        if is_like_a_map(query.graph.outgoing()) {
            balls(query.graph, &query.leading_sources(), width)
        } else {
            hubs_first(query.backward(), query.graph.is_symmetric())
        }
    })
}

/// Puts the sources of a small world in the order of their distance to its hub. Paths from those
/// at one distance run side by side from the hub on.
pub fn sources(query: &mut Query, ledger: &mut Ledger) -> Result<(), Error> {
    let is_source = query.source_flags();
    let is_bit_parallel = Workload::new(query).is_bit_parallel(Method::Batch);
    let mut sources = ledger.order(query, || {
        let mut order = outward(&[query.backward()]);
        if is_bit_parallel && query.graph.is_symmetric() {
            // The batches are few, and those far from the hub take the longest. At the end of the
            // job they would leave the other threads idle.
            order.reverse();
        }
        order
    })?;
    sources.retain(|&vertex| is_source[vertex as usize]);
    if is_bit_parallel {
        // A batch is faster if each source stands for itself.
        let has_twins = |source: &mut Vertex| query.twins(*source) > 1.0;
        let with_twins = Vec::from_iter(sources.extract_if(.., has_twins));
        sources.extend(with_twins);
    }
    query.sources = sources;
    Ok(())
}
