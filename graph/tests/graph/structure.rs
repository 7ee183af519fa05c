//! Rows, edge order and components, against sorted lists and a transitive closure.

use crate::support::{load, seeded, show};
use multigrain_graph::{Csr, Graph, GraphBuilder, MultiEdges, components, strong_components};
use proptest::prelude::*;

const VERTICES: usize = 12;

fn csr_of(
    vertices: usize,
    weighted: bool,
    arcs: impl Iterator<Item = (u32, u32, u64)> + Clone + Sync,
) -> Csr {
    Csr::build(vertices, weighted, MultiEdges::Count, 1, arcs)
}

fn arcs(most: usize) -> impl Strategy<Value = Vec<(u32, u32, u64)>> {
    prop::collection::vec((0..VERTICES as u32, 0..VERTICES as u32, 1..4u64), 0..most)
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn rows_are_the_sorted_arcs_on_any_number_of_threads(
        arcs in prop_oneof![arcs(8), arcs(900)],
        threads in 1..16usize,
        weighted: bool,
        merge: bool,
    ) {
        let mut expected: Vec<_> = arcs
            .iter()
            .filter(|arc| arc.0 != arc.1)
            .map(|&(tail, head, cost)| (tail, head, if weighted { cost } else { 1 }))
            .collect();
        expected.sort_unstable();
        expected.dedup_by(|later, earlier| merge && (later.0, later.1) == (earlier.0, earlier.1));
        let multi_edges = if merge {
            MultiEdges::Shortest
        } else {
            MultiEdges::Count
        };
        let csr = Csr::build(
            VERTICES,
            weighted,
            multi_edges,
            threads,
            arcs.iter().copied(),
        );
        prop_assert_eq!(csr.arcs().collect::<Vec<_>>(), expected);
        prop_assert_eq!(csr.is_symmetric(), csr.reversed() == csr);
    }

    #[test]
    fn reversing_turns_and_renumbers_each_arc(
        arcs in arcs(200),
        order in Just(Vec::from_iter(0..VERTICES as u32)).prop_shuffle(),
        weighted: bool,
    ) {
        let turned = |number: &(dyn Fn(u32) -> u32 + Sync)| {
            let arcs = arcs
                .iter()
                .map(|&(tail, head, cost)| (number(head), number(tail), cost));
            csr_of(VERTICES, weighted, arcs)
        };
        let csr = csr_of(VERTICES, weighted, arcs.iter().copied());
        let position = |vertex| order.iter().position(|&other| other == vertex).unwrap() as u32;
        prop_assert_eq!(csr.reversed(), turned(&|vertex| vertex));
        prop_assert_eq!(csr.reversed_in_order(&order), turned(&position));
        let opposites = arcs.iter().map(|&(tail, head, cost)| (head, tail, cost));
        let both_ways = csr_of(VERTICES, weighted, arcs.iter().copied().chain(opposites));
        prop_assert_eq!(both_ways.symmetric_in_order(&order), both_ways.reversed_in_order(&order));
    }

    #[test]
    fn rows_filled_in_turn_or_filtered_are_those_of_their_arcs(arcs in arcs(200), weighted: bool) {
        let filled = Csr::from_rows(VERTICES, 0, weighted, |tail, row| {
            let own = arcs.iter().filter(|arc| arc.0 == tail && arc.1 != tail);
            row.extend(own.map(|&(_, head, cost)| (head, cost)));
        });
        prop_assert_eq!(&filled, &csr_of(VERTICES, weighted, arcs.iter().copied()));
        let odd = Vec::from_iter(filled.vertices().filter(|vertex| vertex % 2 == 1));
        let number = |vertex| if vertex % 2 == 1 { vertex / 2 } else { u32::MAX };
        let between_odd = arcs.iter().filter(|arc| arc.0 % 2 == 1 && arc.1 % 2 == 1);
        let expected = csr_of(odd.len(), false, between_odd.map(|arc| (arc.0 / 2, arc.1 / 2, 1)));
        let numbers = Vec::from_iter(filled.vertices().map(number));
        prop_assert_eq!(filled.select(&odd, &numbers), expected);
    }

    #[test]
    fn components_are_the_classes_of_mutual_reach(arcs in arcs(24)) {
        let graph = Graph::from_csr(csr_of(VERTICES, false, arcs.iter().copied()), true);
        for (found, both_ways) in [
            (strong_components(&graph), false),
            (components(&graph), true),
        ] {
            let mut reaches: [u32; VERTICES] = std::array::from_fn(|vertex| 1 << vertex);
            for &(tail, head, _) in arcs.iter().cycle().take(arcs.len() * VERTICES) {
                reaches[tail as usize] |= reaches[head as usize];
                reaches[head as usize] |= if both_ways { reaches[tail as usize] } else { 0 };
            }
            for (vertex, &label) in found.labels.iter().enumerate() {
                let class: Vec<_> = (0..VERTICES)
                    .filter(|&other| reaches[other] == reaches[vertex])
                    .collect();
                prop_assert_eq!(class.len(), found.sizes[label as usize]);
                prop_assert!(class.iter().all(|&other| found.labels[other] == label));
            }
        }
    }
}

