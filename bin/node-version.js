/** Onebit needs Node 24.2: better-sqlite3, for one, crashes on 20. */
export function isNewEnough(version = process.versions.node) {
  const [major, minor] = version.replace(/^v/, '').split('.').map(Number);
  return major > 24 || (major === 24 && minor >= 2);
}
