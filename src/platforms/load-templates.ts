import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join, sep } from 'node:path';
import Handlebars from 'handlebars';
import { error, InputError, throwIfErrors } from '../network/diagnostics.ts';
import { PLATFORM_NAMES } from '../network/model.ts';
import { packagePath } from '../network/package.ts';
import { decodeText } from '../network/text.ts';
import { didYouMean } from '../network/wording.ts';
import type { Templates } from './templates.ts';

function findTemplates(folder: string): Map<string, string> {
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' }).filter((file) => file.endsWith('.hbs'));
  return new Map(files.sort().map((file) => [file.slice(0, -'.hbs'.length).replaceAll(sep, '/'), join(folder, file)]));
}

function findOverrides(folder: string, known: string[]): Map<string, string> {
  const fault = (message: string, file: string, hint?: string) =>
    error('template', message, {
      position: { file },
      hint: hint ?? `The templates are ${known.map((name) => `${name}.hbs`).join(', ')}.`,
    });
  if (!existsSync(folder) || !statSync(folder).isDirectory())
    throw new InputError(fault('No such folder of templates', folder));
  const overrides = findTemplates(folder);
  if (overrides.size === 0) throw new InputError(fault('This folder holds no .hbs template', folder));
  const unknown = [...overrides].filter(([name]) => !known.includes(name));
  throwIfErrors(unknown.map(([name, file]) => fault(`"${name}" overrides no template`, file, didYouMean(name, known))));
  return overrides;
}

/** Strict mode misses a misspelt name in a block's argument, which would silently drop the block. */
function strictHandlebars(): typeof Handlebars {
  const handlebars = Handlebars.create();
  for (const name of ['if', 'unless', 'each', 'with']) {
    const builtIn = handlebars.helpers[name];
    handlebars.registerHelper(
      name,
      function (this: unknown, value: unknown, options: Handlebars.HelperOptions & { loc?: hbs.AST.SourceLocation }) {
        if (value === undefined) {
          throw Object.assign(new Error(`the value given to #${name} is not defined`), {
            lineNumber: options.loc?.start.line,
          });
        }
        return builtIn.call(this, value, options);
      },
    );
  }
  return handlebars;
}

/** The templates that ship, each replaced by a file of the same path under `overrideFolder` if there is one. */
export function loadTemplates(overrideFolder?: string): Templates {
  const shipped = findTemplates(packagePath('templates'));
  const forRouters = [...shipped.keys()].filter((name) =>
    PLATFORM_NAMES.some((platform) => name.startsWith(`${platform}/`)),
  );
  const overrides =
    overrideFolder === undefined ? new Map<string, string>() : findOverrides(overrideFolder, forRouters);
  const handlebars = strictHandlebars();
  const compiled = new Map<string, Handlebars.TemplateDelegate>();
  return {
    overrideFolder,
    overrideOf: (name) => overrides.get(name),
    render(name, context) {
      const file = overrides.get(name) ?? shipped.get(name);
      if (!file) throw new Error(`No template is named ${name}`);
      try {
        // Configs are not HTML: escaping would turn & and = into entities.
        const template =
          compiled.get(name) ??
          handlebars.compile(decodeText(readFileSync(file)).text.replaceAll('\r\n', '\n'), {
            noEscape: true,
            strict: true,
          });
        compiled.set(name, template);
        return template(context);
      } catch (cause) {
        if (!overrides.has(name)) throw cause;
        const { message, lineNumber } = cause as Error & { lineNumber?: number };
        const line = lineNumber ?? (Number(/on line (\d+)/.exec(message)?.[1]) || undefined);
        throw new InputError(
          error('template', `The template fails: ${message.split('\n').at(-1)}`, { position: { file, line } }),
        );
      }
    },
  };
}
