//! The distinct subgames of a game, layer by layer.
//!
//! A subgame depends only on its sequence of player kinds, and is named by the leftmost alive set
//! that has this sequence.

use crate::game::bits;
use rustc_hash::FxHashMap;

/// One distinct subgame.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Subgame {
    pub size: usize,
    pub index: usize,
}

/// For each player, the set of players who are interchangeable with them.
#[derive(Debug, Clone)]
pub(crate) struct Kinds(Vec<u64>);

impl Kinds {
    pub fn by(players: usize, alike: impl Fn(usize, usize) -> bool) -> Self {
        Self((0..players).map(|one| bits::of((0..players).filter(|&other| alike(one, other)))).collect())
    }

    pub fn distinct(players: usize) -> Self {
        Self::by(players, |one, other| one == other)
    }

    pub fn are_distinct(&self) -> bool {
        self.0.iter().all(|kind| kind.is_power_of_two())
    }

    pub fn of(&self, player: usize) -> u64 {
        self.0[player]
    }

    /// Each kind once.
    pub fn each(&self) -> impl Iterator<Item = u64> {
        self.0
            .iter()
            .enumerate()
            .filter(|(player, kind)| kind.trailing_zeros() as usize == *player)
            .map(|(_, kind)| *kind)
    }

    /// The number of distinct subgames of each size, without listing them.
    pub fn counts(&self) -> Vec<u64> {
        let players = self.0.len();
        // `ending[p]` counts the leftmost sets of the current size whose last member is `p`.
        let mut ending: Vec<u64> =
            (0..players).map(|last| u64::from(self.0[last] & bits::first(last) == 0)).collect();
        let mut counts = vec![1];
        for _ in 0..players {
            counts.push(ending.iter().sum());
            ending = (0..players)
                .map(|last| {
                    let previous_alike = (self.0[last] & bits::first(last)).checked_ilog2().unwrap_or(0);
                    ending[previous_alike as usize..last].iter().sum()
                })
                .collect();
        }
        counts
    }
}

/// Adds to `set` the first player of `kind` who comes after all its members.
fn extended(set: u64, kind: u64) -> Option<u64> {
    let later = kind & !bits::first(64 - set.leading_zeros() as usize);
    (later != 0).then(|| set | (later & later.wrapping_neg()))
}

enum Index {
    /// By alive set.
    Dense(Vec<u32>),
    /// By leftmost set.
    Sparse(FxHashMap<u64, u32>),
}

pub(crate) struct Lattice {
    kinds: Kinds,
    distinct: bool,
    layers: Vec<Vec<u64>>,
    index: Index,
}

impl Lattice {
    /// Lists the subgames. The caller has checked that they fit in memory.
    pub fn new(kinds: Kinds) -> Self {
        let players = kinds.0.len();
        let counts = kinds.counts();
        let mut layers: Vec<Vec<u64>> =
            counts.iter().map(|&count| Vec::with_capacity(count as usize)).collect();
        layers[0].push(0);
        let dense = players < 32 && 1 << players <= 8 * counts.iter().sum::<u64>();
        let index = if dense { fill_dense(&kinds, &mut layers) } else { fill_sparse(&kinds, &mut layers) };
        Self { distinct: kinds.are_distinct(), kinds, layers, index }
    }

    pub fn players(&self) -> usize {
        self.kinds.0.len()
    }

    /// Whether every alive set is a subgame of its own.
    pub fn is_distinct(&self) -> bool {
        self.distinct
    }

    pub fn layer(&self, size: usize) -> &[u64] {
        &self.layers[size]
    }

    pub fn subgames(&self, size: usize) -> impl Iterator<Item = Subgame> + use<> {
        (0..self.layers[size].len()).map(move |index| Subgame { size, index })
    }

    /// The leftmost alive set of this subgame.
    pub fn alive(&self, subgame: Subgame) -> u64 {
        self.layers[subgame.size][subgame.index]
    }

    pub fn find(&self, alive: u64) -> Subgame {
        Subgame { size: bits::size(alive), index: self.index_of(alive) }
    }

    #[inline]
    pub fn index_of(&self, alive: u64) -> usize {
        match &self.index {
            Index::Dense(by_set) => by_set[alive as usize] as usize,
            Index::Sparse(by_leftmost) => {
                let leftmost =
                    bits::members(alive).try_fold(0, |set, player| extended(set, self.kinds.0[player]));
                by_leftmost[&leftmost.expect("the set itself has this sequence")] as usize
            }
        }
    }

