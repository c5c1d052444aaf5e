/** The core's goniometer, with the types that are generated from it. */
export { CoreGoniometer } from "../../core-wasm/pkg/core.js";
export type * from "../../core-wasm/pkg/core.js";
