/** The flags that both printing commands take. */
import { PAPER_NAMES } from "../../scripts/print/page.ts";
import { DEFAULT_DPI } from "../../scripts/print/rasterise.ts";
import { flag } from "./flags.ts";

export const PRINT_FLAGS = {
  paper: {
    ...flag.choice(PAPER_NAMES, `One of ${PAPER_NAMES.join(", ")} (default: the first that fits)`),
    placeholder: "NAME",
  },
  dpi: flag.positive("N", "The resolution of a PNG", { default: `${DEFAULT_DPI}` }),
  inverted: flag.switch("White on black"),
};

export const PRINT_ADVICE = 'Print at 100% ("actual size"), not "fit to page".';
