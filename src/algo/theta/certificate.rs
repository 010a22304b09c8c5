//! Proves an eigenvalue bound in integers.
//!
//! The proof gives each vertex v an integer `s[v]` and an integer vector `L[v]`, such that
//!
//! - `L[v]·L[v] + s[v]² ≤ K` for every vertex, and
//! - `L[u]·L[v] + s[u]s[v] ≤ 0` for every two vertices that are not adjacent.
//!
//! For an independent set, let q be the sum of its `s[v]²`. Then `0 ≤ |Σ s[v]L[v]|² ≤ Kq - q²`, so
//! q ≤ K. With `s[v]²` in proportion to the weight of v, that bounds the weight of the set.
//!
//! The vectors are the rows of a Cholesky factor of K(I - A/λ). It is computed with exact sums and
//! each entry rounded down, so both conditions hold by construction, whatever the floating-point
//! inputs are. Bad inputs only make it fail. The cost is n³/6 products of 16-bit numbers.

use crate::control::Meter;
use crate::graph::{Adjacency, Csr, Vertex, Weight};

/// No row is longer than the root of this. So entries fit 16 bits and, by the Cauchy-Schwarz
/// inequality, every part of a dot product fits 32.
const K: i64 = i16::MAX as i64 * i16::MAX as i64;

/// This many rows are computed together, so that each earlier row is read once for all of them.
const BLOCK: usize = 8;

const LANES: usize = 16;

/// As many entries of a row as fit a vector register. Rows are padded with zeros.
#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Chunk([i16; LANES]);

/// The share by which rounding down raises the `eigenvalue` that can be proved.
pub fn rounding_loss(eigenvalue: f64) -> f64 {
    eigenvalue / f64::from(1 << 16)
}

pub fn row_work(row: usize) -> usize {
    2 * row + row * row / 200
}

/// Tries to prove a bound of about `target`. X has the entries `multipliers`, by arc, times `unit`.
pub fn prove(
    graph: &Csr,
    multipliers: &[f32],
    unit: f64,
    target: f64,
    meter: &mut Meter,
) -> Option<Weight> {
    let scale = K as f64 / target;
    let root = |&weight: &Weight| (weight as f64 * scale).sqrt().ceil().min(K as f64) as i64;
    let s: Vec<i64> = graph.weights().iter().map(root).collect();
    // Rounding down acts like a slightly larger s, and X must grow with it.
    let factor = unit * scale * (1.0 + 0.75 * rounding_loss(target / unit));
    let on_edge = |arc: usize| i64::from((f64::from(multipliers[arc]) * factor) as i32);
    factorize(graph, &s, on_edge, meter)?;
    // The set weighs at most K times the highest ratio of a weight to its s².
    let mut bound = 0;
    for (&weight, &s) in graph.weights().iter().zip(&s).filter(|&(&weight, _)| weight > 0) {
        bound = bound.max((u128::from(weight) * K as u128).checked_div((s * s) as u128)?);
    }
    bound.try_into().ok()
}

/// The rows of L. On an edge, `L[u]·L[v] + s[u]s[v]` is near `on_edge` of its arc.
fn factorize(
    graph: &Csr,
    s: &[i64],
    on_edge: impl Fn(usize) -> i64,
    meter: &mut Meter,
) -> Option<Vec<Vec<Chunk>>> {
    let n = s.len();
    let mut rows: Vec<Vec<Chunk>> = Vec::with_capacity(n);
    for first in (0..n).step_by(BLOCK) {
        let end = n.min(first + BLOCK);
        meter.charge(BLOCK * row_work(first)).ok()?;
        let mut block = vec![[Chunk::default(); BLOCK]; end.div_ceil(LANES)];
        // For each row, what is left of its squared length, and the aim of each dot product.
        let mut room = [0; BLOCK];
        let mut aims = vec![[0; BLOCK]; end];
        for (i, v) in (first..end).enumerate() {
            room[i] = K - s[v] * s[v];
            let arcs = graph.arcs(v as Vertex).zip(graph.neighbors(v as Vertex));
            for (arc, u) in arcs.take_while(|&(_, u)| (u as usize) < v) {
                aims[u as usize][i] = on_edge(arc);
            }
        }
        for u in 0..end {
            let (chunk, lane) = (u / LANES, u % LANES);
            if let Some(i) = u.checked_sub(first) {
                block[chunk][i].0[lane] = room[i].checked_isqrt().filter(|&root| root > 0)? as i16;
                rows.push(block.iter().map(|chunks| chunks[i]).collect());
            }
            let (products, pivot) =
                (dot_products(&rows[u], &block), i64::from(rows[u][chunk].0[lane]));
            for (i, v) in (first..end).enumerate().filter(|&(_, v)| v > u) {
                let entry = (aims[u][i] - s[u] * s[v] - i64::from(products[i])).div_euclid(pivot);
                room[i] =
                    room[i].checked_sub(entry.checked_mul(entry)?).filter(|&left| left > 0)?;
                block[chunk][i].0[lane] = entry as i16;
            }
        }
    }
    Some(rows)
}

