/** An OSPF area, written as a number or dotted, as an unsigned 32-bit number. */
export function parseArea(text: string): number | null {
  if (/^\d{1,10}$/.test(text)) return Number(text) < 2 ** 32 ? Number(text) : null;
  if (!/^\d{1,3}(\.\d{1,3}){3}$/.test(text)) return null;
  const octets = text.split('.').map(Number);
  return octets.some((octet) => octet > 255) ? null : octets.reduce((area, octet) => area * 256 + octet);
}

export function dottedArea(area: number): string {
  return [24, 16, 8, 0].map((shift) => (area >>> shift) & 255).join('.');
}
