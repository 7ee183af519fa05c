//! The biconnected blocks of a graph, taken without direction, as a forest.
//!
//! No shortest path leaves a block and comes back. Each component's tree is rooted at its largest
//! block; every other block hangs from a cut vertex, its *gate*. Time O(n + m), after Hopcroft
//! and Tarjan.

use multigrain_graph::{Csr, Graph, Vertex};

pub struct Block {
    /// The cut vertex by which the block hangs, unless it is a root.
    pub gate: Option<Vertex>,
    /// The block's other vertices. A vertex is a member of one block only.
    pub members: Vec<Vertex>,
}

/// The blocks that have an arc, each after the one that it hangs from, the largest first.
pub fn block_forest(graph: &Graph) -> Vec<Block> {
    let mut blocks = biconnected(graph);
    blocks.sort_by_key(|block| std::cmp::Reverse(block.len()));
    // The blocks at each vertex, in their order: a counting sort, which leaves `starts` true.
    let mut starts = vec![0; graph.vertex_count() + 1];
    (blocks.iter().flatten()).for_each(|&vertex| starts[vertex as usize] += 1);
    (1..starts.len()).for_each(|vertex| starts[vertex] += starts[vertex - 1]);
    let mut memberships = vec![0; starts[graph.vertex_count()]];
    for (block, vertices) in blocks.iter().enumerate().rev() {
        for &vertex in vertices {
            starts[vertex as usize] -= 1;
            memberships[starts[vertex as usize]] = block;
        }
    }
    let blocks_at = |vertex: usize| &memberships[starts[vertex]..starts[vertex + 1]];

    let mut forest = Vec::with_capacity(blocks.len());
    let mut next = 0;
    for root in 0..blocks.len() {
        let members = std::mem::take(&mut blocks[root]);
        forest.extend((!members.is_empty()).then_some(Block {
            gate: None,
            members,
        }));
        while next < forest.len() {
            for index in 0..forest[next].members.len() {
                let gate = forest[next].members[index];
                for &block in blocks_at(gate as usize) {
                    let mut members = std::mem::take(&mut blocks[block]);
                    members.retain(|&member| member != gate);
                    forest.extend((!members.is_empty()).then_some(Block {
                        gate: Some(gate),
                        members,
                    }));
                }
            }
            next += 1;
        }
    }
    forest
}

/// The vertices of each block.
fn biconnected(graph: &Graph) -> Vec<Vec<Vertex>> {
    let outgoing = graph.outgoing();
    let incoming: Option<&Csr> = (!graph.is_symmetric()).then(|| graph.incoming());
    let neighbors = |vertex| {
        outgoing
            .neighbors(vertex)
            .iter()
            .chain(incoming.map_or(&[][..], |arcs| arcs.neighbors(vertex)))
    };
    // When the search entered each vertex, from 1; and the earliest such time seen from beneath it.
    let mut entered = vec![0_u32; graph.vertex_count()];
    let mut low = entered.clone();
    let (mut clock, mut blocks, mut open, mut path) = (0, Vec::new(), Vec::new(), Vec::new());
    for root in outgoing.vertices() {
        let mut next = (entered[root as usize] == 0).then_some(root);
        loop {
            if let Some(vertex) = next.take() {
                clock += 1;
                (entered[vertex as usize], low[vertex as usize]) = (clock, clock);
                path.push((vertex as usize, open.len(), neighbors(vertex)));
                open.push(vertex);
            }
            let Some((vertex, _, rest)) = path.last_mut() else {
                break;
            };
            for &other in rest {
                if entered[other as usize] == 0 {
                    next = Some(other);
                    break;
                }
                low[*vertex] = low[*vertex].min(entered[other as usize]);
            }
            if next.is_none() {
                let (child, height, _) = path.pop().expect("the path has a last vertex");
                let Some(&(parent, ..)) = path.last() else {
                    break;
                };
                low[parent] = low[parent].min(low[child]);
                if low[child] >= entered[parent] {
                    blocks.push(open.drain(height..).chain([parent as Vertex]).collect());
                }
            }
        }
    }
    blocks
}
