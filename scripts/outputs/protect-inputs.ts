import { UsageError } from "../errors.ts";

/** Refuses an output that is one of the inputs, under whatever name or link. */
export function refuseInputAsOutput(output: string, inputs: (string | undefined)[]): void {
  if (inputs.some((input) => input !== undefined && isSameFile(output, input))) {
    throw new UsageError(`${output} is an input, and would be overwritten. Choose another name.`);
  }
}

/** Whether two paths lead to one file or folder that exists. */
export function isSameFile(one: string, other: string): boolean {
  const target = identity(one);
  return target !== undefined && target === identity(other);
}

function identity(path: string): string | undefined {
  try {
    const { dev, ino } = Deno.statSync(path);
    return ino ? `${dev}:${ino}` : Deno.realPathSync(path);
  } catch {
    return undefined;
  }
}
