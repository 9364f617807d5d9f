//! Linear inequalities, decided by projecting on a cone.
//!
//! By Farkas's lemma a vector is either a sum of given rays with weights of at least 0, or some
//! direction makes an acute angle with it and with none of the rays. What is left of the vector
//! after non-negative least squares (Lawson and Hanson 1974) is that direction, or nothing. This
//! answers the same questions as a linear program, in about as many steps as there are dimensions.

use crate::numeric::cholesky::Cholesky;
use crate::numeric::dot;

/// Products of unit vectors made from a matrix of 0s and 1s are either rounding or far above this.
const NEGLIGIBLE: f64 = 1e-7;

/// `vector` at length 1, unless it is nothing but rounding.
pub(super) fn unit(mut vector: Vec<f64>) -> Option<Vec<f64>> {
    let length = dot(&vector, &vector).sqrt();
    vector.iter_mut().for_each(|value| *value /= length);
    (length > NEGLIGIBLE).then_some(vector)
}

/// Whether `target` is a sum of the unit vectors `rays` with weights of at least 0.
pub(super) fn contains(rays: &[&[f64]], target: &[f64]) -> bool {
    unit(remainder(rays, target)).is_none()
}

/// For each of the unit vectors `rays`, whether some direction falls along it and rises along none.
pub(super) fn can_fall(rays: &[&[f64]]) -> Vec<bool> {
    let mut falls = vec![false; rays.len()];
    loop {
        let open: Vec<usize> = (0..rays.len()).filter(|&ray| !falls[ray]).collect();
        let level: Vec<&[f64]> = open.iter().map(|&ray| rays[ray]).collect();
        let Some(first) = level.first() else {
            return falls;
        };
        let opposite: Vec<f64> = (0..first.len())
            .map(|axis| -level.iter().map(|ray| ray[axis]).sum::<f64>())
            .collect();
        let direction = remainder(&level, &opposite);
        let noise = NEGLIGIBLE * (1.0 + dot(&opposite, &opposite).sqrt()).sqrt();
        for &ray in &open {
            falls[ray] = dot(rays[ray], &direction) < -noise;
        }
        if !open.iter().any(|&ray| falls[ray]) {
            return falls;
        }
    }
}

/// `target` less its nearest point in the cone of `rays`.
fn remainder(rays: &[&[f64]], target: &[f64]) -> Vec<f64> {
    let noise = 1e-12 * (1.0 + dot(target, target).sqrt());
    let mut used: Vec<(&[f64], f64)> = Vec::new();
    let mut left = target.to_vec();
    // The method ends by itself; the bound only keeps rounding from making it cycle.
    for _ in 0..30 * (target.len() + 1) {
        let gains = rays.iter().map(|&ray| (ray, dot(ray, &left)));
        match gains.max_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((ray, gain)) if gain > noise => used.push((ray, 0.0)),
            _ => break,
        }
        reweigh(&mut used, target);
        left.copy_from_slice(target);
        for (ray, weight) in &used {
            for (value, part) in left.iter_mut().zip(*ray) {
                *value -= weight * part;
            }
        }
    }
    left
}

/// Moves the weights to their least-squares values, dropping each ray whose weight reaches 0.
fn reweigh(used: &mut Vec<(&[f64], f64)>, target: &[f64]) {
    loop {
        let products = Cholesky::new(used.len(), 1e-12, |a, b| dot(used[a].0, used[b].0));
        let best = products.solve(used.iter().map(|(ray, _)| dot(ray, target)).collect());
        let reach = |ray: usize| used[ray].1 / (used[ray].1 - best[ray]).max(f64::MIN_POSITIVE);
        let blocked = (0..used.len())
            .filter(|&ray| best[ray] <= 0.0)
            .min_by(|&a, &b| reach(a).total_cmp(&reach(b)));
        let share = blocked.map_or(1.0, reach);
        for ((_, weight), best) in used.iter_mut().zip(&best) {
            *weight += share * (best - *weight);
        }
        match blocked {
            Some(ray) => used.remove(ray),
            None => return,
        };
    }
}
