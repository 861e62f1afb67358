// Every statement of `protocols ospf` in Juniper's 24.4 models.
import type { Row } from '../../../statements.ts';
import { anyOf, DELETE, tablesOf } from './rows.ts';

/** Beneath `area A interface I`. */
export const ENTRY = tablesOf([
  {
    verdict: 'understood',
    reason: 'The cost, and whether the link is in OSPF and in each topology.',
    statements: [
      anyOf('metric bandwidth-based-metrics disable passive secondary interface-type'),
      'topology * metric|disable|bandwidth-based-metrics',
    ],
  },
  {
    verdict: 'understood',
    reason: 'Compared with the far end. Keys are never read or copied.',
    statements: [anyOf('hello-interval dead-interval mtu authentication authentication-key ipsec-sa')],
  },
  {
    verdict: 'harmless',
    reason: 'How neighbours are found, watched and flooded to.',
    statements: [
      anyOf(`priority neighbor dynamic-neighbors poll-interval retransmit-interval transit-delay transmit-interval
        demand-circuit flood-reduction bfd-liveness-detection strict-bfd no-neighbor-down-notification
        no-interface-state-traps`),
    ],
  },
  {
    verdict: 'harmless',
    reason: 'In effect only while the network converges.',
    statements: [
      anyOf(`link-protection node-link-protection no-eligible-backup no-eligible-remote-backup post-convergence-lfa
        ldp-synchronization`),
    ],
  },
  {
    verdict: 'harmless',
    reason: 'Advertised for label switching, which has warnings of its own. No OSPF cost depends on it.',
    statements: [
      anyOf(`te-metric delay-metric delay-measurement application-specific ipv4-adjacency-segment lan-neighbor
        no-advertise-adjacency-segment`),
    ],
  },
  {
    verdict: 'named',
    effect: 'makes the link appear behind a router of its own, which the plan does not model',
    statements: ['own-router-lsa'],
  },
]);

/** Beneath the area of the planned links. */
export const AREA = tablesOf([
  {
    verdict: 'understood',
    reason: 'Reported as stub-area, default-route, summary and virtual-link, or compared with the far end.',
    statements: [anyOf('stub nssa area-range virtual-link authentication-type')],
  },
  {
    verdict: 'harmless',
    reason: 'Labels only.',
    statements: [anyOf('no-source-packet-routing context-identifier no-context-identifier-advertisement')],
  },
  {
    verdict: 'named',
    effect: 'adds a link to the area that the plan does not see, and new metrics can move traffic onto it',
    hint: 'Check that its metric stays on the same side of the planned paths between its ends.',
    statements: [anyOf('label-switched-path sham-link-remote peer-interface')],
  },
  {
    verdict: 'named',
    effect: 'filters routes between areas, so traffic may leave by another border router than the nearest',
    statements: [
      anyOf('network-summary-export network-summary-import inter-area-prefix-export inter-area-prefix-import'),
    ],
  },
]);

/** What may stand both beneath the process and beneath a topology. */
const COMPUTATION: Row[] = [
  {
    verdict: 'understood',
    reason: 'Whether it runs, and whether it carries transit traffic.',
    statements: ['overload'],
  },
  {
    verdict: 'harmless',
    reason: 'In effect only while the network converges, or past a limit.',
    statements: [
      anyOf('delay holddown rapid-runs microloop-avoidance no-ignore-our-externals', 'spf-options'),
      anyOf('backup-spf-options prefix-export-limit'),
    ],
  },
  {
    verdict: 'named',
    effect: 'splits traffic by bandwidth, where the plan splits it evenly over equal-cost paths',
    hint: 'Loads will differ from the figures where such paths leave by links of different speeds.',
    statements: ['spf-options multipath'],
  },
  {
    verdict: 'named',
    effect: "copies OSPF's routes into other tables, so the traffic of those tables moves with the metrics too",
    hint: 'Check that the traffic matrix includes it.',
    statements: ['rib-group|rib-groups'],
  },
];

/** Beneath `topology default`. */
export const DEFAULT_TOPOLOGY = tablesOf([
  ...COMPUTATION,
  { verdict: 'harmless', reason: 'It is always 0.', statements: ['topology-id'] },
  { verdict: 'unsafe', effect: 'keeps OSPF routes out of inet.0', hint: DELETE, statements: ['disable'] },
]);

/** Beneath the high topology. */
export const HIGH_TOPOLOGY = tablesOf([
  ...COMPUTATION,
  {
    verdict: 'understood',
    reason: 'Set by the plan, or reported as topology-in-the-way.',
    statements: ['topology-id|disable'],
  },
]);

/** Beneath `protocols ospf`, areas and topologies aside. */
export const PROCESS = tablesOf([
  ...COMPUTATION,
  {
    verdict: 'understood',
    reason: 'Automatic costs, and what is reported as redistribution and mpls.',
    statements: [anyOf('reference-bandwidth disable export source-packet-routing')],
  },
  {
    verdict: 'harmless',
    reason: 'Logging, timers and self-protection.',
    statements: [anyOf('traceoptions job-stats lsa-refresh-interval spf-delay graceful-restart database-protection')],
  },
  {
    verdict: 'harmless',
    reason: 'External and VPN routes only. Paths within the area do not depend on it.',
    statements: [
      anyOf(`import external-preference no-rfc-1583 no-nssa-abr forwarding-address-to-broadcast domain-id domain-vpn-tag
        no-domain-vpn-tag route-type-community sham-link`),
    ],
  },
  {
    verdict: 'harmless',
    reason: 'Feeds label switching, which has warnings of its own.',
    statements: ['traffic-engineering', 'labeled-preference'],
  },
  {
    verdict: 'named',
    effect: 'lets OSPF send traffic into label-switched paths, which the plan does not see',
    statements: ['traffic-engineering shortcuts|tunnel-source-protocol'],
  },
  {
    verdict: 'named',
    effect: "changes OSPF's rank among the protocols",
    hint: 'The plan holds only for routes that OSPF wins. Check with "show route" that it does.',
    statements: ['preference'],
  },
]);
