// All from 198.18.0.0/15, which is set aside for test networks (RFC 2544).
import { dottedArea } from '../network/area.ts';

const address = (offset: number): string => dottedArea(0xc6120000 + offset);

/** Where each router's test host is attached. */
export const EDGE = 'edge0';

/** Where a router meets the world outside the network. */
export const UPLINK = 'out0';

/** The source of traces. Each router reaches it by its own edge interface, so an answer needs no route back. */
export const TRACER = address(0x7ffe);

export const loopbackAddress = (router: number): string => address(router + 1);

export function destinationAddresses(index: number): { prefix: string; address: string } {
  return { prefix: `${address(0x2000 + 16 * index)}/28`, address: address(0x2001 + 16 * index) };
}

export function uplinkAddresses(router: number): { router: string; peer: string } {
  return { router: address(0x4000 + 2 * router), peer: address(0x4001 + 2 * router) };
}

export function edgeAddresses(router: number): { router: string; host: string } {
  return { router: address(0x8000 + 2 * router), host: address(0x8001 + 2 * router) };
}

export const linkAddress = (link: number, side: number): string => `${address(0x10000 + 2 * link + side)}/31`;

export const portAddress = (lan: number, port: number): string => `${address(0x18001 + 256 * lan + port)}/24`;

export const withoutLength = (own: string | null): string => String(own).split('/')[0];
