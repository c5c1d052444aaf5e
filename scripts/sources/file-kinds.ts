// What a file's name says about it.

/** Whether the name is that of a still picture. Those other than PNG and JPEG need ffmpeg. */
export function isPictureName(name: string): boolean {
  return /\.(?:png|jpe?g|jpe|jfif|bmp|tiff?|webp|p[bgpn]m|jp2)$/i.test(name);
}

/** Whether the name is that of JPEG frames joined end to end, which starts as a JPEG does. */
export function isMotionJpegName(name: string): boolean {
  return /\.mjpe?g$/i.test(name);
}
