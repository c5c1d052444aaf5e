use nalgebra::DMatrix;

use crate::refine::cholesky::Cholesky;
use crate::refine::equations::{Vector, unknown};

#[test]
fn it_agrees_with_the_inverse_of_the_block() {
    for size in [8, 18, unknown::COUNT] {
        let root = DMatrix::from_fn(size + 5, size, |i, j| {
            ((i * i * 7 + j * j * i + j) as f64).sin()
        });
        let block = root.tr_mul(&root);
        let matrix = std::array::from_fn(|i| {
            std::array::from_fn(|j| block.get((i, j)).map_or(f64::NAN, |&value| value))
        });
        let cholesky = Cholesky::new(&matrix, size).unwrap();
        let inverse = block.try_inverse().unwrap();
        let right = Vector::from_fn(|i, _| (i as f64).cos());
        assert!(
            (cholesky.solve(&right).rows(0, size) - &inverse * right.rows(0, size)).amax() < 1e-9
        );
        assert!((cholesky.leading_inverse::<8>() - inverse.view((0, 0), (8, 8))).amax() < 1e-9);
    }
    assert!(Cholesky::new(&[[1.0; _]; _], 2).is_none());
}
