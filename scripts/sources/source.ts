import type { Frame, FrameSource } from "./frame.ts";

/**
 * A source of these frames that closes itself when its iteration ends in any way, and whose
 * iteration ends quietly once it is closed. `stop` must release a read that is waiting.
 */
export function frameSource(
  facts: Pick<FrameSource, "kind" | "name" | "frameCount" | "mode">,
  frames: AsyncIterable<Frame> | Iterable<Frame>,
  { stop, droppedFrames }: { stop?: () => Promise<void>; droppedFrames?: () => number } = {},
): FrameSource {
  let closing: Promise<void> | undefined;
  const close = () => closing ??= stop?.() ?? Promise.resolve();
  return {
    ...facts,
    get droppedFrames() {
      return droppedFrames?.() ?? 0;
    },
    close,
    [Symbol.asyncDispose]: close,
    async *[Symbol.asyncIterator]() {
      try {
        if (closing) return;
        for await (const frame of frames) {
          if (!closing) yield frame;
          if (closing) return;
        }
      } catch (error) {
        if (!closing) throw error;
      } finally {
        await close();
      }
    },
  };
}
