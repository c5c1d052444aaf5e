// @ts-nocheck: tests carry no type annotations.
// Records made-up frames into a folder until it is killed or cannot write, and counts them aloud.
import { measurementOf, noiseFrame, startRecorder } from "./made-up.ts";

const recorder = await startRecorder(Deno.args[0], { kind: "camera" });
try {
  for (let index = 0;; index++) {
    const frame = noiseFrame(index);
    await recorder.add(frame, measurementOf(frame));
    console.log(Date.now());
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
} catch (error) {
  console.error(`${error.name}: ${error.message}`);
  await recorder.close();
}
