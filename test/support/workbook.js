import { strToU8, zipSync } from 'fflate';

const MAIN = 'http://schemas.openxmlformats.org/spreadsheetml/2006/main';
const OFFICE = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

const escaped = (text) => text.replace(/[&<"]/g, (character) => `&#${character.charCodeAt(0)};`);

function relationships(targets) {
  const lines = targets.map(
    ([type, target], i) => `<Relationship Id="r${i}" Type="${OFFICE}/${type}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">${lines.join('')}</Relationships>`;
}

/** An .xlsx file from rows by sheet. A cell is text, a number, null, or `{ value, format }`, `{ error }` or `{ formula, value }`. */
export function workbook(sheets, more = {}) {
  const formats = [];
  const cellXml = (cell, at) => {
    if (cell === null) return '';
    if (typeof cell === 'string') return `<c r="${at}" t="inlineStr"><is><t>${escaped(cell)}</t></is></c>`;
    const { value, format, error, formula } = typeof cell === 'number' ? { value: cell } : cell;
    if (error) return `<c r="${at}" t="e"><v>${error}</v></c>`;
    const content = `${formula ? `<f>${formula}</f>` : ''}${value === undefined ? '' : `<v>${value}</v>`}`;
    return `<c r="${at}"${format ? ` s="${formats.push(format)}"` : ''}>${content}</c>`;
  };
  const rowXml = (row, i) =>
    `<row r="${i + 1}">${row.map((cell, j) => cellXml(cell, `${'ABCDEFGH'[j]}${i + 1}`)).join('')}</row>`;
  const names = Object.keys(sheets);
  const files = {
    '_rels/.rels': relationships([['officeDocument', 'xl/workbook.xml']]),
    'xl/_rels/workbook.xml.rels': relationships([
      ...names.map((_, i) => ['worksheet', `worksheets/sheet${i}.xml`]),
      ['styles', 'styles.xml'],
    ]),
    'xl/workbook.xml': `<workbook xmlns="${MAIN}" xmlns:r="${OFFICE}"><sheets>${names.map((name, i) => `<sheet name="${name}" sheetId="${i + 1}" r:id="r${i}"/>`).join('')}</sheets></workbook>`,
  };
  for (const [i, name] of names.entries()) {
    files[`xl/worksheets/sheet${i}.xml`] =
      `<worksheet xmlns="${MAIN}"><sheetData>${sheets[name].map(rowXml).join('')}</sheetData></worksheet>`;
  }
  files['xl/styles.xml'] = `<styleSheet xmlns="${MAIN}">
    <numFmts>${formats.map((format, i) => `<numFmt numFmtId="${200 + i}" formatCode="${escaped(format)}"/>`).join('')}</numFmts>
    <fonts><font/></fonts><fills><fill/></fills><borders><border/></borders><cellStyleXfs><xf/></cellStyleXfs>
    <cellXfs><xf/>${formats.map((_, i) => `<xf numFmtId="${200 + i}" applyNumberFormat="1"/>`).join('')}</cellXfs></styleSheet>`;
  const parts = Object.entries(files).map(([name, text]) => [name, strToU8(text)]);
  return Buffer.from(zipSync({ ...Object.fromEntries(parts), ...more }, { level: 1 }));
}
