import type { Device } from '../types.ts';

const NETWORK_FORM_FACTOR = '0';
/** Speakers, headphones and a headset. A line or digital socket leads to equipment with a volume of its own. */
const PERSONAL_FORM_FACTORS = ['1', '3', '5'];
/** What the sound chips of Intel's, AMD's and Qualcomm's boards are found on. */
const BOARD_BUSES = /^(HDAUDIO|INTELAUDIO|SOUNDWIRE|ACPI?|AUDD|AUCD)$/i;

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
export function identify(facts: EndpointFacts): Pick<Device, 'id' | 'name' | 'link'> & { isBuiltIn: boolean } {
  const name = facts.name.replace(/\(\d+- /, '(') || facts.address;
  const usb = /VID_([0-9a-f]{4})&PID_([0-9a-f]{4})/i.exec(facts.adapter);
  const identity = usb ? `usb:${usb[1].toLowerCase()}:${usb[2].toLowerCase()}:${name}` : facts.address;
  const isBuiltIn = !usb && BOARD_BUSES.test(facts.bus) && PERSONAL_FORM_FACTORS.includes(facts.formFactor);
  return { id: `wasapi:${identity}`, name, link: linkOf(facts), isBuiltIn };
}