fn dot_products(row: &[Chunk], block: &[[Chunk; BLOCK]]) -> [i32; BLOCK] {
    #[cfg(target_arch = "x86_64")]
    if is_x86_feature_detected!("avx2") {
        // SAFETY: the processor has AVX2.
        return unsafe { dot_products_avx2(row, block) };
    }
    dot_products_portable(row, block)
}

fn dot_products_portable(row: &[Chunk], block: &[[Chunk; BLOCK]]) -> [i32; BLOCK] {
    let mut products = [0; BLOCK];
    for (own, others) in row.iter().zip(block) {
        for (product, other) in products.iter_mut().zip(others) {
            let terms = own.0.iter().zip(other.0).map(|(&a, b)| i32::from(a) * i32::from(b));
            *product += terms.sum::<i32>();
        }
    }
    products
}

/// The compiler does not find these instructions by itself.
#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2")]
fn dot_products_avx2(row: &[Chunk], block: &[[Chunk; BLOCK]]) -> [i32; BLOCK] {
    use std::arch::x86_64::{__m256i, _mm256_add_epi32, _mm256_madd_epi16, _mm256_setzero_si256};
    let load = |chunk: Chunk| bytemuck::cast::<_, __m256i>(chunk.0);
    let mut sums = [_mm256_setzero_si256(); BLOCK];
    for (&own, others) in row.iter().zip(block) {
        for i in 0..BLOCK {
            sums[i] = _mm256_add_epi32(sums[i], _mm256_madd_epi16(load(own), load(others[i])));
        }
    }
    let sums: [[i32; 8]; BLOCK] = bytemuck::cast(sums);
    sums.map(|lanes| lanes.iter().sum())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::random;

    #[test]
    fn the_rows_meet_both_conditions_whatever_the_entries_on_edges() {
        let mut certificates = 0;
        random::cases(300, |rng| {
            let (n, density) = (rng.u32(1..50), rng.f64());
            let graph = random::gnp(rng, n, density);
            let s: Vec<i64> = graph.vertices().map(|_| rng.i64(0..9000)).collect();
            let limit = 1 << rng.u32(20..32);
            let entries: Vec<i64> = (0..n * n).map(|_| rng.i64(-limit / 4..limit)).collect();
            let Some(rows) = factorize(&graph, &s, |arc| entries[arc], &mut Meter::of(u64::MAX))
            else {
                return;
            };
            certificates += 1;
            let entries = |v: usize| rows[v].iter().flat_map(|chunk| chunk.0).map(i64::from);
            for (u, v) in (0..s.len()).flat_map(|v| (0..=v).map(move |u| (u, v))) {
                let sum = entries(u).zip(entries(v)).map(|(a, b)| a * b).sum::<i64>() + s[u] * s[v];
                let most = if u == v { K } else { 0 };
                assert!(sum <= most || graph.has_edge(u as Vertex, v as Vertex));
            }
        });
        assert!(certificates > 100);
    }

    #[test]
    fn both_dot_products_agree() {
        random::cases(20, |rng| {
            let mut chunk = || Chunk(std::array::from_fn(|_| rng.i16(-3000..3000)));
            let row = [(); 5].map(|()| chunk());
            let block = [(); 6].map(|()| [(); BLOCK].map(|()| chunk()));
            assert_eq!(dot_products(&row, &block), dot_products_portable(&row, &block));
        });
    }
}
