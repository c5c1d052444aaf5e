mod camera;
mod homography;
mod pnp;
mod pose;
