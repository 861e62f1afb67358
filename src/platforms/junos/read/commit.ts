import type { CommitFacts } from '../../facts.ts';
import type { Node } from '../syntax/tree.ts';
import { positionOf, type Router } from './router.ts';

/** In the list of hardware that RANCID and Oxidized put in comments. */
const IN_CAPTURE = /^#[ \t]+Routing Engine 1[ \t]/m;
/** The group of a second engine, or of a second member of a virtual chassis. */
const SECOND_GROUP = /^(?:(?:member\d+-|lcc\d+-)?re1|member[1-9])$/;

function secondEngine({ active, written }: Router): Node | undefined {
  const redundancy = active.at('chassis', 'redundancy');
  const signs = [
    ...['graceful-switchover', 'failover', 'routing-engine'].map((keyword) => redundancy?.at(keyword)),
    active.at('routing-options', 'nonstop-routing'),
    active.each('interfaces').find(([name]) => name.startsWith('re1:'))?.[1],
    written.each('groups').find(([name, { mark }]) => SECOND_GROUP.test(name) && mark !== 'inactive')?.[1],
  ];
  return signs.find(Boolean);
}

export function commitFacts(router: Router): CommitFacts {
  const { active, file, text } = router;
  const sign = secondEngine(router);
  const captured = sign ? null : IN_CAPTURE.exec(text);
  const compliant = active.at('system', 'services', 'netconf', 'rfc-compliant');
  return {
    twoEngines: sign
      ? positionOf(router, sign)
      : captured && { file, line: text.slice(0, captured.index).split('\n').length },
    synchronized: active.has('system', 'commit', 'synchronize'),
    rfcCompliant: compliant ? positionOf(router, compliant) : null,
  };
}
