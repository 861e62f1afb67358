// What a terminal leaves in a saved config, on any vendor's CLI. Each function takes one line without its line ending.

// biome-ignore-start lint/suspicious/noControlCharactersInRegex: terminals write them
const ESCAPE = /\x1b\[[\d;?]*[A-Za-z]/g;
const PAGER = /^ ?(?:<?-{2,3} ?\(?more(?: \d+%)?\)? ?-{2,3}>?) ?/i;
/** The pager's text is wiped by going back, overwriting it with spaces and going back again, or by going back alone. */
const WIPE = /^(?:[\x08\r]+ +[\x08\r]+|[\x08\r]+)/;
const RESIDUE = /[\0\x08\r\x1b]|^ ?<?--/;
const ERASED = /^.*\x1b\[[012]?K/s;
// biome-ignore-end lint/suspicious/noControlCharactersInRegex: terminals write them

/** Mistyped characters stay in a log, each followed by the backspace that took it back. */
function withoutBackspaces(line: string): string {
  const kept: string[] = [];
  for (const character of line) {
    if (character === '\b') kept.pop();
    else kept.push(character);
  }
  return kept.join('');
}

/**
 * The line without pager text, colours, backspaces and padding NULs. `exact` is false if pager text was followed by
 * nothing that shows where it ended, so that the line's own indentation is unknown.
 */
export function cleanLine(raw: string): { text: string; exact: boolean } {
  if (!RESIDUE.test(raw)) return { text: raw, exact: true };
  let text = raw.replaceAll('\0', '').replace(ESCAPE, '');
  let exact = true;
  const pager = PAGER.exec(text);
  if (pager && ERASED.test(raw)) text = raw.replace(ERASED, '').replace(ESCAPE, '');
  else if (pager) {
    text = text.slice(pager[0].length);
    const wipe = WIPE.exec(text)?.[0] ?? '';
    exact = wipe !== '' || text.trim() === '';
    text = text.slice(wipe.length);
  }
  text = text.replaceAll('\r', '');
  return { text: text.includes('\b') ? withoutBackspaces(text) : text, exact };
}

const PROMPT = /^(?:[\w.-]+@[\w.:-]+[>#%]|[A-Za-z\d][\w.:/-]*(?:\([\w-]+\))?[>#])/;

/** What was typed after a prompt such as `r1#` or `ops@r1>`, perhaps nothing; null if the line starts with no prompt. */
export function typedAtPrompt(line: string): string | null {
  const prompt = PROMPT.exec(line);
  return prompt ? line.slice(prompt[0].length).trim() : null;
}

const CLI_ERROR =
  /^(?:% ?(?:invalid|incomplete|ambiguous|unknown|unrecognized|authori[sz]ation|authentication|access denied|error|bad|permission|type "|the configuration)|command authorization failed|line has invalid autocommand|(?:error|syntax error|unknown command|permission denied)(?:[:,.]|$))/i;

/** The router refused a command, so what stands here is not the config that was asked for. */
export function isCliError(line: string): boolean {
  return CLI_ERROR.test(line.trim());
}
