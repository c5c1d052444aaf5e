export { openSource, type OpenSourceOptions } from "./open-source.ts";