#[test]
fn loops_go_and_of_parallel_edges_the_shortest_stays_where_the_first_stood() {
    let text = "b a 2\nz z 1\nb c 5\na b 1\n";
    assert_eq!(
        show(&load("g", text, "weighted").unwrap()),
        "b-a:1 | b-c:5 | z"
    );
    assert_eq!(
        show(&load("g", text, "weighted multi-edges=count").unwrap()),
        "b-a:2 | b-c:5 | a-b:1 | z"
    );
}

#[test]
fn a_symmetric_graph_shares_its_rows() {
    let shares = |text| {
        load("g", text, "directed weighted")
            .map(|graph| std::ptr::eq(graph.incoming(), graph.outgoing()))
            .unwrap()
    };
    assert!(shares("a b 1\nb a 1\n") && !shares("a b 1\nb a 2\n"));
}

#[test]
fn the_fingerprint_tells_names_lengths_and_direction_apart() {
    let graphs = [
        ("a b 1", "weighted"),
        ("a c 1", "weighted"),
        ("a b 2", "weighted"),
        ("a b 0.1", "weighted"),
        ("a b 1", "weighted directed"),
    ];
    let prints: std::collections::HashSet<_> = graphs
        .iter()
        .map(|(text, flags)| load("g", text, flags).unwrap().fingerprint())
        .collect();
    assert_eq!(prints.len(), graphs.len());
}

#[test]
fn a_builder_mixes_numbered_and_named_vertices_and_refuses_unknown_ones() {
    let mut builder = GraphBuilder::new(false).with_vertices(2);
    let [one, hub] = ["1", "hub"].map(|name| builder.add_vertex(name).unwrap());
    builder.add_edge(one, hub);
    assert_eq!(show(&builder.build().unwrap()), "1-hub | 0");

    let mut builder = GraphBuilder::new(false).with_vertices(2);
    builder.add_edge(0, 2);
    assert!(builder.build().is_err());
}

#[test]
fn parallel_arcs_and_symmetry_are_found_in_every_small_graph() {
    let pairs = [(0, 1), (0, 2), (1, 0), (1, 2), (2, 0), (2, 1)];
    // Every graph on three vertices with up to two arcs a pair.
    for code in 0..3_usize.pow(6) {
        let copies = [0, 1, 2, 3, 4, 5].map(|digit| code / 3_usize.pow(digit) % 3);
        let csr = Csr::from_rows(3, 0, false, |vertex, row| {
            for ((tail, head), count) in pairs.into_iter().zip(copies) {
                if tail == vertex {
                    row.extend(std::iter::repeat_n((head, 1), count));
                }
            }
        });
        assert_eq!(csr.has_parallel_arcs(), copies.contains(&2), "{copies:?}");
        let opposites = [2, 4, 0, 5, 1, 3].map(|pair| copies[pair]);
        assert_eq!(csr.is_symmetric(), copies == opposites, "{copies:?}");
    }
}
