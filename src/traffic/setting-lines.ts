/** Keys and values as they are written in the inventory. */
export type SettingLines = Record<string, string | Record<string, string>>;

function scalar(text: string): string {
  return /^\w([\w ./-]*\w)?$/.test(text) && !/^null$/i.test(text) ? text : JSON.stringify(text);
}

export function pairs(lines: SettingLines): string[] {
  return Object.entries(lines).map(
    ([key, value]) => `${scalar(key)}: ${typeof value === 'string' ? scalar(value) : `{ ${pairs(value).join(', ')} }`}`,
  );
}
