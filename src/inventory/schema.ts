import { MAX_METRIC, PLATFORM_NAMES, ROUTE_KINDS } from '../network/model.ts';
import { TOPOLOGY } from './names.ts';
import {
  choice,
  flag,
  oneOrMore,
  quantity,
  RATE,
  range,
  routerName,
  type Schema,
  section,
  text,
} from './schema-parts.ts';
import { TRAFFIC_SCHEMA } from './traffic-schema.ts';

export type { Schema };

function metrics(description: string): Schema {
  const items = range('integer', 'A metric.', 1, MAX_METRIC);
  return { ...items, description, type: ['integer', 'array'], items, minItems: 2, maxItems: 2 };
}

const description = text('One line for people to read. It is never sent to a router.', 'Circuit 4471');
const platform = choice('Recognised from the saved config if not stated, and otherwise junos.', PLATFORM_NAMES);
const isNew = flag('Not configured yet: the router gets addresses and OSPF too.');
const maxPaths = range('integer', "Equal-cost next hops that it can install, if below its platform's.", 1, 128);
const capacity = quantity(`Capacity in each direction, ${RATE}.`, '10G');

const area = (description: string): Schema => text(`${description} A number, or dotted.`, '0.0.0.1');
const srlg = oneOrMore('Shared-risk groups: whatever is in one group fails together.', text('A group.', 'duct-7'), [
  ['duct-7'],
]);

const router = section(
  'A router.',
  {
    platform,
    host: text('The name or address at which Ansible reaches it.', 'nyc.example.net'),
    config: text(
      'Its backup, as a path from the folder of saved configs, if its name does not find it.',
      'core/nyc.cfg',
    ),
    loopback: text('Its IPv4 loopback address.', '10.255.0.1'),
    area: area("Its loopback's area. Default: its lowest-numbered one."),
    lat: range('number', 'Latitude in degrees, north positive.', -90, 90),
    lon: range('number', 'Longitude in degrees, east positive.', -180, 180),
    edge: oneOrMore('Interfaces trusted to bring in marked traffic.', text('An interface.', 'ge-0/0/9'), [
      ['ge-0/0/9'],
    ]),
    new: isNew,
    max_paths: maxPaths,
    description,
  },
  { examples: [{ platform: 'ios' }] },
);

const ends = {
  items: text('router or router:interface.', 'nyc:ge-0/0/0'),
  minItems: 2,
  maxItems: 2,
};

const link = section(
  'A point-to-point link, or just its two endpoints. Parallel links are separate entries.',
  {
    endpoints: { description: 'The two ends.', type: 'array', ...ends, examples: [['nyc', 'chi']] },
    capacity,
    delay: quantity("One-way delay in us, ms or s; a bare number is ms. Default: from the routers' places.", '8ms'),
    subnet: text('Its IPv4 subnet. The first endpoint takes the first address.', '10.0.0.0/31'),
    metric: metrics('The metric in use: one number, or first to second and second to first. Saved configs win.'),
    high_metric: metrics('The same in the high topology, if that is already deployed.'),
    area: oneOrMore('Its area, then any further ones (RFC 5185). Default: ospf.area.', area('An area.'), [1]),
    secondary_metric: metrics('The metric in those further areas, which no plan changes.'),
    srlg,
    locked: flag('Its metrics are never changed.'),
    down: flag('It has no adjacency: it carries nothing, and its metrics stay.'),
    description,
  },
  { type: ['object', 'array'], required: ['endpoints'], ...ends, examples: [{ endpoints: ['nyc', 'chi'] }] },
);

/** One value for all of a LAN's ports, or one for each. */
function perPort(description: string, item: Schema): Schema {
  return { ...item, description, type: [item.type, 'array'].flat() as Schema['type'], items: item };
}

const ports = { items: ends.items, minItems: 2 };
const portMetric = range('integer', 'A metric.', 1, MAX_METRIC);

