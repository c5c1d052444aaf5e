import { GoniotagError } from "../errors.ts";
import { nearestName } from "../formats/nearest-name.ts";
import { parseNumber } from "../formats/parse-number.ts";

/** Keys under which people keep remarks. */
const REMARK = /^(?:_*comments?\d*$|#|\/\/|\$schema$)/i;

/** A value in a JSON file, which knows where it is so that a fault can be named. */
export class JsonNode {
  constructor(readonly value: unknown, readonly file: string, readonly path = "") {}

  get where(): string {
    return this.path ? `${this.file}, ${this.path}` : this.file;
  }

  get isObject(): boolean {
    return typeof this.value === "object" && this.value !== null && !Array.isArray(this.value);
  }

  fail(why: string): never {
    throw new GoniotagError(`${this.where}: ${why}`);
  }

  /** The members of an object, without remarks. */
  entries(): [string, JsonNode][] {
    if (!this.isObject) this.fail('expected names with values, as in { "name": ... }.');
    return Object.entries(this.value as object)
      .filter(([key, value]) => !(REMARK.test(key) && typeof value === "string"))
      .map(([key, value]) => [
        key,
        new JsonNode(value, this.file, this.path ? `${this.path}.${key}` : key),
      ]);
  }

  /** The member with this lower-case key, spelt in any case. Null counts as absent. */
  find(key: string): JsonNode | undefined {
    const found = this.entries().filter(([name]) => name.trim().toLowerCase() === key);
    if (found.length > 1) this.fail(`"${key}" is given twice. Remove one.`);
    return found[0]?.[1].value === null ? undefined : found[0]?.[1];
  }

  require(key: string): JsonNode {
    return this.find(key) ?? this.fail(`"${key}" is missing. Add it.`);
  }

  /** Refuses a key that looks like a mistyped one of `known`, as its value would be lost. */
  refuseTypos(known: readonly string[]): void {
    for (const [name] of this.entries()) {
      if (known.includes(name.trim().toLowerCase())) continue;
      const meant = nearestName(name.trim(), known);
      if (meant && !this.find(meant)) this.fail(`"${name}" is not known. Did you mean "${meant}"?`);
    }
  }

  items(): JsonNode[] {
    if (!Array.isArray(this.value)) this.fail("expected a list, as in [1, 2, 3].");
    return this.value.map((value, i) => new JsonNode(value, this.file, `${this.path}[${i}]`));
  }

  text(): string {
    return typeof this.value === "string" ? this.value : this.fail("expected text in quotes.");
  }

  /** A number, also from text such as `"2.5"`. */
  number(): number {
    const value = typeof this.value === "string" ? parseNumber(this.value.trim()) : this.value;
    if (typeof value === "number" && Number.isFinite(value)) return value;
    return this.fail(`expected a number, found ${JSON.stringify(this.value)?.slice(0, 40)}.`);
  }

  positive(): number {
    return this.number() > 0 ? this.number() : this.fail("expected a number above zero.");
  }

  numbers(count: number): number[] {
    const items = this.items();
    if (items.length !== count) this.fail(`expected ${count} numbers, found ${items.length}.`);
    return items.map((item) => item.number());
  }
}
