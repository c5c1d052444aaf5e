/** The core's goniometer, with the types that are generated from it. */
export { CoreGoniometer } from "../../core-wasm/pkg/core.js";
export type {
  Cause,
  ChainFindings,
  ChainReading,
  Findings,
  FitError,
  Gap,
  HingeMemory,
  Learnt,
  Notice,
  Reading,
  Rig,
  RigFindings,
  RoleGap,
  SurveyFailure,
  SyncFailure,
  Target,
} from "../../core-wasm/pkg/core.js";