const lan = section(
  'A broadcast network that joins several routers, or just its endpoints.',
  {
    endpoints: { description: 'Its ports.', type: 'array', ...ports, examples: [['nyc', 'chi', 'dal']] },
    name: text('Names it in reports and after --fail. Default: lan-1, lan-2 and so on.', 'core-vlan'),
    capacity: perPort(`Each port's capacity in each direction, ${RATE}: one value, or one for each.`, capacity),
    subnet: text('Its IPv4 subnet. The endpoints take its addresses in order.', '10.0.1.0/28'),
    addresses: {
      description: 'The address of a port, by router. One that joins a LAN in use needs it.',
      type: 'object',
      additionalProperties: text('An IPv4 address in the subnet.', '10.0.1.9'),
      examples: [{ dal: '10.0.1.9' }],
    },
    metric: perPort("Each port's metric in use: one number, or one for each. Saved configs win.", portMetric),
    high_metric: perPort('The same in the high topology, if that is already deployed.', portMetric),
    area: area('Its area. Default: ospf.area.'),
    srlg,
    locked: perPort('Metrics that are never changed: one value, or one for each port.', flag('It is locked.')),
    down: perPort('Ports that have no adjacency: one value, or one for each.', flag('It is down.')),
    description,
  },
  { type: ['object', 'array'], required: ['endpoints'], ...ports, examples: [{ endpoints: ['nyc', 'chi', 'dal'] }] },
);

const defaultCost = range('integer', "The cost of a border router's default route.", 0, 2 ** 24 - 2);

const stubArea = section(
  'A stub area or an NSSA.',
  {
    type: choice('Its kind.', ['stub', 'nssa'], 'stub'),
    summaries: { ...flag('Its border routers announce the other areas into it.'), default: true },
    default_cost: {
      ...defaultCost,
      description: 'The cost of the default route: one number, or one for each border router that announces it.',
      type: ['integer', 'object'],
      additionalProperties: defaultCost,
    },
  },
  { examples: [{ summaries: false }] },
);

const objective = section('What the metrics are chosen for.', {
  kind: choice(
    'load: congestion cost. sla: high-priority pairs over the delay bound. utilization: the fullest link.',
    ['load', 'sla', 'utilization'],
    'load',
  ),
  delay_bound: quantity('sla: the one-way delay that high-priority traffic may take.', '25ms', '25ms'),
  penalty: range('number', 'sla: charged for each pair over the bound.', 0, 1e9, 100),
  penalty_per_ms: range('number', 'sla: charged for each ms over the bound.', 0, 1e9, 1),
  packet_size: range('number', 'sla: the mean packet size in bytes, for queueing delay.', 20, 65535, 1500),
  failures: choice('links: also plan for each link and shared-risk group failing.', ['none', 'links'], 'none'),
  failure_slack: quantity('Cost that the intact network may give up to do better under failure.', '5%', '10%'),
  period_slack: quantity('Low-priority cost that may be given up for a lower peak in the busiest period.', '5%', '3%'),
  high_slack: quantity('High-priority cost that may be given up to help the low class.', '5%', '0%'),
  single_slack: quantity('The same for the single topology that the plan is compared with.', '5%', '5%'),
  min_gain: quantity('The smallest gain that is worth changing metrics for.', '5%', '1%'),
  symmetric: flag('Use the same metric in both directions of a link.'),
});

const guards = section('The limits that a plan keeps, unless --unguarded is given.', {
  ceiling: quantity('Any link may fill this far, whatever it does today.', '80%', '90%'),
  window: quantity('Traffic during the push, as a share of the matrix.', '60%', '100%'),
});

const paper = section('Settings of --algorithm paper (Kwong et al., Algorithm 1).', {
  rounds: range('integer', 'N: rounds for each class alone. Default: by --effort.', 0, 1e9),
  refine_rounds: range('integer', 'K: rounds for both classes together. Default: by --effort.', 0, 1e9),
  neighbours: range('integer', 'm: candidates in a round.', 1, 1000, 5),
  patience: range('integer', 'M: rounds with no gain before weights are perturbed.', 1, 1e9, 300),
  tau: range('number', 'τ: how strongly the search prefers the costliest and cheapest links.', 0, 100, 1.5),
  perturb_high: quantity('g1: share of the high weights that is perturbed.', '5%', '5%'),
  perturb_low: quantity('g2: share of the low weights that is perturbed.', '5%', '5%'),
  perturb_both: quantity('g3: share of both that is perturbed while refining.', '3%', '3%'),
  max_weight: range('integer', 'The largest weight.', 2, MAX_METRIC - 1, 30),
  max_step: range('integer', 'The most that one move changes a weight by.', 1, MAX_METRIC - 1, 3),
});

