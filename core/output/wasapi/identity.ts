import type { Device } from '../types.ts';

const NETWORK_FORM_FACTOR = '0';

/** An endpoint's properties. One that Windows does not give is empty. */
export interface EndpointFacts {
  address: string;
  name: string;
  bus: string;
  formFactor: string;
  adapter: string;
}

function linkOf({ bus, formFactor }: EndpointFacts): Device['link'] {
  if (/^BTH/i.test(bus) || formFactor === NETWORK_FORM_FACTOR) return 'wireless';
  // Virtual cables and effect drivers have no bus of their own.
  return /^(ROOT|SWD)$/i.test(bus) ? 'shared' : 'direct';
}

/** In another port a USB DAC gets a new endpoint id and a name such as "Speakers (2- DAC)". Its identity has neither. */
export function identify(facts: EndpointFacts): Pick<Device, 'id' | 'name' | 'link'> {
  const name = facts.name.replace(/\(\d+- /, '(') || facts.address;
  const usb = /VID_([0-9a-f]{4})&PID_([0-9a-f]{4})/i.exec(facts.adapter);
  const identity = usb ? `usb:${usb[1].toLowerCase()}:${usb[2].toLowerCase()}:${name}` : facts.address;
  return { id: `wasapi:${identity}`, name, link: linkOf(facts) };
}
