import type { Frame, FrameSource } from "../sources/frame.ts";
import { isRecording, openSource } from "./open-source.ts";

/** The frames of some footage from one index on, in colour. */
export async function* framesFrom(input: string, first: number): AsyncGenerator<Frame, void> {
  await using source = await openSource({ input, color: true });
  yield* startingAt(source, first);
}

/** The first frame carries the keys that a recording stored for those before it. */
export async function* startingAt(source: FrameSource, first: number): AsyncGenerator<Frame, void> {
  const earlier = isRecording(source) ? source.entries.slice(0, first) : [];
  const actions = earlier.flatMap((entry) => entry.actions ?? []);
  if (isRecording(source)) {
    if (!(first < source.frameCount)) return;
    source.seek(first);
  }
  for await (const frame of source) {
    if (frame.index < first) continue;
    yield { ...frame, actions: [...actions.splice(0), ...frame.actions ?? []] };
  }
}