    /// The subgame that is left when the player in `seat` dies.
    pub fn without(&self, subgame: Subgame, seat: usize) -> Subgame {
        let alive = self.alive(subgame);
        self.find(alive ^ 1 << bits::player_at(alive, seat))
    }

    /// How many alive sets are this subgame.
    pub fn multiplicity(&self, subgame: Subgame) -> u128 {
        if self.distinct {
            return 1;
        }
        let wanted: Vec<u64> =
            bits::members(self.alive(subgame)).map(|player| self.kinds.0[player]).collect();
        let mut ways = vec![0u128; wanted.len() + 1];
        ways[0] = 1;
        for kind in &self.kinds.0 {
            for seat in (0..wanted.len()).rev().filter(|&seat| wanted[seat] == *kind) {
                ways[seat + 1] += ways[seat];
            }
        }
        ways[wanted.len()]
    }

    /// The first `limit` alive sets that are this subgame.
    pub fn alive_sets(&self, subgame: Subgame, limit: usize) -> Vec<u64> {
        // A seat may be filled only up to its place in the rightmost set, so no branch is a dead end.
        let mut allowed = Vec::new();
        let mut end = self.players();
        for player in bits::members(self.alive(subgame)).collect::<Vec<_>>().into_iter().rev() {
            let places = self.kinds.0[player] & bits::first(end);
            end = places.ilog2() as usize;
            allowed.push(places);
        }
        allowed.iter().rev().fold(vec![0u64], |sets, places| {
            let longer = sets.iter().flat_map(|&set| {
                let later = places & !bits::first(64 - set.leading_zeros() as usize);
                bits::members(later).map(move |player| set | 1 << player)
            });
            longer.take(limit).collect()
        })
    }

    /// The share of a pass that is done once the layers below `size` are, and the share of that
    /// layer. `cost` is the work for one subgame of a size.
    pub fn shares(&self, size: usize, cost: impl Fn(usize) -> f64) -> (f64, f64) {
        let work = |size: usize| self.layers[size].len() as f64 * cost(size);
        let total: f64 = (2..=self.players()).map(work).sum();
        ((2..size).map(work).sum::<f64>() / total, work(size) / total)
    }
}

fn fill_dense(kinds: &Kinds, layers: &mut [Vec<u64>]) -> Index {
    let mut by_set = vec![0u32; 1 << kinds.0.len()];
    for alive in 1..by_set.len() as u64 {
        let (last, size) = (alive.ilog2() as usize, bits::size(alive));
        let rest = layers[size - 1][by_set[(alive ^ 1 << last) as usize] as usize];
        let leftmost = extended(rest, kinds.0[last]).expect("`last` is of this kind");
        by_set[alive as usize] = if leftmost == alive {
            layers[size].push(alive);
            layers[size].len() as u32 - 1
        } else {
            by_set[leftmost as usize]
        };
    }
    Index::Dense(by_set)
}

fn fill_sparse(kinds: &Kinds, layers: &mut [Vec<u64>]) -> Index {
    let mut by_leftmost = FxHashMap::default();
    let each_kind: Vec<u64> = kinds.each().collect();
    for size in 1..layers.len() {
        let (smaller, rest) = layers.split_at_mut(size);
        let sets = smaller[size - 1]
            .iter()
            .flat_map(|&set| each_kind.iter().filter_map(move |&kind| extended(set, kind)));
        rest[0].extend(sets);
        rest[0].sort_unstable();
        by_leftmost.extend(rest[0].iter().copied().zip(0..));
    }
    Index::Sparse(by_leftmost)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn subgames_partition_the_alive_sets_by_sequence() {
        for word in ["abcde", "abab", "aabacb", "aaaaaaaa", "aaaabaaaaa"] {
            let letters = word.as_bytes();
            let kinds = Kinds::by(letters.len(), |one, other| letters[one] == letters[other]);
            let lattice = Lattice::new(kinds.clone());
            let spelled = |alive| bits::members(alive).map(|player| letters[player]).collect::<Vec<_>>();
            for size in 1..=letters.len() {
                assert_eq!(kinds.counts()[size], lattice.layer(size).len() as u64);
                for subgame in lattice.subgames(size) {
                    let expected: Vec<u64> = (0..1 << letters.len())
                        .filter(|&set| spelled(set) == spelled(lattice.alive(subgame)))
                        .collect();
                    let mut listed = lattice.alive_sets(subgame, usize::MAX);
                    listed.sort_unstable();
                    assert_eq!(listed, expected);
                    assert_eq!(lattice.multiplicity(subgame), expected.len() as u128);
                    assert!(expected.iter().all(|&set| lattice.find(set) == subgame));
                }
            }
        }
    }
}
