/**
 * Prints one benchmark as a Markdown table. A row is `{ measure, ours, peer, target, met }`:
 * text, but for `met`, which is computed from the measurement. A missed target fails the run.
 */
export function report(title, rows) {
  console.log(`\n### ${title}\n\n| Measure | Onebit | Peer | Target | Met |\n|---|---|---|---|---|`);
  for (const { measure, ours, peer = '', target = '', met } of rows) {
    console.log(`| ${measure} | ${ours} | ${peer} | ${target} | ${met === undefined ? '' : met ? 'yes' : 'NO'} |`);
    if (met === false) process.exitCode = 1;
  }
}
