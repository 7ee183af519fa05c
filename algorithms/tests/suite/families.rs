//! Seeded networks of the shapes and lengths that break shortest-path code.

use std::ops::RangeInclusive;

use multigrain_graph::MultiEdges;
use proptest::prelude::*;
use proptest::sample::select;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use crate::network::{Link, Network};

type Pairs = Vec<(usize, usize)>;

/// Who is joined to whom.
#[derive(Clone, Copy, Debug)]
pub enum Shape {
    /// About as many edges as vertices: many components, isolated vertices among them.
    Sparse,
    Dense,
    Path,
    Star,
    Grid,
    Tree,
    TreesOnCycle,
    /// Cycles, cliques and bridges, glued at cut vertices.
    Blocks,
    /// Copies of vertices, with and without an edge to their original.
    Twins,
    /// A few junctions joined by chains, some side by side and some back to their start.
    Chains,
    Rmat,
    /// A sparse graph in which a few vertices are joined to most.
    Hubs,
    /// Two shapes that do not touch.
    Islands,
}

/// How long the edges are.
#[derive(Clone, Copy, Debug)]
pub enum Lengths {
    Unweighted,
    /// 1, 2 or 3: many ties.
    Small,
    /// 0, 1 or 2.
    Zeros,
    /// Multiples of 0.05, whose sums tie only in exact arithmetic.
    Decimal,
    /// Up to 1000: few ties.
    Spread,
    /// Each fits 32 bits, but their sums do not.
    Near32Bits,
    /// Near multiples of 2^40, beside 0 and 1.
    Wide,
}

/// Which way the edges lead.
#[derive(Clone, Copy, Debug)]
pub enum Direction {
    Undirected,
    /// Each edge one way: sources, sinks and many strong components.
    OneWay,
    /// Most edges both ways, as streets are.
    Mixed,
    /// Directed, but every arc is stored both ways.
    BothWays,
}

/// All that fixes a network. A failing test prints it.
#[derive(Clone, Copy, Debug)]
pub struct Recipe {
    pub shape: Shape,
    pub vertices: usize,
    pub lengths: Lengths,
    pub direction: Direction,
    pub multi_edges: MultiEdges,
    pub seed: u64,
}

/// Networks of every kind, with so many vertices.
pub fn recipes(vertices: RangeInclusive<usize>) -> impl Strategy<Value = Recipe> {
    use {Direction::*, Lengths::*, Shape::*};
    let shapes = select(&[
        Sparse,
        Dense,
        Path,
        Star,
        Grid,
        Tree,
        TreesOnCycle,
        Blocks,
        Twins,
        Chains,
        Rmat,
        Hubs,
        Islands,
    ]);
    let weighted = select(&[Small, Zeros, Decimal, Spread, Near32Bits, Wide]);
    let lengths = prop_oneof![Just(Unweighted), weighted];
    let directions = select(&[Undirected, Undirected, OneWay, Mixed, BothWays]);
    let repeats = prop_oneof![3 => Just(MultiEdges::default()), 1 => Just(MultiEdges::Count)];
    let seeds = any::<u64>().no_shrink();
    (shapes, vertices, lengths, directions, repeats, seeds).prop_map(
        |(shape, vertices, lengths, direction, multi_edges, seed)| Recipe {
            shape,
            vertices,
            lengths,
            direction,
            multi_edges,
            seed,
        },
    )
}

impl Recipe {
    /// One fixed network.
    pub fn new(shape: Shape, vertices: usize, lengths: Lengths, direction: Direction) -> Self {
        Self {
            shape,
            vertices,
            lengths,
            direction,
            multi_edges: MultiEdges::default(),
            seed: 0,
        }
    }

    /// The network, with its vertices and edges shuffled and a few edges repeated.
    pub fn network(&self) -> Network {
        let rng = &mut Pcg64::seed_from_u64(self.seed);
        let mut pairs = self.shape.pairs(self.vertices, rng);
        if rng.random_bool(0.5) {
            let repeats = pairs.iter().copied().filter(|_| rng.random_bool(0.15));
            pairs.extend(repeats.collect::<Pairs>());
        }
        pairs.shuffle(rng);
        let mut numbers: Vec<usize> = (0..self.vertices).collect();
        numbers.shuffle(rng);

        let mut links = Vec::new();
        for (a, b) in pairs {
            let (a, b) = if rng.random_bool(0.3) { (b, a) } else { (a, b) };
            let length = self.lengths.draw(rng);
            let back = match self.direction {
                Direction::Undirected | Direction::OneWay => None,
                Direction::Mixed if rng.random_bool(0.2) => None,
                Direction::Mixed if rng.random_bool(0.3) => Some(self.lengths.draw(rng)),
                Direction::Mixed | Direction::BothWays => Some(length),
            };
            let link = |source: usize, target: usize, length| Link {
                source: numbers[source],
                target: numbers[target],
                length,
            };
            links.push(link(a, b, length));
            links.extend(back.map(|length| link(b, a, length)));
        }
        Network {
            vertices: self.vertices,
            links,
            directed: !matches!(self.direction, Direction::Undirected),
            weighted: !matches!(self.lengths, Lengths::Unweighted),
            decimals: 2 * u32::from(matches!(self.lengths, Lengths::Decimal)),
            multi_edges: self.multi_edges,
        }
    }
}

