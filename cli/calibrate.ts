import { UsageError } from "../scripts/errors.ts";
import { type Board, checkBoard } from "../scripts/optics/board.ts";
import { lensToFit } from "../scripts/optics/calibrate-camera.ts";
import { checkChessboard, type Chessboard } from "../scripts/optics/chessboard.ts";
import { verdictText } from "../scripts/optics/verdict-text.ts";
import { BOARD_FLAGS, boardFrom } from "./support/board-flags.ts";
import { CALIBRATION_OUTPUT_FLAGS, planCalibrationOutput } from "./support/calibration-output.ts";
import { runCalibration } from "./support/calibration-run.ts";
import { defineCommand, runCommand } from "./support/command.ts";
import { flag, type FlagValues } from "./support/flags.ts";
import { announce } from "./support/run-loop.ts";
import { openFlaggedSource, printCameras, SOURCE_FLAGS } from "./support/source-flags.ts";
import { notice } from "./support/terminal.ts";

export const command = defineCommand({
  name: "calibrate",
  summary: "Find a camera's focal length and distortion from views of a printed board.",
  flags: {
    ...SOURCE_FLAGS,
    ...BOARD_FLAGS,
    chessboard: flag.pair("CxR", "A board without markers, by its squares or inner corners"),
    mirrored: flag.switch("The pictures are mirror images"),
    lens: flag.choice(["pinhole", "fisheye"], "The model: fisheye for action cameras", {
      default: "pinhole",
    }),
    coefficients: flag.choice(["4", "5", "8"], "Of a pinhole lens: 8 for wide ones (default: 5)"),
    fitPrint: flag.switch("Allow for a board that the printer stretched or sheared"),
    ...CALIBRATION_OUTPUT_FLAGS,
    headless: flag.switch("With a camera: show no page, and end once the views are enough"),
  },
  notes:
    "The legacy layout, a print in white on black, and swapped rows and columns are recognised.",
  examples: [
    ["-c 0 -o webcam.json", "Live, with the board from print-board"],
    [
      "-i photos --board 9x6 --square 3cm --marker 22mm --dictionary 5X5_100",
      "From photos of another board",
    ],
    ["-i phone.mp4 -o phone.yaml --format ros", "From a video, for ROS"],
    ["-i gopro.mp4 --chessboard 10x7 --lens fisheye", "An action camera and a plain chessboard"],
  ],
  async run(flags) {
    if (flags.listCameras) return await printCameras();
    const board = checkedBoard(flags);
    const write = planCalibrationOutput(flags, flags.input);
    const { mirrored, fitPrint, lens } = flags;
    const coefficients = flags.coefficients && Number(flags.coefficients) as 4 | 5 | 8;
    const options = { mirrored, fitPrint, lens, coefficients, onNotice: announce };
    lensToFit(options);

    await using source = await openFlaggedSource(flags, !!flags.camera && !flags.headless);
    const calibration = await runCalibration(source, board, options, flags);
    notice(verdictText(calibration));
    await write(calibration, flags.input ?? `Camera ${source.name}`);
  },
});

function checkedBoard(
  flags: FlagValues<typeof BOARD_FLAGS> & { chessboard?: number[] },
): Board | Chessboard {
  const board = boardFrom(flags);
  if (!flags.chessboard) {
    checkBoard(board);
    return board;
  }
  if (flags.markerMm !== undefined) {
    throw new UsageError("A --chessboard has no --marker. Leave out one of them.");
  }
  const [columns, rows] = flags.chessboard, plain = { columns, rows, squareMm: board.squareMm };
  checkChessboard(plain);
  return plain;
}

if (import.meta.main) await runCommand(command);
