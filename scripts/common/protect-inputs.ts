import { UsageError } from "./errors.ts";

/** Refuses an output that is one of the inputs, under whatever name or link. */
export function refuseInputAsOutput(output: string, inputs: (string | undefined)[]): void {
  const target = identity(output);
  if (target && inputs.some((input) => input !== undefined && identity(input) === target)) {
    throw new UsageError(`${output} is an input, and would be overwritten. Choose another name.`);
  }
}

function identity(path: string): string | undefined {
  try {
    const { dev, ino } = Deno.statSync(path);
    return ino ? `${dev}:${ino}` : Deno.realPathSync(path);
  } catch {
    return undefined;
  }
}
