/** Renders a Handlebars template by its path under templates/, without the extension: "junos/classifier". */
export interface Templates {
  render(name: string, context: object): string;
  /** The user's folder of templates, if one was given. */
  overrideFolder?: string;
  /** The user's file that stands in for a template, if there is one. */
  overrideOf(name: string): string | undefined;
}
