import { writeFileSync } from 'node:fs';
import { median } from './harness.mjs';

const SERIES = {
  kit: ['nestjs-api-kit', '#0b63ce'],
  nestia: ['nestia', '#8a6fb8'],
  zod: ['Zod', '#e69f00'],
  'class-validator': ['class-validator', '#8c959f'],
};
const [LEFT, WIDTH, GAP, BAR, ROW, TOP] = [240, 270, 50, 12, 66, 70];

/** Draws the rows that have peers as an SVG, with one panel per adapter. */
export function writeChart(file, results) {
  const panels = Object.entries(results).map(([adapter, rows]) => [
    adapter,
    rows.filter(({ peers, id }) => peers.length > 0 && id !== 'plain'),
  ]);
  const height = TOP + panels[0][1].length * ROW + 20;
  const label = (x, y, text, more = '') => `<text x="${x}" y="${y}" ${more}>${text}</text>`;
  const bar = (x, y, width, colour) =>
    `<rect x="${x}" y="${y}" width="${width.toFixed(1)}" height="${BAR - 1}" fill="${colour}"/>`;

  const parts = Object.values(SERIES).flatMap(([name, colour], i) => [
    bar(LEFT + i * 130, 14, BAR, colour),
    label(LEFT + i * 130 + 18, 24, name),
  ]);
  for (const [p, [adapter, rows]] of panels.entries()) {
    const x = LEFT + p * (WIDTH + GAP);
    parts.push(
      label(x, TOP - 14, adapter[0].toUpperCase() + adapter.slice(1), 'font-weight="bold" font-size="14"'),
    );
    parts.push(
      `<path d="M${x + WIDTH} ${TOP - 6}V${height - 26}" stroke="#8c959f" stroke-dasharray="3"/>`,
      label(x + WIDTH, height - 12, 'no validation', 'text-anchor="middle"'),
    );
    for (const [r, { title, shares }] of rows.entries()) {
      if (p === 0) parts.push(label(LEFT - 12, TOP + r * ROW + 26, title, 'text-anchor="end"'));
      for (const [s, name] of Object.keys(SERIES)
        .filter((other) => shares[other])
        .entries()) {
        const [share, y] = [median(shares[name]), TOP + r * ROW + s * BAR];
        parts.push(
          bar(x, y, share * WIDTH, SERIES[name][1]),
          label(
            x + share * WIDTH - 3,
            y + 9,
            share.toFixed(2),
            'font-size="10" text-anchor="end" fill="#fff"',
          ),
        );
      }
    }
  }
  const width = LEFT + panels.length * (WIDTH + GAP);
  const head = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${height}" width="${width}" font-family="sans-serif" font-size="12" fill="#1f2328">`;
  writeFileSync(
    file,
    [
      head,
      '<title>Throughput as a share of the same route with no validation</title>',
      '<rect width="100%" height="100%" fill="#fff"/>',
      ...parts,
      '</svg>\n',
    ].join('\n'),
  );
}
