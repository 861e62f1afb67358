/** The CLI's configuration modes, as far as mtrgen follows them. */
export type Mode =
  | 'global'
  | 'interface'
  | 'interface-topology'
  | 'ospf'
  | 'ospf-family'
  | 'ospf-topology'
  | 'bgp'
  | 'bgp-scope'
  | 'bgp-family'
  | 'bgp-topology'
  | 'bgp-template'
  | 'family'
  | 'topology'
  | 'class-map'
  | 'policy-map'
  | 'class'
  | 'access-list'
  | 'other';

const PER_TOPOLOGY = [
  'maximum-p|aths',
  'max-m|etric',
  'red|istribute +',
  'default-i|nformation +',
  'default-m|etric',
  'summary-a|ddress +',
  'ar|ea +',
  'distribute-l|ist +',
];

const PER_BGP_TABLE = ['nei|ghbor +', 'bgp +', 'net|work +', 'red|istribute +', 'maximum-p|aths +', 'distance +'];
const PER_BGP_SCOPE = [
  'address-f|amily + >bgp-family',
  'template peer-s|ession + >bgp-template',
  'template peer-p|olicy + >bgp-template',
  ...PER_BGP_TABLE,
];

/**
 * A bar marks the shortest abbreviation and # stands for a number. The key is the keywords alone, or with `+` the whole
 * line. `>` names the mode that a command enters. The first match wins.
 */
export const GRAMMAR: Record<Mode, string[]> = {
  global: [
    'host|name',
    'version',
    'int|erface + >interface',
    'router os|pf # + >ospf',
    'router bgp + >bgp',
    'router + >other',
    'global-a|ddress-family ipv4 + >family',
    'global-address-family + >other',
    'class-m|ap + >class-map',
    'policy-m|ap + >policy-map',
    'ip access-l|ist + >access-list',
    'ip route +',
    'ip prefix-l|ist +',
    'ip routing',
    'ip cef +',
    'system mtu',
    'access-list +',
    ...'line control-plane route-map template controller redundancy archive'
      .split(' ')
      .map((word) => `${word} + >other`),
    'vrf definition + >other',
    'key chain + >other',
    'ip dhcp pool + >other',
    'ipv6 router + >other',
  ],
  interface: [
    'des|cription',
    'ip add|ress',
    'ip unn|umbered',
    'ip os|pf cos|t',
    'ip os|pf net|work',
    'ip os|pf shut|down',
    'ip os|pf # a|rea',
    'ip os|pf mu|lti-area +',
    'ip os|pf he|llo-interval',
    'ip os|pf dea|d-interval',
    'ip os|pf mt|u-ignore',
    'ip os|pf authentication',
    'ip os|pf pri|ority',
    'ip mtu',
    'mtu',
    'backup int|erface',
    'lacp max|-bundle',
    'lacp min|-bundle',
    'lacp port-p|riority',
    'port-channel min|-links',
    'ip vrf f|orwarding',
    'vrf f|orwarding',
    'band|width',
    'spe|ed',
    'shu|tdown',
    'enc|apsulation',
    'channel-g|roup',
    'service-p|olicy i|nput',
    'service-p|olicy o|utput',
    'priority-group',
    'custom-queue-list',
    'ip policy',
    'ip access-g|roup +',
    'source template +',
    'mpls ip',
    'tag-switching ip',
    'tunnel mode',
    'topo|logy ipv4 + >interface-topology',
  ],
  'interface-topology': ['ip os|pf cos|t', 'ip os|pf topo|logy d|isable'],
  ospf: [
    'router-i|d',
    'net|work +',
    'pas|sive-interface +',
    'au|to-cost',
    'ospf auto-cost',
    'shu|tdown',
    'mpls ldp autoconfig +',
    'address-f|amily ipv4 + >ospf-family',
    ...PER_TOPOLOGY,
  ],
  'ospf-family': ['topo|logy + >ospf-topology'],
  'ospf-topology': PER_TOPOLOGY,
  bgp: ['scope + >bgp-scope', ...PER_BGP_SCOPE],
  'bgp-scope': PER_BGP_SCOPE,
  'bgp-family': ['topo|logy + >bgp-topology', ...PER_BGP_TABLE],
  'bgp-topology': ['import topology +', ...PER_BGP_TABLE],
  'bgp-template': [
    ...['remote-as', 'local-as', 'update-s|ource', 'shu|tdown', 'inherit +'],
    ...['route-r|eflector-client', 'next-hop-s|elf', 'additional-paths', 'advertise +'],
  ],
  family: ['topo|logy + >topology', 'service-p|olicy type class-routing'],
  topology: ['all-i|nterfaces', 'forward-b|ase', 'shu|tdown'],
  'class-map': ['des|cription', 'mat|ch +'],
  'policy-map': ['des|cription', 'class + >class'],
  class: [
    'prio|rity',
    'band|width',
    'shape',
    'police',
    'set qos-g|roup',
    'service-p|olicy',
    'select-t|opology',
    'random-d|etect +',
    'queue-l|imit +',
  ],
  'access-list': ['permit +', 'deny +', 'remark +', '# +'],
  other: [],
};
