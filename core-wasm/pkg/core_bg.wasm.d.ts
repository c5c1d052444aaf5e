/* tslint:disable */
/* eslint-disable */
export const memory: WebAssembly.Memory;
export const compose_homographies: (a: number, b: number, c: number, d: number) => [number, number];
export const distort_points: (a: number, b: number, c: number, d: number) => [number, number];
export const fit_homography: (a: number, b: number, c: number, d: number) => [number, number];
export const invert_homography: (a: number, b: number) => [number, number];
export const lens_fold_radius: (a: number, b: number) => number;
export const project_rays: (a: number, b: number, c: number, d: number) => [number, number];
export const undistort_points: (a: number, b: number, c: number, d: number) => [number, number];
export const unproject_pixels: (a: number, b: number, c: number, d: number) => [number, number];
export const __wbindgen_externrefs: WebAssembly.Table;
export const __wbindgen_malloc: (a: number, b: number) => number;
export const __wbindgen_free: (a: number, b: number, c: number) => void;
export const __wbindgen_start: () => void;