const forwardingClass = (example: string) =>
  text("Its forwarding class on Junos. Default: the one that each router's config gives it.", example);

const highClass = section('The high-priority class.', {
  topology: text("Its topology's name on the routers.", 'voice', { pattern: TOPOLOGY.source, default: 'voice' }),
  mt_id: range('integer', "The topology's MT-ID (RFC 4915 §3.7).", 32, 127, 32),
  dscp: {
    ...oneOrMore('The code points that select it.', text('A name, or 1-63.', 'ef'), [['ef', 'af41']]),
    minItems: 1,
    default: ['ef'],
  },
  routes: oneOrMore('Routes to carry into its topology. Default: none.', choice('A kind of route.', ROUTE_KINDS), [
    ['bgp'],
  ]),
  forwarding_class: forwardingClass('VOICE'),
});

/** Shipped for editors as schema/inventory.schema.json; a test keeps the two equal. */
export const INVENTORY_SCHEMA: Schema = {
  $schema: 'http://json-schema.org/draft-07/schema#',
  title: 'mtrgen inventory',
  ...section('A network and its traffic. Paths are relative to this file.', {
    version: { description: 'The version of this format.', type: 'integer', enum: [1] },
    name: text("Names the plan and its folder. Default: the file's name.", 'backbone'),
    defaults: section('For routers and links that do not say.', {
      platform,
      new: isNew,
      max_paths: maxPaths,
      capacity,
    }),
    ospf: section('The OSPF process to plan, and the area of links that state none. Saved configs tell them too.', {
      process: range('integer', 'The process number on IOS.', 1, 65535, 1),
      area: text('A number, or dotted.', '0.0.0.1', { default: 0 }),
    }),
    addressing: section('Pools for whatever has no address.', {
      loopbacks: text('Gives each router one address. The default goes on in 10.255.8.0/21.', '10.255.0.0/22', {
        default: '10.255.0.0/22',
      }),
      links: text('Gives each link a /31.', '10.0.0.0/16', { default: '10.0.0.0/16' }),
    }),
    classes: section('Low-priority traffic rides the default topology and has no settings.', {
      high: highClass,
      control: section('Routing protocols.', { forwarding_class: forwardingClass('ROUTING') }),
    }),
    topologies: range('integer', '1 plans one set of ordinary OSPF costs for both classes.', 1, 2, 2),
    objective,
    guards,
    paper,
    current: text('The folder of saved configs, found by their names or hostnames.', 'configs/'),
    lsdb: oneOrMore(
      'Dumps of the OSPF link-state database, against which every cost and adjacency is checked.',
      text('A file.', 'configs/ospf-database.txt'),
      ['configs/ospf-database.txt'],
    ),
    ignore: oneOrMore('Interfaces to treat as absent from the saved configs.', ends.items, [['nyc:ge-0/0/7']]),
    ignore_peers: oneOrMore(
      "iBGP neighbours outside the plan that are no route's next hop.",
      text('An address.', '192.0.2.9'),
      [['192.0.2.9']],
    ),
    routers: {
      description: 'The routers by name, or just a list of names.',
      type: ['object', 'array'],
      additionalProperties: router,
      items: routerName,
      examples: [{ nyc: {}, chi: {} }],
    },
    links: { description: 'The links.', type: 'array', items: link, examples: [link.examples] },
    lans: { description: 'The LANs.', type: 'array', items: lan, examples: [lan.examples] },
    stub_areas: {
      description: 'Stub areas and NSSAs, by area. Saved configs win.',
      type: ['object', 'null'],
      additionalProperties: stubArea,
      examples: [{ 1: { summaries: false } }],
    },
    exits: {
      description: 'Destinations outside the network, by name.',
      type: ['object', 'null'],
      additionalProperties: {
        ...oneOrMore('Traffic leaves by the nearest of these routers.', routerName, [['nyc', 'chi']]),
        type: ['array', 'string', 'number'],
        minItems: 1,
      },
      examples: [{ transit: ['nyc', 'chi'] }],
    },
    traffic: TRAFFIC_SCHEMA,
    growth: text('Multiplies all traffic: a factor such as 1.3, or an increase such as +30%.', '+30%'),
  }),
  type: 'object',
  required: ['routers', 'traffic'],
  patternProperties: { '^x-': true },
};
