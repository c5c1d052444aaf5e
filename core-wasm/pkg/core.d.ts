/* tslint:disable */
/* eslint-disable */

export function compose_homographies(first: Float64Array | number[], second: Float64Array | number[]): Float64Array;

export function distort_points(lens: Float64Array | number[], pixels: Float64Array | number[]): Float64Array;

export function fit_homography(from: Float64Array | number[], to: Float64Array | number[]): Float64Array;

export function invert_homography(map: Float64Array | number[]): Float64Array;

export function lens_fold_radius(lens: Float64Array | number[]): number;

export function project_rays(lens: Float64Array | number[], rays: Float64Array | number[]): Float64Array;

export function undistort_points(lens: Float64Array | number[], pixels: Float64Array | number[]): Float64Array;

export function unproject_pixels(lens: Float64Array | number[], pixels: Float64Array | number[]): Float64Array;
