// @ts-nocheck: tests carry no type annotations.
// Renders the fixtures of the default board and of a plain chessboard,
// simulated through the optics WEBCAM.
// Run it as `deno run -A tests/optics/make-fixtures.ts`.
import { encodeJpeg } from "../../scripts/core/codec.ts";
import { fixturePath } from "../support/paths.ts";
import { render } from "../support/render.ts";
import {
  boardPattern,
  boardPose,
  CHESSBOARD,
  chessPattern,
  variedPoses,
  WEBCAM,
} from "./simulated-board.ts";

const pattern = await boardPattern();
await Deno.mkdir(fixturePath("board"), { recursive: true });
for (const [index, pose] of variedPoses(9, WEBCAM).entries()) {
  const bytes = encodeJpeg(render(WEBCAM, [{ pattern, pose }]), { quality: 85 });
  await Deno.writeFile(fixturePath("board", `view-${index + 1}.jpg`), bytes);
}
const pose = boardPose([0, 0, 400], [20, -15, 10], CHESSBOARD);
const plain = render(WEBCAM, [{ pattern: chessPattern(), pose }]);
await Deno.writeFile(fixturePath("chessboard.jpg"), encodeJpeg(plain));
