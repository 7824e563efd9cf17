// Blocks of cells as spreadsheets put them on the clipboard: tabs, lines, and quotes round either.
const FIELD = /(?:"((?:[^"]|"")*)"(?=[\t\r\n]|$)|([^\t\r\n]*))(\t|\r\n|\r|\n|$)/y;

export function readBlock(text) {
  const block = [[]];
  const trimmed = text.replace(/\r?\n$/, "");
  FIELD.lastIndex = 0;
  for (;;) {
    const [, quoted, plain, end] = FIELD.exec(trimmed);
    block.at(-1).push(quoted?.replaceAll('""', '"') ?? plain);
    if (!end) return block;
    if (end !== "\t") block.push([]);
  }
}

const written = (text) => (/[\t\n"]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
export const writeBlock = (block) => block.map((line) => line.map(written).join("\t")).join("\n");
