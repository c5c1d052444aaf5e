// @ts-nocheck: tests carry no type annotations.
// Workbooks that no spreadsheet would write.
import { Buffer } from "node:buffer";
import { crc32, deflateRawSync } from "node:zlib";

function littleEndian(...fields) {
  return Buffer.concat(fields.map(([byteCount, value]) => {
    const bytes = Buffer.alloc(byteCount);
    bytes.writeUIntLE(value, 0, byteCount);
    return bytes;
  }));
}

/** A ZIP archive of texts by their names. `claims` gives false unpacked sizes. */
export function zipOf(parts, claims = {}) {
  let [body, directory] = [Buffer.alloc(0), Buffer.alloc(0)];
  for (const [name, text] of Object.entries(parts)) {
    const packed = deflateRawSync(text, { level: 1 }),
      size = claims[name] ?? Buffer.byteLength(text);
    const header = littleEndian(
      [2, 20],
      [2, 0],
      [2, 8],
      [4, 0],
      [4, crc32(text)],
      [4, packed.length],
      [4, size],
      [4, name.length],
    );
    const place = littleEndian([6, 0], [4, 0], [4, body.length]);
    directory = Buffer.concat([
      directory,
      Buffer.from("PK\x01\x02\x14\0"),
      header,
      place,
      Buffer.from(name),
    ]);
    body = Buffer.concat([body, Buffer.from("PK\x03\x04"), header, Buffer.from(name), packed]);
  }
  const { length } = Object.keys(parts);
  const end = littleEndian([4, 0], [2, length], [2, length], [4, directory.length], [
    4,
    body.length,
  ], [2, 0]);
  return Buffer.concat([body, directory, Buffer.from("PK\x05\x06"), end]);
}

/** A workbook of one sheet with these rows, whose part may claim a false size. */
export function workbookOf(rowsXml, claimedBytes) {
  return zipOf({
    "xl/workbook.xml": '<workbook><sheets><sheet name="Log" r:id="a"/></sheets></workbook>',
    "xl/_rels/workbook.xml.rels":
      '<Relationships><Relationship Id="a" Target="/xl/a.xml"/></Relationships>',
    "xl/a.xml": `<x:worksheet><x:sheetData>${rowsXml}</x:sheetData></x:worksheet>`,
  }, { "xl/a.xml": claimedBytes });
}
