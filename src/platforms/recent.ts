/** Keeps what was read from the last text of each source, such as a template, which often gives the same text again. */
export class Recent<T> {
  private readonly last = new Map<string, { text: string; value: T }>();

  get(source: string, text: string, read: () => T): T {
    const last = this.last.get(source);
    if (last?.text === text) return last.value;
    const value = read();
    this.last.set(source, { text, value });
    return value;
  }
}
