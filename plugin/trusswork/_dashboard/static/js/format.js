// Numbers, times, keys and names as people read them.

const digits = (value, most) => value.toLocaleString("en", { maximumSignificantDigits: most });

export const count = (value) => value?.toLocaleString("en") ?? "–";
export const compact = (value) => value.toLocaleString("en", { notation: "compact" });
export const number = (value) => (Number.isInteger(value) && value < 1e15 ? count(value) : digits(value, 6));
export const percent = (value) => `${digits(100 * value, value < 0.01 ? 1 : value > 0.995 ? 3 : 2)}%`;
export const counted = (value, one, many = `${one}s`) => `${count(value)} ${value === 1 ? one : many}`;
export const rate = (value) => digits(value, value < 1 ? 2 : 3);
export const share = (value) => (value > 0 && value < 0.01 ? digits(value, 1) : (value?.toFixed(2) ?? "–"));

export function millis(value) {
  if (value == null) return "–";
  return value < 1000 ? `${digits(value, value < 100 ? 2 : 3)} ms` : `${digits(value / 1000, 3)} s`;
}

export function bytes(value) {
  const power = Math.min(Math.floor(Math.log10(Math.max(value, 1)) / 3), 4);
  return `${digits(value / 1000 ** power, 3)} ${["B", "kB", "MB", "GB", "TB"][power]}`;
}

export function span(seconds) {
  const [size, unit] = [[86400, "d"], [3600, "h"], [60, "min"]].find(([each]) => seconds >= 2 * each) ?? [1, "s"];
  return `${Math.max(Math.floor(seconds / size), 0)} ${unit}`;
}

/** The worker sends a string key in JSON's quotes where it could be taken for an integer. */
export function key(spelled) {
  try {
    return (spelled.startsWith('"') && JSON.parse(spelled)) || spelled;
  } catch {
    return spelled;
  }
}

/** "closest_truss" as "Closest truss". The papers' letters stay as they are. */
export const title = (name) => (name.length > 1 ? name[0].toUpperCase() + name.slice(1).replaceAll("_", " ") : name);
