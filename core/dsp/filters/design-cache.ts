const KEPT_DESIGNS = 12;

/** Remembers the latest designs, because stages are made anew at every seek. Arguments must be plain data. */
export function cacheDesigns<Args extends unknown[], Design>(
  design: (...args: Args) => Design,
): (...args: Args) => Design {
  const kept = new Map<string, Design>();
  return (...args) => {
    const key = JSON.stringify(args);
    const found = kept.get(key) ?? design(...args);
    kept.delete(key);
    kept.set(key, found);
    if (kept.size > KEPT_DESIGNS) kept.delete(kept.keys().next().value!);
    return found;
  };
}
