/**
 * A PDF of square pages, each `{ title, lines }` in Latin-1. `script` is JavaScript that the file asks to have run when
 * it is opened, as a stranger's might.
 */
export function bookletPdf(pages, { script = '' } = {}) {
  const text = (words) => `(${words.replaceAll(/[\\()]/g, '\\$&')})`;
  const font = '<< /Type /Font /Subtype /Type1 /BaseFont /Times-Roman /Encoding /WinAnsiEncoding >>';
  const objects = [
    `<< /Type /Catalog /Pages 2 0 R ${script && `/OpenAction << /S /JavaScript /JS ${text(script)} >>`} >>`,
    `<< /Type /Pages /Count ${pages.length} /Kids [${pages.map((_, index) => `${3 + 2 * index} 0 R`).join(' ')}] >>`,
    ...pages.flatMap(({ title, lines = [] }, index) => {
      const [paper, ink] = index === 0 ? ['0.06 0.16 0.24', '0.96 0.92 0.84'] : ['0.98 0.96 0.92', '0.13 0.11 0.09'];
      const content = [
        `${paper} rg 0 0 340 340 re f 0.89 0.34 0.18 rg 32 268 36 2 re f ${ink} rg`,
        `BT /Times 21 Tf 32 282 Td ${text(title)} Tj /Times 9.5 Tf 15 TL 0 -26 Td`,
        ...lines.map((line) => `${text(line)} '`),
        'ET',
      ].join('\n');
      const resources = `<< /Font << /Times ${font} >> >>`;
      return [
        `<< /Type /Page /Parent 2 0 R /MediaBox [0 0 340 340] /Resources ${resources} /Contents ${4 + 2 * index} 0 R >>`,
        `<< /Length ${content.length} >>\nstream\n${content}\nendstream`,
      ];
    }),
  ];
  let file = '%PDF-1.4\n';
  const places = objects.map((body, index) => {
    const place = `${String(file.length).padStart(10, '0')} 00000 n \n`;
    file += `${index + 1} 0 obj\n${body}\nendobj\n`;
    return place;
  });
  const size = objects.length + 1;
  const table = `xref\n0 ${size}\n0000000000 65535 f \n${places.join('')}`;
  return Buffer.from(
    `${file}${table}trailer\n<< /Size ${size} /Root 1 0 R >>\nstartxref\n${file.length}\n%%EOF\n`,
    'latin1',
  );
}
