/* tslint:disable */
/* eslint-disable */
export const memory: WebAssembly.Memory;
export const __wbg_decodedimage_free: (a: number, b: number) => void;
export const compose_homographies: (a: number, b: number, c: number, d: number) => [number, number];
export const decode_image: (a: number, b: number, c: number) => [number, number, number];
export const decode_yuv: (a: number, b: number, c: number, d: number, e: number, f: number, g: number) => number;
export const decodedimage_height: (a: number) => number;
export const decodedimage_take_luma: (a: number) => [number, number];
export const decodedimage_take_rgb: (a: number) => [number, number];
export const decodedimage_width: (a: number) => number;
export const distort_points: (a: number, b: number, c: number, d: number) => [number, number];
export const encode_jpeg: (a: number, b: number, c: number, d: number, e: number) => [number, number, number, number];
export const encode_png: (a: number, b: number, c: number, d: number, e: number, f: number, g: number, h: number, i: number) => [number, number, number, number];
export const find_board_corners: (a: number, b: number, c: number, d: number, e: number, f: number, g: number, h: number) => [number, number];
export const fit_homography: (a: number, b: number, c: number, d: number) => [number, number];
export const invert_homography: (a: number, b: number) => [number, number];
export const lens_fold_radius: (a: number, b: number) => number;
export const luma_of: (a: number, b: number) => [number, number];
export const project_rays: (a: number, b: number, c: number, d: number) => [number, number];
export const solve_calibration: (a: number, b: number, c: number, d: number, e: number, f: number, g: number, h: number, i: number, j: number) => [number, number];
export const stretch_luma: (a: number, b: number, c: any) => void;
export const undistort_points: (a: number, b: number, c: number, d: number) => [number, number];
export const unproject_pixels: (a: number, b: number, c: number, d: number) => [number, number];
export const __wbindgen_externrefs: WebAssembly.Table;
export const __wbindgen_malloc: (a: number, b: number) => number;
export const __wbindgen_free: (a: number, b: number, c: number) => void;
export const __externref_table_dealloc: (a: number) => void;
export const __wbindgen_start: () => void;
