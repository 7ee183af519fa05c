//! Smaller queries with the same answer.
//!
//! Searches cost the square of the graph's size, so a linear pass that removes a third of it
//! halves the job. Each step here rewrites a query, and restores the totals afterwards.
//! The ideas are those of BADIOS, by Sarıyüce and others, carried over to stress and to direction.

mod blocks;
mod places;
mod split;
mod twins;

use super::query::Query;
use super::totals::Totals;
use split::Split;
use twins::Twins;

/// Whether the sums over paths of `query` can be had from a smaller graph, and should.
pub fn applies(query: &Query) -> bool {
    !query.channels.is_empty() && !query.has_radius() && query.has_dense_sources()
}

/// The totals of `query`, which asks for no distances, by having `answer` answer a smaller one.
pub fn answer<E>(
    query: &Query,
    answer: impl FnOnce(&Query) -> Result<Totals, E>,
) -> Result<Totals, E> {
    match Split::new(query) {
        Some(split) => Ok(split.restore(query, &merging_twins(&split.query(query), answer)?)),
        None => merging_twins(query, answer),
    }
}

/// The totals of `query`, by having `answer` answer it for one of each class of twins.
pub fn merging_twins<E>(
    query: &Query,
    answer: impl FnOnce(&Query) -> Result<Totals, E>,
) -> Result<Totals, E> {
    match Twins::new(query) {
        Some(twins) => Ok(twins.restore(query, &answer(&twins.query(query))?)),
        None => answer(query),
    }
}