impl Lengths {
    fn draw(self, rng: &mut Pcg64) -> u64 {
        match self {
            Self::Unweighted => 1,
            Self::Small => rng.random_range(1..=3),
            Self::Zeros => rng.random_range(0..=2),
            Self::Decimal => 5 * rng.random_range(1..=6),
            Self::Spread => rng.random_range(1..=1000),
            Self::Near32Bits => rng.random_range(1..=3) << 29,
            Self::Wide => (rng.random_range(0..=2) << 40) + rng.random_range(0..=1),
        }
    }
}

impl Shape {
    fn pairs(self, n: usize, rng: &mut Pcg64) -> Pairs {
        match self {
            _ if n == 0 => Vec::new(),
            Self::Sparse => random(n, n, rng),
            Self::Dense => random(n, 4 * n, rng),
            Self::Path => (1..n).map(|vertex| (vertex - 1, vertex)).collect(),
            Self::Star => (1..n).map(|leaf| (0, leaf)).collect(),
            Self::Grid => grid(n, rng.random_range(n.isqrt().div_ceil(2)..=n.isqrt())),
            Self::Tree => trees_on_cycle(n, 1, rng),
            Self::TreesOnCycle => trees_on_cycle(n, n.div_ceil(3), rng),
            Self::Blocks => blocks(n, rng),
            Self::Twins => twins(n, rng),
            Self::Chains => chains(n, rng),
            Self::Rmat => rmat(n, rng),
            Self::Hubs => hubs(n, rng),
            Self::Islands => {
                let first = rng.random_range(0..=n);
                let mut pairs = Self::Blocks.pairs(first, rng);
                let second = Self::Twins.pairs(n - first, rng);
                pairs.extend(second.iter().map(|(a, b)| (first + a, first + b)));
                pairs
            }
        }
    }
}

fn random(n: usize, edges: usize, rng: &mut Pcg64) -> Pairs {
    let pair = |_| (rng.random_range(0..n), rng.random_range(0..n));
    (0..edges).map(pair).collect()
}

/// Rows of `columns` vertices; the last row may be short.
pub fn grid(n: usize, columns: usize) -> Pairs {
    let across = (1..n).filter(|v| v % columns != 0).map(|v| (v - 1, v));
    across
        .chain((columns..n).map(|v| (v - columns, v)))
        .collect()
}

fn trees_on_cycle(n: usize, cycle: usize, rng: &mut Pcg64) -> Pairs {
    let around = (0..cycle).map(|vertex| (vertex, (vertex + 1) % cycle));
    let hanging = (cycle..n).map(|vertex| (rng.random_range(0..vertex), vertex));
    around.chain(hanging).collect()
}

fn blocks(n: usize, rng: &mut Pcg64) -> Pairs {
    let (mut pairs, mut used) = (Vec::new(), 1);
    while used < n {
        let end = n.min(used + rng.random_range(1..=7));
        let block: Vec<usize> = (used..end).chain([rng.random_range(0..used)]).collect();
        let chords = [0.0, 0.3, 1.0][rng.random_range(0..3)];
        for (place, &vertex) in block.iter().enumerate() {
            pairs.push((vertex, block[(place + 1) % block.len()]));
            let far = block.iter().skip(place + 2);
            pairs.extend(
                far.filter(|_| rng.random_bool(chords))
                    .map(|&far| (vertex, far)),
            );
        }
        used = end;
    }
    pairs
}

fn twins(n: usize, rng: &mut Pcg64) -> Pairs {
    let core = n.div_ceil(2);
    let mut pairs = random(core, core + core / 2, rng);
    for twin in core..n {
        let original = rng.random_range(0..twin);
        let swap = |vertex| if vertex == original { twin } else { vertex };
        let touching = pairs
            .iter()
            .filter(|(a, b)| (*a == original) != (*b == original));
        pairs.extend(
            touching
                .map(|&(a, b)| (swap(a), swap(b)))
                .collect::<Pairs>(),
        );
        if rng.random_bool(0.5) {
            pairs.push((original, twin));
        }
    }
    pairs
}

fn chains(n: usize, rng: &mut Pcg64) -> Pairs {
    let junctions = n.div_ceil(6);
    let (mut pairs, mut used) = (Vec::new(), junctions);
    while used < n {
        let end = n.min(used + rng.random_range(0..=5));
        let mut last = rng.random_range(0..junctions);
        for next in (used..end).chain([rng.random_range(0..junctions)]) {
            pairs.push((std::mem::replace(&mut last, next), next));
        }
        used = end;
    }
    pairs
}

fn hubs(n: usize, rng: &mut Pcg64) -> Pairs {
    let mut pairs = random(n, n / 2, rng);
    for hub in 0..n.min(3) {
        let spokes = (0..n).filter(|_| rng.random_ratio(3, 4 << hub));
        pairs.extend(spokes.map(|spoke| (hub, spoke)));
    }
    pairs
}

fn rmat(n: usize, rng: &mut Pcg64) -> Pairs {
    let pair = |_| {
        let (source, target) = (0..=n.ilog2()).fold((0, 0), |(row, column), _| {
            let (down, right) = match rng.random_range(0..20) {
                0..11 => (0, 0),
                11..13 => (0, 1),
                13..15 => (1, 0),
                _ => (1, 1),
            };
            (2 * row + down, 2 * column + right)
        });
        (source % n, target % n)
    };
    (0..3 * n).map(pair).collect()
}
