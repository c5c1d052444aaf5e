// @ts-nocheck: tests carry no type annotations.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { decodeText } from "../../scripts/formats/decode-text.ts";
import { GoniotagError } from "../../scripts/errors.ts";
import { MAX_JSON_DEPTH, parseJson, readJson } from "../../scripts/formats/read-json.ts";
import { readText } from "../../scripts/formats/read-text.ts";
import { fixturePath, tempFolder } from "../support/paths.ts";
import { seededRandom } from "../support/random.ts";

Deno.test("a code page is assumed with a notice", () => {
  const notices = [];
  const onNotice = (message) => notices.push(message);
  const mixed = Buffer.concat([Buffer.from("\ufeffµs €\r\né "), Buffer.from([0xb0, 0x43, 0x80])]);
  assert.equal(decodeText(mixed, "a.txt", { onNotice }), "µs €\né °C€");
  assert.equal(notices.length, 1);
  assert.match(notices[0], /a\.txt is not UTF-8/);
});

Deno.test("files that are not text are named for what they are", () => {
  const decode = (bytes) => () => decodeText(Buffer.from(bytes, "latin1"), "a");
  assert.throws(decode("PK\x03\x04\x14\0"), /workbook.*save the sheet as CSV/);
  assert.throws(decode("\x1f\x8b\x08"), /gzip/);
  assert.throws(decode("\xff\xfe\0\0a\0\0\0"), /UTF-32/);
  assert.throws(decode(seededRandom(1).bytes(600)), /not a text file/);
  assert.throws(decode(Deno.readFileSync(fixturePath("actuator.mp4"))), /not a text file/);
  assert.doesNotThrow(decode("1,2\n".repeat(200) + "\0".repeat(4000)));
});

Deno.test("a file that is missing, a folder or too large is named, with a remedy", async () => {
  using folder = tempFolder();
  await assert.rejects(readText(folder.join("no.txt")), /no\.txt: there is no such file/);
  await assert.rejects(readText(folder.path), /it is a folder/);
  Deno.writeTextFileSync(folder.join("a.txt"), "12345");
  assert.equal(await readText(folder.join("a.txt"), { maxBytes: 5 }), "12345");
  await assert.rejects(readText(folder.join("a.txt"), { maxBytes: 4 }), /larger than 4 bytes/);
});

Deno.test("JSON may be in UTF-16 and have comments and trailing commas", async () => {
  using folder = tempFolder();
  const text = '\ufeff// rig\r\n{"ids": [8, 9,], /* a */ "url": "http://é", "_": 1, "_": 2,}';
  Deno.writeFileSync(folder.join("a.json"), Buffer.from(text, "utf16le"));
  assert.deepEqual(await readJson(folder.join("a.json")), { ids: [8, 9], url: "http://é", _: 2 });
});

Deno.test("a fault in JSON is named by its line", () => {
  for (
    const [text, message] of [
      [" \n", /a\.json is empty/],
      ['{\n"a": 1\n"b": 2}', /a\.json, line 3: not valid JSON \(comma expected/],
      ['{"a": NaN}', /no NaN/],
      ["{“a”: 1}", /straight double quotes/],
      ['{"a": "C:\\data"}', /Write each \\ of a path/],
      ['{"a": [1, 2', /at the end/],
      ['{"7": [1],\n"7": [2]}', /line 2: "7" is given twice/],
      ["[".repeat(1e6), /nests more than 64 deep/],
    ]
  ) assert.throws(() => parseJson(text, "a.json"), message);
  const deepest = "[".repeat(MAX_JSON_DEPTH) + "]".repeat(MAX_JSON_DEPTH);
  assert.deepEqual(parseJson(deepest, "a.json"), JSON.parse(deepest));
});

Deno.test("damaged JSON gives what JSON.parse gives, or our own error", () => {
  const random = seededRandom(3);
  const sound = '{"K": [[1.5e3, -0, 2], []], "name": "a\\n\\u00e9", "__proto__": {"on": true}}';
  let agreed = 0;
  for (let round = 0; round < 3000; round++) {
    const text = round ? random.damaged(sound) : sound;
    const attempt = (parse) => {
      try {
        return parse(text, "a.json");
      } catch (error) {
        return error;
      }
    };
    const [ours, theirs] = [attempt(parseJson), attempt(JSON.parse)];
    if (theirs instanceof Error) assert(!(ours instanceof Error) || ours instanceof GoniotagError);
    else {
      assert.deepEqual(ours, theirs, text);
      agreed++;
    }
  }
  assert(agreed > 100);
});
