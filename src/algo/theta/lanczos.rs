//! The largest eigenvalue of a symmetric matrix, estimated from below by Lanczos's method.

use fastrand::Rng;

use crate::algo::tuning;
use crate::control::Meter;

pub fn steps(n: usize) -> usize {
    tuning::LANCZOS_STEPS + n.isqrt()
}

/// `multiply(x, y)` sets y to the n-by-n matrix times x, and costs `work`.
pub fn largest_eigenvalue(
    n: usize,
    multiply: impl Fn(&[f32], &mut [f32]),
    work: usize,
    rng: &mut Rng,
    meter: &mut Meter,
) -> Option<f64> {
    let dot = |x: &[f32], y: &[f32]| x.iter().zip(y).map(|(&x, &y)| f64::from(x * y)).sum::<f64>();
    let mut next: Vec<f32> = (0..n).map(|_| rng.f32() - 0.5).collect();
    let (mut previous, mut current) = (vec![0.0; n], vec![0.0; n]);
    // Each row of the tridiagonal matrix: the entry left of the diagonal, and the one on it.
    let mut rows: Vec<(f64, f64)> = Vec::new();
    while rows.len() < steps(n) {
        meter.charge(work).ok()?;
        let norm = dot(&next, &next).sqrt();
        if norm < 1e-9 {
            break;
        }
        std::mem::swap(&mut previous, &mut current);
        current.iter_mut().zip(&next).for_each(|(own, &next)| *own = next / norm as f32);
        multiply(&current, &mut next);
        let diagonal = dot(&current, &next);
        for i in 0..n {
            next[i] -= diagonal as f32 * current[i] + norm as f32 * previous[i];
        }
        rows.push((if rows.is_empty() { 0.0 } else { norm }, diagonal));
    }
    Some(largest_of_tridiagonal(&rows))
}

/// Bisection: a number is above all eigenvalues if the shifted matrix has only positive pivots.
fn largest_of_tridiagonal(rows: &[(f64, f64)]) -> f64 {
    let mut high: f64 = rows.iter().map(|(left, diagonal)| 2.0 * left + diagonal.abs()).sum();
    let mut low = 0.0;
    for _ in 0..40 {
        let (middle, mut pivot) = ((low + high) / 2.0, 1.0);
        let is_above = rows.iter().all(|(left, diagonal)| {
            pivot = middle - diagonal - left * left / pivot;
            pivot > 0.0
        });
        (low, high) = if is_above { (low, middle) } else { (middle, high) };
    }
    high
}
