import { NAME } from './names.ts';

type JsonType = 'object' | 'array' | 'string' | 'number' | 'integer' | 'boolean' | 'null';

/** The part of JSON Schema that is used here. A choice is a list of types, never anyOf, whose errors are vague. */
export interface Schema {
  $schema?: string;
  title?: string;
  description?: string;
  type: JsonType | JsonType[];
  properties?: Record<string, Schema>;
  patternProperties?: Record<string, true>;
  additionalProperties?: Schema | false;
  required?: string[];
  items?: Schema;
  minItems?: number;
  maxItems?: number;
  enum?: readonly (string | number)[];
  pattern?: string;
  minimum?: number;
  maximum?: number;
  default?: unknown;
  examples?: unknown[];
}

export function section(description: string, properties: Record<string, Schema>, more: Partial<Schema> = {}): Schema {
  return { description, type: ['object', 'null'], properties, additionalProperties: false, ...more };
}

export function range(
  type: JsonType,
  description: string,
  minimum: number,
  maximum: number,
  fallback?: number,
): Schema {
  return { description, type, minimum, maximum, default: fallback };
}

export function choice(description: string, values: readonly string[], fallback?: string): Schema {
  return { description, type: 'string', enum: values, default: fallback };
}

export function flag(description: string): Schema {
  return { description, type: 'boolean', default: false };
}

/** Read from the source text, so YAML may take it for a number. */
export function text(description: string, example: string, more: Partial<Schema> = {}): Schema {
  return { description, type: ['string', 'number'], examples: [example], ...more };
}

export function quantity(description: string, example: string, fallback?: string): Schema {
  return text(description, example, { pattern: '^\\+?[.,]?[0-9]', minimum: 0, default: fallback });
}

export function oneOrMore(description: string, item: Schema, examples: unknown[]): Schema {
  return { description, type: ['array', 'string', 'number', 'null'], items: item, examples };
}

export const RATE = 'with k, M, G or T (bit/s); a bare number is Mbit/s';

export const routerName = text("A router's name.", 'nyc', { pattern: NAME.source });
