// RFC 2474 (class selectors), RFC 2597 (assured forwarding), RFC 3246 (expedited forwarding).
const CODE_POINTS = new Map<string, number>([['ef', 46]]);
for (let selector = 1; selector <= 7; selector++) CODE_POINTS.set(`cs${selector}`, selector * 8);
for (let group = 1; group <= 4; group++) {
  for (let drop = 1; drop <= 3; drop++) CODE_POINTS.set(`af${group}${drop}`, group * 8 + drop * 2);
}

export const DSCP_NAMES: readonly string[] = [...CODE_POINTS.keys()];

export function parseDscp(text: string): number | null {
  const word = text.toLowerCase();
  if (/^\d{1,2}$/.test(word)) return Number(word) < 64 ? Number(word) : null;
  return ['be', 'cs0', 'default'].includes(word) ? 0 : (CODE_POINTS.get(word) ?? null);
}

/** By name where the code point has one, as routers print it. */
export function formatDscp(codePoint: number): string {
  return DSCP_NAMES.find((name) => CODE_POINTS.get(name) === codePoint) ?? String(codePoint);
}
