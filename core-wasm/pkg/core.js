/* @ts-self-types="./core.d.ts" */
import * as wasm from "./core_bg.wasm";
import { __wbg_set_wasm } from "./core_bg.js";

__wbg_set_wasm(wasm);
wasm.__wbindgen_start();
export {
    compose_homographies, distort_points, fit_homography, invert_homography, lens_fold_radius, project_rays, undistort_points, unproject_pixels
} from "./core_bg.js";
