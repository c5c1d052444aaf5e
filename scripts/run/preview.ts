import type { Action, Frame } from "../sources/frame.ts";
import type { Recording } from "../recording/open-recording.ts";
import { Pipeline, type StepMaker } from "./pipeline.ts";

/**
 * Reads the frames that a user jumps to in a recording. It has a pipeline of its own, so that
 * looking around cannot change a reading in the table.
 */
export class Preview<Result> {
  readonly pipeline: Pipeline<Result>;
  readonly #usersActions = new Map<number, Action[]>();
  #expectedIndex?: number;

  constructor(private recording: Recording, private first: number, makeStep: StepMaker<Result>) {
    this.pipeline = new Pipeline(makeStep);
  }

  /** Remembers a key that the user pressed for this frame and those after it. */
  note(action: Action, index: number): void {
    this.#usersActions.set(index, [...this.#usersActions.get(index) ?? [], action]);
  }

  async read(frame: Frame): Promise<{ frame: Frame; result: Result }> {
    const followsOn = frame.index === this.#expectedIndex;
    this.#expectedIndex = frame.index + 1;
    if (followsOn) return await this.#process(frame, false);
    // The first frame says which end is the base; the keys since then, the plane and the vertex.
    this.pipeline.restart();
    const earlier = this.recording.entries.slice(0, frame.index);
    for (const [index, { actions, hinges }] of earlier.entries()) {
      const hasKeys = actions?.length || hinges || this.#usersActions.has(index);
      if (index < this.first || (index > this.first && !hasKeys)) continue;
      await this.#process(await this.recording.frameAt(index), true);
    }
    return await this.#process(frame, true);
  }

  #process(frame: Frame, unrelated: boolean) {
    const actions = [...frame.actions ?? [], ...this.#usersActions.get(frame.index) ?? []];
    return this.pipeline.process({ ...frame, actions, unrelated: unrelated || frame.unrelated });
  }
}
