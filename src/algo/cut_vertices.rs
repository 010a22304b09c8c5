//! Cut vertices, by Hopcroft and Tarjan's depth-first search, in O(n + m) and without recursion.

use crate::graph::{Adjacency, Csr};

/// For each vertex, whether its removal splits its component.
pub fn cut_vertices(graph: &Csr) -> Vec<bool> {
    let n = graph.vertex_count();
    let (mut depth, mut is_cut) = (vec![0u32; n], vec![false; n]);
    // Each vertex of the path, with its unread neighbours and the least depth reached from below it.
    let mut path = Vec::new();
    for root in graph.vertices() {
        if depth[root as usize] > 0 {
            continue;
        }
        depth[root as usize] = 1;
        path.push((root, graph.row(root).iter(), 1));
        let mut subtrees = 0;
        while let Some((v, unread, low)) = path.last_mut() {
            match unread.next() {
                Some(&u) if depth[u as usize] > 0 => *low = depth[u as usize].min(*low),
                Some(&u) => {
                    depth[u as usize] = depth[*v as usize] + 1;
                    graph.neighbors(u).for_each(|next| graph.prefetch_row(next));
                    path.push((u, graph.row(u).iter(), depth[u as usize]));
                }
                None => {
                    let reached = *low;
                    path.pop();
                    if let Some((parent, _, low)) = path.last_mut() {
                        *low = reached.min(*low);
                        is_cut[*parent as usize] |= reached >= depth[*parent as usize];
                        subtrees += usize::from(*parent == root);
                    }
                }
            }
        }
        is_cut[root as usize] = subtrees > 1;
    }
    is_cut
}
