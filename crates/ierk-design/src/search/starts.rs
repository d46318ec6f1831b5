//! Sets of start numbers.

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// Ascending pairs `[first, end)` that neither touch nor overlap.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct StartSet(Vec<[u64; 2]>);

impl StartSet {
    pub(super) fn is_ordered(&self) -> bool {
        self.0.as_flattened().is_sorted_by(|x, y| x < y)
    }

    pub(super) fn ranges(&self) -> impl Iterator<Item = Range<u64>> + '_ {
        self.0.iter().map(|&[first, end]| first..end)
    }

    pub(super) fn len(&self) -> u64 {
        self.ranges().map(|range| range.end - range.start).sum()
    }

    /// The least number that both sets hold.
    pub(super) fn overlap(&self, other: &Self) -> Option<u64> {
        let common = |x: &Range<u64>, y: Range<u64>| (x.start.max(y.start)..x.end.min(y.end)).next();
        self.ranges().find_map(|own| other.ranges().find_map(|range| common(&own, range)))
    }

    /// Adds numbers that the set does not hold yet.
    pub(super) fn insert(&mut self, range: Range<u64>) {
        let place = self.0.partition_point(|pair| pair[0] < range.start);
        self.0.insert(place, [range.start, range.end]);
        self.0.dedup_by(|next, previous| {
            let touches = previous[1] == next[0];
            if touches {
                previous[1] = next[1];
            }
            touches
        });
    }

    /// The parts of `wanted` that the set does not hold.
    pub(super) fn missing(&self, wanted: Range<u64>) -> Vec<Range<u64>> {
        let firsts = [0].into_iter().chain(self.ranges().map(|range| range.end));
        let ends = self.ranges().map(|range| range.start).chain([u64::MAX]);
        let gaps = firsts.zip(ends).map(|(first, end)| first.max(wanted.start)..end.min(wanted.end));
        gaps.filter(|gap| !gap.is_empty()).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_join_and_leave_gaps() {
        let mut set = StartSet::default();
        for range in [7..9, 2..3, 4..5, 3..4] {
            set.insert(range);
        }
        assert_eq!((&set.0[..], set.len()), (&[[2, 5], [7, 9]][..], 5));
        assert_eq!(set.missing(1..12), [1..2, 5..7, 9..12]);
        assert_eq!(set.overlap(&StartSet(vec![[5, 7]])), None);
        assert_eq!(set.overlap(&StartSet(vec![[5, 8]])), Some(7));
    }
}
