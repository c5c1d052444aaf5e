// How a message names an option: as the library spells it, or as a command has asked.

/** What to call each option, by its name in the library. */
export type OptionSpelling = Readonly<Record<string, string>>;

let spelling: OptionSpelling = {};

/**
 * An option as a message names it, perhaps with a value: `` `method: dots` `` to a program, and the
 * flag to the user of a command. Call it when the message is made, and not as a module loads.
 */
export function option(name: string, value?: string | number): string {
  const spelled = spelling[name];
  if (spelled) return value === undefined ? spelled : `${spelled} ${value}`;
  return value === undefined ? `\`${name}\`` : `\`${name}: ${value}\``;
}

/** Holds for this thread, and for the workers that it calls. */
export function spellOptions(names: OptionSpelling): void {
  spelling = names;
}

export function optionSpelling(): OptionSpelling {
  return spelling;
}
