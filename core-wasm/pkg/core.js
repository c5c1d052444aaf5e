/* @ts-self-types="./core.d.ts" */
import * as wasm from "./core_bg.wasm";
import { __wbg_set_wasm } from "./core_bg.js";

__wbg_set_wasm(wasm);
wasm.__wbindgen_start();
export {
    CoreDetector, CoreFinalReadings, CoreFootage, CoreGoniometer, DecodedImage, Drawing, compose_homographies, core_memory, decode_image, decode_yuv, distort_points, encode_jpeg, encode_png, find_board_corners, find_plain_chessboard, fit_homography, image_of_samples, invert_homography, kernel_differences, lens_fold_radius, locate_marker, locate_scene, luma_of, nearest_rotation_to, project_rays, solve_calibration, stretch_luma, undistort_points, unpack_lzw, unproject_pixels, warp_pixels
} from "./core_bg.js";
