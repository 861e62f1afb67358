import { error, InputError } from '../../../network/diagnostics.ts';
import { cleanLine, isCliError, typedAtPrompt } from '../../capture.ts';

export interface Line {
  /** As saved, with its line ending. */
  raw: string;
  /** Without terminal residue. Empty for whatever is neither a statement nor a comment, such as a banner's text. */
  text: string;
  /** In the saved file, from 1. A line that an edit added has a fraction, which keeps the order. */
  number: number;
}

export function unreadable(file: string, line: number, message: string, hint?: string): InputError {
  return new InputError(error('config-syntax', message, { position: { file, line }, hint }));
}

const SAVE_AGAIN = 'Save the config again, with `terminal length 0` and then `show running-config`.';

/** Systems whose configs look like IOS, but whose defaults and commands differ. */
const LOOKALIKES: [string, RegExp][] = [
  [
    'Cisco NX-OS',
    /^(!Command: show|!RANCID-CONTENT-TYPE: cisco-nx|version .*Bios:|feature \w|vdc \S+ id | +ip router ospf )/,
  ],
  [
    'Cisco IOS XR',
    /^(!! IOS XR|!RANCID-CONTENT-TYPE: (cisco-xr|ios-xr)|RP\/\d+\/\w+\/CPU|route-policy |interface (Bundle-Ether|MgmtEth)| +ipv4 address \d| +area [\d.]+ *$)/,
  ],
  [
    'Arista EOS',
    /^(! Command: show|! device: .*EOS|!RANCID-CONTENT-TYPE: arista|transceiver qsfp |service routing protocols model |management api )/,
  ],
  ['Cisco ASA', /^(ASA Version | +nameif )/],
  ['FRR', /^frr (version|defaults) /],
  ['Arista EOS, NX-OS or FRR', /^ +(ip address [\d.]+\/\d|ip ospf area |network [\d.]+\/\d+ area )/],
];

const ANY_LOOKALIKE = new RegExp(`^(?:${LOOKALIKES.map(([, sign]) => sign.source.slice(1)).join('|')})`);

/** Only a whole capture has one of these, and a whole capture closes with `end`. */
const CAPTURE_HEADER =
  /^(Building configuration|Current configuration ?:|Using \d+ out of|! (Last|No) configuration change|! NVRAM config|! Cisco IOS|!RANCID-CONTENT-TYPE: (cisco|ios)|boot-start-marker)/;
