//! Summaries and samples of lists.

/// The value that this share of them lies below.
pub fn quantile(values: impl Iterator<Item = f64>, share: f64) -> Option<f64> {
    let mut values: Vec<f64> = values.collect();
    let index = (share * values.len() as f64) as usize;
    (index < values.len()).then(|| *values.select_nth_unstable_by(index, f64::total_cmp).1)
}

/// The middle value, or the upper of the two middle ones; NaN if there are none.
pub fn median(values: impl Iterator<Item = f64>) -> f64 {
    quantile(values, 0.5).unwrap_or(f64::NAN)
}

/// 0 of no values.
pub fn rms(values: impl Iterator<Item = f64>) -> f64 {
    let (count, sum) = values.fold((0.0f64, 0.0), |(count, sum), value| {
        (count + 1.0, sum + value * value)
    });
    (sum / count.max(1.0)).sqrt()
}

/// At most `count` of them, evenly spread.
pub fn spread<T>(all: &[T], count: usize) -> impl Iterator<Item = &T> {
    all.iter().step_by(all.len().div_ceil(count).max(1))
}
