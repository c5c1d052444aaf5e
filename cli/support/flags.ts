/** How a command declares its flags. A flag's key is the library's name for its option. */
import { UsageError } from "../../scripts/errors.ts";
import { type LengthUnit, parseLengthMm } from "../../scripts/formats/length.ts";

/** One flag, whose value reaches the command as a `T`. */
export interface Flag<T> {
  help: string;
  /** What stands for the value in the help, such as `FILE`. A switch has none. */
  placeholder?: string;
  short?: string;
  required?: boolean;
  /** As the user would type it. */
  default?: string;
  /** Whether it may be given several times. `read` then gets every value. */
  repeatable?: boolean;
  read(texts: string[]): T;
}

export type Flags = Record<string, Flag<unknown>>;
export type FlagValues<F extends Flags> = { [Key in keyof F]: ReturnType<F[Key]["read"]> };

type Options = Pick<Flag<unknown>, "short" | "required" | "default">;

interface NumberOptions extends Options {
  min?: number;
  /** An exclusive lower bound. */
  above?: number;
  max?: number;
  integer?: boolean;
}

type Given<T, O> = O extends { required: true } | { default: string } ? T : T | undefined;

/** A flag whose text `parse` turns into a value, throwing a `GoniotagError` if it cannot. */
function custom<T, const O extends Options = Options>(
  placeholder: string,
  help: string,
  parse: (text: string) => T,
  options?: O,
): Flag<Given<T, O>> {
  const read = ([text]: string[]) => (text === undefined ? undefined : parse(text)) as Given<T, O>;
  return { ...options, placeholder, help, read };
}

function parseNumber(text: string, { min, above, max, integer }: NumberOptions = {}): number {
  const value = text.trim() === "" ? NaN : Number(text);
  const inRange = value >= (min ?? -Infinity) && value > (above ?? -Infinity) &&
    value <= (max ?? Number.MAX_VALUE);
  if (inRange && (!integer || Number.isSafeInteger(value))) return value;
  const bounds = Object.entries({ "of at least": min, above, "up to": max })
    .flatMap(([words, bound]) => bound === undefined ? [] : [` ${words} ${bound}`]);
  throw new UsageError(
    `"${text}" is not a ${integer ? "whole " : ""}number${bounds.join(" and")}.`,
  );
}

/** The kinds of flag. */
export const flag = {
  custom,

  /** True when given. */
  switch(help: string, options?: { short?: string }): Flag<boolean> {
    return { ...options, help, read: (texts) => texts.length > 0 };
  },

  /** Any text, paths included. */
  text<const O extends Options = Options>(placeholder: string, help: string, options?: O) {
    return custom(placeholder, help, (text) => text, options);
  },

  /** The same flag, to be given any number of times. `advice` is added to its help. */
  repeated<T>(once: Flag<T | undefined>, advice?: string): Flag<T[]> {
    const help = advice ? `${once.help}. ${advice}` : once.help;
    const read = (texts: string[]) => texts.map((text) => once.read([text]) as T);
    return { ...once, help, repeatable: true, read };
  },

  number<const O extends NumberOptions = NumberOptions>(
    placeholder: string,
    help: string,
    options?: O,
  ) {
    return custom(placeholder, help, (text) => parseNumber(text, options), options);
  },

  /** A number above zero. */
  positive<const O extends Options = Options>(placeholder: string, help: string, options?: O) {
    return custom(placeholder, help, (text) => parseNumber(text, { above: 0 }), options);
  },

  /** Two whole numbers, such as 7x5. */
  pair<const O extends Options = Options>(placeholder: string, help: string, options?: O) {
    return custom(placeholder, help, (text): [number, number] => {
      const match = /^0*([1-9]\d{0,8})\s*[x×]\s*0*([1-9]\d{0,8})$/i.exec(text.trim());
      if (match) return [Number(match[1]), Number(match[2])];
      throw new UsageError(`"${text}" is not two counts, written as ${placeholder}.`);
    }, options);
  },

  /** A length with its unit, in millimetres. */
  length<const O extends Options & { unit?: LengthUnit } = Options>(help: string, options?: O) {
    return custom("LENGTH", help, (text) => parseLengthMm(text, options?.unit), options);
  },

  /** One of some lower-case words, typed in any case. */
  choice<const C extends string, const O extends Options = Options>(
    choices: readonly C[],
    help: string,
    options?: O,
  ) {
    return custom(choices.join("|"), help, (text) => {
      const choice = choices.find((word) => word === text.toLowerCase());
      if (choice) return choice;
      throw new UsageError(`"${text}" is not one of ${choices.join(", ")}.`);
    }, options);
  },
};

/** A flag's name without its dashes. It leaves out the key's unit: `max-gap` for `maxGapS`. */
export function flagName(key: string): string {
  return key.replace(/(Mm|S|Hz|Deg)$/, "").replace(/[A-Z]/g, "-$&").toLowerCase();
}
