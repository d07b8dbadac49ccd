//! The baseline for enclosed arithmetic: a tight `f64` solver on one thread, with no error bounds.
//!
//! It keeps two layers of k×k blocks in reused buffers, allocates nothing per set, and computes
//! neither expected turns nor ties beyond a tolerance.

const MAX: usize = 24;
const TOLERANCE: f64 = 1e-12;

/// Every player's payoff with player 1 first. With `uniform`, near-equal targets share the shot.
pub fn solve(chances: &[f64], uniform: bool) -> Vec<f64> {
    let players = chances.len();
    let mut layers = vec![Vec::new(); players + 1];
    let mut rank = vec![0u32; 1 << players];
    for alive in 1u32..1 << players {
        let layer = &mut layers[alive.count_ones() as usize];
        rank[alive as usize] = layer.len() as u32;
        layer.push(alive);
    }
    let longest = (1..=players).map(|size| layers[size].len() * size * size).max().unwrap_or(0);
    let (mut below, mut values) = (vec![0.0; longest], vec![0.0; longest]);
    below[..players].fill(1.0);
    let (mut hit, mut children, mut kills) = ([0.0; MAX], [0; MAX], [0.0; MAX]);
    for (size, layer) in layers.iter().enumerate().skip(2) {
        let less = size - 1;
        for (&alive, block) in layer.iter().zip(values.chunks_exact_mut(size * size)) {
            let mut left = alive;
            for seat in 0..size {
                let player = left.trailing_zeros();
                left &= left - 1;
                hit[seat] = chances[player as usize];
                children[seat] = rank[(alive ^ 1 << player) as usize] as usize * less * less;
            }
            for (mover, row) in block.chunks_exact_mut(size).enumerate() {
                let seat_without = |target: usize| mover - usize::from(target < mover);
                let row_without = |target: usize| {
                    let next = seat_without(target) + 1;
                    children[target] + if next == less { 0 } else { next * less }
                };
                let (mut top, mut best) = (-1.0, 0);
                for target in (0..size).filter(|&target| target != mover) {
                    kills[target] = below[row_without(target) + seat_without(target)];
                    if kills[target] > top {
                        (top, best) = (kills[target], target);
                    }
                }
                let mut targets = 1u32 << best;
                if uniform {
                    let close = (0..size)
                        .filter(|&target| target != mover && kills[target] >= top * (1.0 - TOLERANCE));
                    targets = close.fold(0, |all, target| all | 1 << target);
                }
                let weight = hit[mover] / f64::from(targets.count_ones());
                row.fill(0.0);
                while targets != 0 {
                    let target = targets.trailing_zeros() as usize;
                    targets &= targets - 1;
                    let (before, after) = below[row_without(target)..][..less].split_at(target);
                    row[..target].iter_mut().zip(before).for_each(|(sum, value)| *sum += weight * value);
                    row[target + 1..].iter_mut().zip(after).for_each(|(sum, value)| *sum += weight * value);
                }
            }
            close_cycle(block, &hit[..size]);
        }
        std::mem::swap(&mut below, &mut values);
    }
    below[..players].to_vec()
}

fn close_cycle(block: &mut [f64], hit: &[f64]) {
    let size = hit.len();
    let (mut first, mut reach) = ([0.0; MAX], 1.0);
    for (row, chance) in block.chunks_exact(size).zip(hit) {
        first.iter_mut().zip(row).for_each(|(sum, value)| *sum += reach * value);
        reach *= 1.0 - chance;
    }
    let inverse = 1.0 / (1.0 - reach);
    let (head, rest) = block.split_at_mut(size);
    head.iter_mut().zip(first).for_each(|(value, sum)| *value = sum * inverse);
    let mut later: &[f64] = head;
    for (row, chance) in rest.chunks_exact_mut(size).zip(&hit[1..]).rev() {
        row.iter_mut().zip(later).for_each(|(value, next)| *value += (1.0 - chance) * next);
        later = row;
    }
}
