import { boardSheet } from "../scripts/print/board-sheet.ts";
import { saveSheets } from "../scripts/print/save-sheets.ts";
import { tidy } from "../scripts/print/sheet.ts";
import { BOARD_FLAGS, boardFrom } from "./support/board-flags.ts";
import { defineCommand, runCommand } from "./support/command.ts";
import { flag } from "./support/flags.ts";
import { PRINT_ADVICE, PRINT_FLAGS } from "./support/print-flags.ts";
import { notice, writeOut } from "./support/terminal.ts";

export const command = defineCommand({
  name: "print-board",
  summary: "Writes a ChArUco board at true size, for calibrating a camera.",
  examples: [
    ["", "The board that calibrate assumes, for A4 or Letter"],
    ["--board 7x5 --square 5cm --marker 3cm -o board.pdf", "ArGaze's board, on A3"],
    ["--board 8x6 --legacy --bare -o board.png", "The picture that OpenCV 4.5 draws"],
  ],
  flags: {
    output: flag.text("FILE", "A .pdf, .svg or .png", { short: "o", default: "charuco-board.pdf" }),
    ...BOARD_FLAGS,
    legacy: flag.switch("OpenCV's layout before 4.6; it differs for an even number of rows"),
    bare: flag.switch("The board alone, without paper, title or ruler"),
    ...PRINT_FLAGS,
  },
  async run({ output, legacy, inverted, paper, bare, dpi, ...flags }) {
    const sheet = boardSheet({ ...boardFrom(flags), legacy, inverted }, { paper, bare });
    await saveSheets(sheet, output, { dpi, onNotice: notice });
    writeOut(`${output}\n`);
    notice(`The page is ${tidy(sheet.widthMm)} x ${tidy(sheet.heightMm)} mm. ${PRINT_ADVICE}`);
    notice(`Fix it to something flat and stiff. ${sheet.title}`);
  },
});

if (import.meta.main) await runCommand(command);
