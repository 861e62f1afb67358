/** Most templates write the same text for one stage or router as for the last, so each keeps what was read from it. */
export class Recent<T> {
  private readonly last = new Map<string, { text: string; value: T }>();

  get(template: string, text: string, read: () => T): T {
    const last = this.last.get(template);
    if (last?.text === text) return last.value;
    const value = read();
    this.last.set(template, { text, value });
    return value;
  }
}
