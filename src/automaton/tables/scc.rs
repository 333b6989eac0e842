//! Strongly connected components: Tarjan's algorithm, without recursion.

use crate::id::Id;

/// The strongly connected component of each node, and the number of components.
///
/// Components are numbered in reverse topological order: an edge never leads to a component with a higher number.
pub(crate) fn strong_components<N: Id, I: Iterator<Item = N>>(
    nodes: usize,
    successors: impl Fn(N) -> I,
) -> (Vec<u32>, usize) {
    const UNSEEN: u32 = u32::MAX;
    let mut component = vec![UNSEEN; nodes];
    // The lowest position in `open` that each node is known to reach.
    let mut low = vec![UNSEEN; nodes];

    // Tarjan's stack: the visited nodes that have no component yet. A node's position here serves as its index.
    let mut open: Vec<u32> = Vec::new();

    // The depth-first path, in place of the call stack: a node, its position in `open`, and its remaining successors.
    let mut path: Vec<(u32, u32, I)> = Vec::new();
    let mut count = 0;
    for root in 0..nodes as u32 {
        let mut entering = (low[root as usize] == UNSEEN).then_some(root);
        loop {
            if let Some(node) = entering.take() {
                low[node as usize] = open.len() as u32;
                path.push((node, open.len() as u32, successors(N::new(node.index()))));
                open.push(node);
            }
            let Some((node, position, rest)) = path.last_mut() else { break };
            let node = *node as usize;
            let position = *position;
            match rest.next().map(N::index) {
                Some(next) if low[next] == UNSEEN => entering = Some(next as u32),
                // A visited node without a component is still in `open`, so it lies on a cycle with this one.
                Some(next) if component[next] == UNSEEN => low[node] = low[node].min(low[next]),
                Some(_) => {}
                None => {
                    path.pop();

                    // A node that reaches nothing below itself in `open` is the root of a component, which consists of
                    // it and all nodes above it.
                    if low[node] == position {
                        for member in open.drain(position as usize..) {
                            component[member as usize] = count;
                        }
                        count += 1;
                    } else if let Some(&(parent, ..)) = path.last() {
                        low[parent as usize] = low[parent as usize].min(low[node]);
                    }
                }
            }
        }
    }
    (component, count as usize)
}
