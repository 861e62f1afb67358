// What may stand in the class of service that touches a planned or edge interface.
import { StatementTable } from '../../../statements.ts';

const NOT_MODELLED = 'changes how queues are served, where the plan assumes strict priority at the full rate';

/** Directly under `class-of-service`. */
export const COS_STATEMENTS = new StatementTable([
  {
    verdict: 'understood',
    reason: 'Read where an interface uses it',
    statements: [
      'forwarding-classes|code-point-aliases|classifiers|rewrite-rules|interfaces',
      'schedulers|scheduler-maps|traffic-control-profiles',
      'host-outbound-traffic forwarding-class',
    ],
  },
  {
    verdict: 'harmless',
    reason: 'A definition, which does nothing until an interface or policy uses it',
    statements: [
      'traffic-class-map|policy-map|forwarding-class-map|loss-priority-maps|loss-priority-rewrites|translation-table',
      'drop-profiles|adaptive-shapers|virtual-channels|virtual-channel-groups|monitoring-profile|forwarding-class-sets',
      'congestion-notification-profile|fragmentation-maps|forwarding-policy',
    ],
  },
  {
    verdict: 'harmless',
    reason: 'It concerns loss priority, buffers, the fabric, other instances or subscribers',
    statements: [
      'copy-plp-all|tri-color|shared-buffer|fabric|routing-instances|traceoptions|options',
      'dynamic-class-of-service-options|adjustment-control-profiles',
    ],
  },
  { verdict: 'harmless', reason: "It marks the router's own packets", statements: ['host-outbound-traffic'] },
  { verdict: 'named', effect: NOT_MODELLED, statements: ['non-strict-priority-scheduling|restricted-queues'] },
  { verdict: 'named', effect: 'applies defaults that mtrgen does not read', statements: ['system-defaults'] },
]);

const INGRESS = [
  {
    verdict: 'understood',
    reason: 'It shows the high class, and what else enters it',
    statements: ['classifiers|forwarding-class'],
  },
  {
    verdict: 'harmless',
    reason: 'It describes, counts, or sets loss priority',
    statements: [
      'description|monitoring-profile|exclude-queue-overhead-bytes|logical-interface-aggregate-statistics',
      'report-ingress-shaping-rate|loss-priority-maps|loss-priority-rewrites|traffic-class-map|multi-destination',
    ],
  },
  {
    verdict: 'named',
    effect: 'can change the DSCP of packets, and so their topology',
    statements: ['ingress-rewrite-rules|translation-table|policy-map|policy-map-marking'],
  },
] as const;

const INPUT_QUEUES = [
  'input-scheduler-map|input-shaping-rate|input-excess-bandwidth-share',
  'input-traffic-control-profile|input-traffic-control-profile-remaining',
];
const ATTACHMENTS = [
  'scheduler-map|output-traffic-control-profile|output-traffic-control-profile-remaining|forwarding-class-set',
  'rewrite-rules',
];
const SHAPERS = ['shaping-rate|adaptive-shaper'];
const OTHER_QUEUEING = [
  'output-forwarding-class-map|virtual-channel-group|vc-shared-scheduler|slice|congestion-notification-profile',
];
const QUEUE_DETAILS = ['scheduler-map-chassis|member-link-scheduler|excess-bandwidth-share|fragmentation-map'];
const SHAPED = {
  verdict: 'named',
  effect: 'can hold the link below its speed',
  hint: 'Check that the capacity of the link in the inventory is no higher.',
} as const;

/** Under `class-of-service interfaces PORT`, or its unit, for a planned link. */
export const LINK_COS_STATEMENTS = new StatementTable([
  ...INGRESS,
  { verdict: 'understood', reason: 'It decides the queue and the marking on the link', statements: ATTACHMENTS },
  { verdict: 'harmless', reason: 'It keeps the order of the queues', statements: QUEUE_DETAILS },
  { ...SHAPED, statements: SHAPERS },
  {
    verdict: 'named',
    effect: 'queues or shapes arriving traffic, which the plan does not model',
    statements: INPUT_QUEUES,
  },
  { verdict: 'named', effect: NOT_MODELLED, statements: OTHER_QUEUEING },
]);

/** The same for an edge interface. */
export const EDGE_COS_STATEMENTS = new StatementTable([
  ...INGRESS,
  {
    verdict: 'harmless',
    reason: "An edge's own queues lie outside the planned network",
    statements: [...ATTACHMENTS, ...QUEUE_DETAILS, ...SHAPERS, ...INPUT_QUEUES, ...OTHER_QUEUEING],
  },
]);

/** In the operator's traffic-control profile on a planned link. */
export const PROFILE_STATEMENTS = new StatementTable([
  { verdict: 'understood', reason: 'The map is read', statements: ['scheduler-map'] },
  {
    verdict: 'harmless',
    reason: 'It shares the port among units, and keeps the order of the queues',
    statements: [
      'strict-priority-scheduler|overhead-accounting|guaranteed-rate|delay-buffer-rate|adjust-minimum',
      'excess-rate|excess-rate-high|excess-rate-medium-high|excess-rate-low|excess-rate-medium-low',
      'shaping-rate percent 100',
    ],
  },
  {
    ...SHAPED,
    statements: [
      'shaping-rate|atm-service|peak-rate|sustained-rate|max-burst-size',
      'shaping-rate-priority-strict-high|shaping-rate-priority-high|shaping-rate-priority-medium',
      'shaping-rate-priority-medium-low|shaping-rate-priority-low|shaping-rate-excess-high|shaping-rate-excess-low',
      'shaping-rate-excess-medium-high|shaping-rate-excess-medium-low',
    ],
  },
]);

/** In the operator's scheduler for the high or the best-effort class on a planned link. */
export const SCHEDULER_STATEMENTS = new StatementTable([
  { verdict: 'understood', reason: 'The high class must have priority', statements: ['priority'] },
  {
    verdict: 'harmless',
    reason: 'It shares out buffers and spare bandwidth',
    statements: [
      'transmit-rate|excess-rate|excess-priority|buffer-rate|buffer-size|shared-buffer|drop-profile-map',
      'explicit-congestion-notification|ecn-enhanced|adjust-percent|adjust-minimum|queue-monitoring',
    ],
  },
  {
    verdict: 'named',
    effect: 'caps a queue, where the plan lets each class fill the link',
    hint: 'Check that the planned load of that class stays below the cap.',
    statements: ['shaping-rate', 'transmit-rate exact|rate-limit'],
  },
]);
