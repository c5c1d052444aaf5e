use crate::image::picture::Picture;
use crate::simd::Lanes;

fn luma() -> Vec<u8> {
    (0..23 * 9u32).map(|i| (i * i * 37 % 251) as u8).collect()
}

#[test]
fn an_area_is_smoothed_as_its_pixels_are() {
    let (luma, mut sums) = (luma(), Vec::new());
    let picture = Picture::new(23, 9, &luma).unwrap();
    for [columns, rows] in [[0..23, 0..9], [3..21, 2..7], [22..23, 8..9]] {
        picture.smooth(&[columns.clone(), rows.clone()], &mut sums);
        for (y, sums) in rows.zip(sums.chunks(columns.len() + 2)) {
            for (x, &sum) in columns.clone().zip(sums) {
                assert_eq!(sum, (16.0 * picture.smoothed(x, y)) as u16);
            }
        }
    }
}

#[test]
fn four_samples_are_each_what_one_is() {
    let luma = luma();
    let picture = Picture::new(23, 9, &luma).unwrap();
    for step in 0..110u8 {
        let x = [0.0, 0.25, 0.5, 1.0].map(|more| f32::from(step) / 4.0 - 2.0 + more);
        let y = [0.0, 0.3, 1.0, 0.5].map(|more| f32::from(step % 23) / 2.0 - 1.0 + more);
        for (i, value) in picture.samples([x, y].map(Lanes::new)).iter().enumerate() {
            assert!((value - picture.sample(x[i], y[i])).abs() < 1e-3);
        }
    }
}
