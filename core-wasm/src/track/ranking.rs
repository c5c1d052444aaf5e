//! Picks the best of some things, or those that are not like a better one.

pub trait Ranking: Iterator + Sized {
    /// Of equals, the first.
    fn least_by(self, key: impl Fn(&Self::Item) -> f64) -> Option<Self::Item> {
        let keyed = self.map(|item| (key(&item), item));
        Some(keyed.min_by(|a, b| a.0.total_cmp(&b.0))?.1)
    }

    /// The first `count` that are not the same as one that was kept before, which `is_same` gets first.
    fn distinct(
        self,
        count: usize,
        is_same: impl Fn(&Self::Item, &Self::Item) -> bool,
    ) -> Vec<Self::Item> {
        let mut kept = Vec::new();
        for item in self {
            if kept.len() < count && !kept.iter().any(|earlier| is_same(earlier, &item)) {
                kept.push(item);
            }
        }
        kept
    }
}

impl<I: Iterator> Ranking for I {}
