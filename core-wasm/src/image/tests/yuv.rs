use crate::image::codec::yuv::{Layout, stretch_luma, to_image};

#[test]
fn stretched_luma_is_the_exact_value_rounded() {
    let mut luma: Vec<u8> = (0..=255).collect();
    stretch_luma(&mut luma);
    for (level, &got) in luma.iter().enumerate() {
        let exact = ((level as f64 - 16.0) * 255.0 / 219.0).clamp(0.0, 255.0);
        assert!((f64::from(got) - exact).abs() <= 0.5, "{level} gave {got}");
    }
}

#[test]
fn takes_odd_sizes_and_refuses_a_wrong_length() {
    let layout = Layout {
        width: 3,
        height: 3,
        half_width: true,
        half_height: true,
        limited_range: false,
    };
    assert_eq!(
        to_image(vec![128; 17], layout).unwrap().rgb.unwrap(),
        [128; 27]
    );
    assert!(to_image(vec![128; 16], layout).is_none());
    assert!(to_image(vec![], layout).is_none());
}
