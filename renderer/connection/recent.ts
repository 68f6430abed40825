/** Keeps the most recently used values, so that going back to a screen shows it at once. */
export function recentCache<Value>(capacity: number): <T extends Value>(key: string, make: () => T) => T {
  const values = new Map<string, Value>();
  return <T extends Value>(key: string, make: () => T): T => {
    const value = (values.get(key) as T | undefined) ?? make();
    values.delete(key);
    values.set(key, value);
    if (values.size > capacity) values.delete(values.keys().next().value!);
    return value;
  };
}
