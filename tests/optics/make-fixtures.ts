// @ts-nocheck: tests carry no type annotations.
// Renders tests/fixtures/board: the default board, simulated through the optics WEBCAM.
// Run it as `deno run -A tests/optics/make-fixtures.ts`.
import { encodeJpeg } from "../../scripts/core/codec.ts";
import { fixturePath } from "../support/paths.ts";
import { render } from "../support/render.ts";
import { boardPattern, variedPoses, WEBCAM } from "./simulated-board.ts";

const pattern = await boardPattern();
await Deno.mkdir(fixturePath("board"), { recursive: true });
for (const [index, pose] of variedPoses(9, WEBCAM).entries()) {
  const bytes = encodeJpeg(render(WEBCAM, [{ pattern, pose }]), { quality: 85 });
  await Deno.writeFile(fixturePath("board", `view-${index + 1}.jpg`), bytes);
}
