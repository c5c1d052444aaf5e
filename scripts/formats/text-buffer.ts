// Collects text as UTF-8. Putting digits straight into bytes is three times quicker than making a
// string of each number, which tells in a table of ten million cells.

const [MINUS, POINT, ZERO] = [..."-.0"].map((character) => character.charCodeAt(0));
const POWERS_OF_TEN = Int32Array.from({ length: 10 }, (_, power) => 10 ** power);
/** A sign, ten digits, a point and nine more. */
const LONGEST_NUMBER = 21;

/** A growing run of bytes. */
export class TextBuffer {
  /** How many bytes it holds. */
  length = 0;
  #bytes = new Uint8Array(1024);

  addCharacter(character: string): void {
    this.#reserve(1);
    this.#bytes[this.length++] = character.charCodeAt(0);
  }

  addAscii(text: string): void {
    this.#reserve(text.length);
    const bytes = this.#bytes, start = this.length;
    for (let index = 0; index < text.length; index++) bytes[start + index] = text.charCodeAt(index);
    this.length += text.length;
  }

  addBytes(bytes: Uint8Array): void {
    this.#reserve(bytes.length);
    this.#bytes.set(bytes, this.length);
    this.length += bytes.length;
  }

  /** Adds a finite number, rounded to at most nine decimals, without zeros at the end. */
  addNumber(value: number, decimals: number): void {
    const size = Math.abs(value);
    if (size > 1e9) return this.addAscii(String(value));
    let whole = size | 0;
    let fraction = (size - whole) * POWERS_OF_TEN[decimals] + 0.5 | 0;
    if (fraction === POWERS_OF_TEN[decimals]) [whole, fraction] = [whole + 1, 0];
    this.#reserve(LONGEST_NUMBER);
    if (value < 0 && whole + fraction > 0) this.#bytes[this.length++] = MINUS;
    let count = 1;
    while (count < POWERS_OF_TEN.length && whole >= POWERS_OF_TEN[count]) count++;
    this.#addDigits(whole, count);
    if (fraction === 0) return;
    this.#bytes[this.length++] = POINT;
    this.#addDigits(fraction, decimals);
    while (this.#bytes[this.length - 1] === ZERO) this.length--;
  }

  /** Empties it. The bytes are valid until more is added. */
  take(): Uint8Array {
    const bytes = this.#bytes.subarray(0, this.length);
    this.length = 0;
    return bytes;
  }

  #addDigits(number: number, count: number): void {
    const bytes = this.#bytes, start = this.length;
    for (let at = start + count - 1, rest = number | 0; at >= start; at--) {
      const tens = rest / 10 | 0;
      bytes[at] = ZERO + rest - 10 * tens;
      rest = tens;
    }
    this.length += count;
  }

  #reserve(count: number): void {
    if (this.length + count <= this.#bytes.length) return;
    const larger = new Uint8Array(2 * (this.length + count));
    larger.set(this.#bytes);
    this.#bytes = larger;
  }
}
