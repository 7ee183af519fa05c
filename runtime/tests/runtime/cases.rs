//! The graphs and layouts that the tests draw from.

use multigrain_graph::{Cost, Csr, MultiEdges, Vertex, generate};
use multigrain_runtime::{Grain, Layout, Synchronization};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    }
}

pub type Edges = Vec<(Vertex, Vertex)>;

pub fn path(vertices: Vertex) -> Edges {
    (1..vertices).map(|head| (head - 1, head)).collect()
}

pub fn star(vertices: Vertex) -> Edges {
    (1..vertices).map(|head| (0, head)).collect()
}

pub fn grid(side: Vertex) -> Edges {
    let across = path(side * side)
        .into_iter()
        .filter(|(_, head)| head % side != 0);
    across
        .chain((side..side * side).map(|head| (head - side, head)))
        .collect()
}

pub fn rmat(scale: u32, seed: u64) -> Edges {
    let tuples = generate::rmat(scale, seed, 1).into_iter();
    tuples
        .map(|tuple| (tuple.source as Vertex, tuple.target as Vertex))
        .collect()
}

/// The graph of `edges` and one isolated vertex, with `costs` in turn if there are any.
pub fn build(edges: &Edges, directed: bool, costs: &[Cost]) -> Csr {
    let mut arcs = Vec::new();
    for (index, &(tail, head)) in edges
        .iter()
        .enumerate()
        .filter(|(_, (tail, head))| tail != head)
    {
        let cost = costs.get(index % costs.len().max(1)).copied().unwrap_or(1);
        arcs.push((tail, head, cost));
        arcs.extend((!directed).then_some((head, tail, cost)));
    }
    let last = edges
        .iter()
        .map(|&(tail, head)| tail.max(head))
        .max()
        .unwrap_or(0);
    let (vertices, weighted) = (last as usize + 2, !costs.is_empty());
    Csr::build(vertices, weighted, MultiEdges::Count, 1, arcs.into_iter())
}

/// Stars, paths, grids, R-MAT, and random graphs with parallel arcs and several components.
pub fn graphs() -> impl Strategy<Value = Csr> {
    let shapes = prop_oneof![
        (1..150u32).prop_map(star),
        (1..20u32).prop_map(path),
        (2..8u32).prop_map(grid),
        (3..7u32, any::<u64>()).prop_map(|(scale, seed)| rmat(scale, seed)),
        prop::collection::vec((0..40u32, 0..40u32), 0..120),
    ];
    let ties = prop::collection::vec(1..4u64, 1..30);
    let any_size = prop::collection::vec(
        (1..9u64, 0..50u32).prop_map(|(digit, shift)| digit << shift),
        1..30,
    );
    let costs = prop_oneof![2 => Just(Vec::new()), 1 => ties, 1 => any_size];
    (shapes, any::<bool>(), costs)
        .prop_map(|(edges, directed, costs)| build(&edges, directed, &costs))
}

/// Coarse grain, and each shared grain with each sync, helpers off and on. They share every level.
pub fn every_layout(threads: usize, groups: usize) -> Vec<Layout> {
    let mut layouts = vec![Layout::coarse(threads)];
    for (grain, groups) in [(Grain::Medium, 1), (Grain::Fine, 1), (Grain::Multi, groups)] {
        for (&sync, helpers) in Synchronization::ALL
            .iter()
            .flat_map(|sync| [(sync, false), (sync, true)])
        {
            let mut layout = Layout::new(grain, threads, groups);
            (layout.sync, layout.helpers, layout.alone_below) = (sync, helpers, 0);
            layouts.push(layout);
        }
    }
    layouts
}
