mod color;
mod picture;
mod yuv;
