use crate::image::codec::color::{luma_of, match_luma, pixel_luma, ycbcr_row_to_rgb};

#[test]
fn every_ycbcr_colour_keeps_its_luma_and_is_near_the_textbook_one() {
    let luma: Vec<u8> = (0..=255).collect();
    let mut rgb = [0; 768];
    for (cb, cr) in (0..=255).flat_map(|cb| (0..=255).step_by(5).map(move |cr| (cb, cr))) {
        ycbcr_row_to_rgb(&luma, &[cb; 256], &[cr; 256], &mut rgb);
        assert_eq!(luma_of(&rgb), luma, "cb {cb}, cr {cr}");
        let (u, v) = (f64::from(cb) - 128.0, f64::from(cr) - 128.0);
        for (pixel, &y) in rgb.chunks(3).zip(&luma) {
            let exact = [1.402 * v, -0.344_136 * u - 0.714_136 * v, 1.772 * u]
                .map(|offset| f64::from(y) + offset);
            if exact.iter().all(|channel| (1.0..=254.0).contains(channel)) {
                let near = |(&got, want): (&u8, f64)| (f64::from(got) - want).abs() < 1.6;
                assert!(pixel.iter().zip(exact).all(near), "{pixel:?} for {exact:?}");
            }
        }
    }
}

#[test]
fn grey_is_its_own_luma() {
    assert!((0..=255).all(|level| pixel_luma([level; 3]) == level));
}

#[test]
fn matching_keeps_the_hue() {
    let mut rgb = [200, 40, 40, 10, 20, 30];
    match_luma(&mut rgb, &[200, 18]);
    assert_eq!(luma_of(&rgb), [200, 18]);
    assert!(rgb[0] == 255 && rgb[1] == rgb[2] && rgb[1] < 200);
    assert_eq!(rgb[3..], [10, 20, 30]);
}
