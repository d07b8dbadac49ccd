//! The baseline for exact arithmetic: the paper's recursion in plain `BigRational`, on one thread.

use nuel::BigRational;
use num_traits::{One, Zero};

/// Every player's payoff with player 1 first. Ties go to the smallest index; no chance may be 0.
pub fn solve(chances: &[BigRational]) -> Vec<BigRational> {
    let players = chances.len();
    // By alive set, mover and player.
    let mut values: Vec<Vec<Vec<BigRational>>> = vec![Vec::new(); 1 << players];
    for alive in 1usize..1 << players {
        let members: Vec<usize> = (0..players).filter(|player| alive >> player & 1 == 1).collect();
        let mut rows = vec![vec![BigRational::zero(); players]; players];
        if let [winner] = members[..] {
            rows[winner][winner] = BigRational::one();
            values[alive] = rows;
            continue;
        }
        let shot = |&mover: &usize| {
            let outcomes = members.iter().filter(|&&target| target != mover).map(|&target| {
                let mut later = members.iter().filter(|&&next| next > mover).chain(&members);
                &values[alive ^ 1 << target][*later.find(|&&next| next != target).expect("the mover lives")]
            });
            let best =
                outcomes.reduce(|best, outcome| if outcome[mover] > best[mover] { outcome } else { best });
            best.expect("there is a target").iter().map(|payoff| payoff * &chances[mover]).collect::<Vec<_>>()
        };
        let shots: Vec<Vec<BigRational>> = members.iter().map(shot).collect();
        let misses: Vec<BigRational> =
            members.iter().map(|&mover| BigRational::one() - &chances[mover]).collect();
        let determinant = BigRational::one() - misses.iter().product::<BigRational>();
        for &player in &members {
            let turn = |later: BigRational, seat: usize| &shots[seat][player] + &misses[seat] * later;
            let mut value = (0..members.len()).rev().fold(BigRational::zero(), turn) / &determinant;
            rows[members[0]][player] = value.clone();
            for seat in (1..members.len()).rev() {
                value = turn(value, seat);
                rows[members[seat]][player] = value.clone();
            }
        }
        values[alive] = rows;
    }
    values.swap_remove((1 << players) - 1).swap_remove(0)
}
