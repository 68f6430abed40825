import { readFileSync } from 'node:fs';
import { numberRepeats } from '../native/capabilities.ts';
import type { Device } from '../types.ts';
import type { Configuration } from './configuration.ts';
import { STREAMS } from './library.ts';
import type { Alsa, Direction, Pointer } from './library.ts';

/** A PCM that may be there: one of a sound card, or one that the configuration defines. */
export interface Endpoint extends Pick<Device, 'id' | 'name' | 'address' | 'link'> {
  /** Given for a card's PCM, whose driver says this without being opened. */
  busy?: boolean;
}

function usbSerial(card: number): string {
  try {
    // Not path.join: the ".." must be taken after the link is followed.
    return readFileSync(`/sys/class/sound/card${card}/device/../serial`, 'utf8').trim();
  } catch {
    return '';
  }
}

/** A card's number and its short id both depend on what was plugged in before it, so neither is used. */
function identityIn(alsa: Alsa, cardInfo: Buffer): string {
  const name = (alsa.ctl_card_info_get_name(cardInfo) as string).trim();
  const usb = /USB([0-9a-f]{4}:[0-9a-f]{4})/.exec(alsa.ctl_card_info_get_components(cardInfo));
  if (!usb) return `card:${name}`;
  return ['usb', usb[1], name, usbSerial(alsa.ctl_card_info_get_card(cardInfo))].filter(Boolean).join(':');
}

export function identityOfCard(alsa: Alsa, control: Pointer): string | undefined {
  const cardInfo = Buffer.alloc(alsa.ctl_card_info_sizeof());
  return alsa.ctl_card_info(control, cardInfo) < 0 ? undefined : identityIn(alsa, cardInfo);
}

function cardEndpoints(alsa: Alsa, control: Pointer, direction: Direction): Endpoint[] {
  const cardInfo = Buffer.alloc(alsa.ctl_card_info_sizeof());
  if (alsa.ctl_card_info(control, cardInfo) < 0) return [];
  const cardName = (alsa.ctl_card_info_get_name(cardInfo) as string).trim();
  const identity = identityIn(alsa, cardInfo);
  const endpoints: Endpoint[] = [];
  for (const pcm = [-1]; alsa.ctl_pcm_next_device(control, pcm) === 0 && pcm[0] >= 0;) {
    const pcmInfo = Buffer.alloc(alsa.pcm_info_sizeof());
    alsa.pcm_info_set_device(pcmInfo, pcm[0]);
    alsa.pcm_info_set_stream(pcmInfo, STREAMS[direction]);
    if (alsa.ctl_pcm_info(control, pcmInfo) < 0) continue;
    const pcmName = (alsa.pcm_info_get_name(pcmInfo) as string).trim();
    endpoints.push({
      id: `alsa:${identity}:${pcm[0]}`,
      name: ['', 'USB Audio', cardName].includes(pcmName) ? cardName : `${cardName}: ${pcmName}`,
      address: `hw:CARD=${alsa.ctl_card_info_get_id(cardInfo)},DEV=${pcm[0]}`,
      link: 'direct',
      busy: alsa.pcm_info_get_subdevices_avail(pcmInfo) === 0,
    });
  }
  return endpoints;
}

/** Opens no PCM. */
export function listEndpoints(alsa: Alsa, configuration: Configuration, direction: Direction): Endpoint[] {
  if (!configuration.top) return [];
  const endpoints: Endpoint[] = [];
  for (const card = [-1]; alsa.card_next(card) === 0 && card[0] >= 0;) {
    const control: Pointer[] = [0n];
    if (alsa.ctl_open_lconf(control, `hw:${card[0]}`, 0, configuration.top) < 0) continue;
    endpoints.push(...cardEndpoints(alsa, control[0], direction));
    alsa.ctl_close(control[0]);
  }
  for (const name of configuration.pcmNames())
    endpoints.push({ id: `alsa:pcm:${name}`, name, address: name, link: configuration.linkOf(name) });
  return numberRepeats(endpoints, 'id');
}