const STATEMENT =
  /^[^\S\r\n]*(hostname[^\S\r\n]+[^\s;"]+|int[erfac]*[^\S\r\n]+[a-z][a-z-]* ?\d[\d/.:]*( [a-z-]+)?|router ospf \w+( vrf \S+)?)[^\S\r\n]*$/im;
const LOG_MESSAGE = /^(\d+: )?([*.]?[A-Z][a-z]{2} +\d[\w :.]{0,40}: )?%[A-Z][A-Z\d_-]*-\d-[A-Z\d_]+:/;
/** RANCID turns a line that holds a secret into a comment. The router still has the statement. */
const MASKED = /^\s*!\s*(?=[a-z<]).*<(removed|secret hidden|configuration removed)>/;
const BANNER = /^\s*banner +(?:(?:motd|login|exec|incoming|slip-ppp|prompt-timeout|config-save)(?: +|$))?/;
const MESSAGE =
  // biome-ignore lint/suspicious/noControlCharactersInRegex: a copied file holds the byte that `show` prints as ^C
  /^\s*(?:aaa authentication|banner|menu|ip admission|ip auth-proxy|vacant-message|refuse-message).*?(?=\^C|\x03)/;

export function recognises(text: string): boolean {
  return STATEMENT.test(text) || new RegExp(CAPTURE_HEADER, 'm').test(text);
}

/** Reads a saved file line by line, and keeps the config apart from what surrounds it. */
class Capture {
  private readonly file: string;
  private whole = false;
  private started = false;
  private ended = false;
  /** Within the output of some other command. */
  private elsewhere = false;
  /** Within a block that is neither an interface nor OSPF, where a line says nothing about the system. */
  private foreign = false;
  /** The indentation of the line above. */
  private margin = '';
  private refusal = 0;
  private last = 1;
  private freeText: { line: number; delimiter: string } | null = null;

  constructor(file: string) {
    this.file = file;
  }

  read(raw: string, line: number): string {
    const ending = raw.endsWith('\r\n') ? 2 : Number(raw.endsWith('\n'));
    const { text, exact } = cleanLine(raw.slice(Number(raw[0] === '\ufeff'), raw.length - ending));
    if (this.freeText) return this.readFreeText(text);
    if (text.trim() === '') return '';
    this.last = line;
    if (!this.elsewhere) this.checkSystem(text, line);
    if (this.readSession(text, line)) return '';
    if (!exact) throw unreadable(this.file, line, 'Pager text hides how far this line is indented', SAVE_AGAIN);
    if (CAPTURE_HEADER.test(text)) this.whole = true;
    if (!this.ended && MASKED.test(text)) {
      return text.replace(/^(\s*)!(\s*)/, (_, before, after) => before || after || this.margin);
    }
    this.margin = text.slice(0, text.search(/\S/));
    if (/^\s*[!#]/.test(text)) return text;
    if (this.ended) {
      if (!STATEMENT.test(text) && !/^\s*(no )?ip /.test(text)) return '';
      throw unreadable(this.file, line, 'The config goes on after its "end"', 'Keep one config in each file.');
    }
    this.started ||= STATEMENT.test(text);
    this.ended = text.trim() === 'end';
    return /^(Building|Current) configuration/.test(text) || this.opensFreeText(text, line) ? '' : text;
  }

  private isForeign(text: string): boolean {
    return this.foreign && /^\s/.test(text);
  }

  private checkSystem(text: string, line: number): void {
    if (/^[a-z]/i.test(text)) this.foreign = !/^(int|router ospf )/i.test(text);
    const lookalike =
      !this.isForeign(text) && ANY_LOOKALIKE.test(text) && LOOKALIKES.find(([, sign]) => sign.test(text));
    if (!lookalike) return;
    const hint = 'mtrgen plans for Cisco IOS, Junos and BIRD. Take this file out of the folder.';
    throw unreadable(this.file, line, `This is a config for ${lookalike[0]}, not Cisco IOS`, hint);
  }

  /** Prompts, errors, log messages and the output of other commands. */
  private readSession(text: string, line: number): boolean {
    const typed = typedAtPrompt(text);
    if (typed !== null) this.readPrompt(text, typed, line);
    else if (isCliError(text)) {
      this.refusal ||= line;
      if (this.started && !this.ended) this.refuse(line);
    } else return this.elsewhere || LOG_MESSAGE.test(text);
    return true;
  }

  private readPrompt(text: string, typed: string, line: number): void {
    if (/^\S+\(config[\w-]*\)#/.test(text) && typed !== '' && !/^(end|exit|do)\b/.test(typed)) {
      throw unreadable(this.file, line, 'This is a log of typed commands, not a saved config', SAVE_AGAIN);
    }
    const shown = /^(?:(?:do )?sh\w* +(?:run|start|conf)\S*|more \S+config|wr\w* t\w*)(.*)/i.exec(typed);
    const partial = shown !== null && /\| *[ibse]|\b(int|partition|vrf|class-map|policy-map)/i.test(shown[1]);
    if (partial && !this.ended) throw unreadable(this.file, line, 'This shows only a part of the config', SAVE_AGAIN);
    this.whole ||= shown !== null;
    this.elsewhere = partial || (!shown && /^(sh|dir)/i.test(typed));
  }

  private opensFreeText(text: string, line: number): boolean {
    const macro = /^macro name /.test(text);
    // Other blocks have a `banner` too, with keywords of their own before the text.
    const opener = (this.isForeign(text) ? null : BANNER.exec(text)) ?? MESSAGE.exec(text);
    if (!opener && !macro) return false;
    const rest = opener ? text.slice(opener[0].length) : '@';
    const delimiter = rest === '' ? 'EOF' : rest.startsWith('^C') && !/^\^[^^]+\^$/.test(rest) ? '^C' : rest[0];
    if (!rest.includes(delimiter, delimiter.length)) this.freeText = { line, delimiter };
    return true;
  }

  private readFreeText(text: string): string {
    if (!this.freeText || !text.includes(this.freeText.delimiter)) return '';
    // The next banner's opening delimiter would close this one, and its text would be read as config.
    if (BANNER.test(text) && text.replace(BANNER, '').startsWith(this.freeText.delimiter)) this.finish();
    this.freeText = null;
    return '';
  }

  private refuse(line: number): never {
    const hint = 'Check that the backup account may run `show running-config`, and save the config again.';
    throw unreadable(this.file, line, 'The router answered with an error here, not with its config', hint);
  }

  finish(): void {
    if (this.freeText)
      throw unreadable(this.file, this.freeText.line, 'This banner or text is never closed', SAVE_AGAIN);
    if (this.refusal && !this.started) this.refuse(this.refusal);
    if (this.whole && !this.ended) {
      throw unreadable(this.file, this.last, 'The file looks incomplete: it stops before the final "end"', SAVE_AGAIN);
    }
    if (!this.started) throw unreadable(this.file, 1, 'The file holds no IOS config', SAVE_AGAIN);
  }
}

/** Each with its ending. Where there are line feeds, a carriage return ends a line only just after a word. */
function splitLines(text: string): string[] {
  if (!text.includes('\n')) return text.split(/(?<=\r)/);
  return /\r(?![\r\n\0])/.test(text)
    ? text.split(/(?<=\n)|(?<=\w\r)(?![\r\n\0])/)
    : (text.match(/[^\n]*\n|[^\n]+/g) ?? []);
}

/** Every line of a saved file; their `raw` texts add up to it. */
export function readLines(file: string, text: string): Line[] {
  const capture = new Capture(file);
  const lines = splitLines(text).map((raw, at) => ({ raw, text: capture.read(raw, at + 1), number: at + 1 }));
  capture.finish();
  return lines;
}
