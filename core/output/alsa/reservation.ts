/** The desktop's way of sharing out sound cards: whoever owns a card's name on the session bus may open it. */
import { deviceBusy } from '../native/device-errors.ts';
import { Bus } from './bus.ts';

const RESERVE = 'org.freedesktop.ReserveDevice1';
const PROPERTIES = 'org.freedesktop.DBus.Properties';
const DAEMON = {
  destination: 'org.freedesktop.DBus',
  path: '/org/freedesktop/DBus',
  interface: 'org.freedesktop.DBus',
};
const ALLOW_REPLACEMENT = 1;
const REPLACE_EXISTING = 2;
const DO_NOT_QUEUE = 4;
const PRIMARY_OWNER = 1;
const ALREADY_OWNER = 4;
/** Above PulseAudio's 0 and WirePlumber's -20, and below JACK's. */
const PRIORITY = 10;
/** Long enough for the next stream to open, so that the desktop does not step in at each change of format. */
const LINGER_MS = 1500;

export interface Reservation {
  /** Whether a sound server had to give the card up. It may take a moment more to close it. */
  wasHeld: boolean;
  release(): void;
}

interface Claim {
  bus: Bus;
  inUse: boolean;
  timer?: NodeJS.Timeout;
}

const claims = new Map<number, Claim>();

function giveBack(card: number, claim: Claim): void {
  clearTimeout(claim.timer);
  claim.bus.close();
  if (claims.get(card) === claim) claims.delete(card);
}

function answerOthers(claim: Claim, deviceName: string): void {
  claim.bus.serve(({ interface: kind, member, body }, variant) => {
    // Whoever is told yes then replaces us as the owner.
    if (kind === RESERVE && member === 'RequestRelease') return ['b', !claim.inUse];
    if (kind !== PROPERTIES) return undefined;
    const properties = {
      Priority: variant('i', PRIORITY),
      ApplicationName: variant('s', 'Onebit'),
      ApplicationDeviceName: variant('s', deviceName),
    };
    if (member === 'GetAll') return ['a{sv}', properties];
    const asked = Object.entries(properties).find(([name]) => name === body[1]);
    return member === 'Get' && asked ? ['v', asked[1]] : undefined;
  });
}

/** Gives whether the name had an owner, or the name of an owner who will not let go. */
async function takeName(bus: Bus, card: number): Promise<{ wasHeld: boolean } | { refusedBy: string }> {
  const name = `${RESERVE}.Audio${card}`;
  const request = async (flags: number): Promise<boolean> => {
    const body = [name, flags | ALLOW_REPLACEMENT | DO_NOT_QUEUE];
    const [reply] = await bus.call({ ...DAEMON, member: 'RequestName', signature: 'su', body });
    return reply === PRIMARY_OWNER || reply === ALREADY_OWNER;
  };
  if (await request(0)) return { wasHeld: false };
  // By its unique name: the library would go on taking the card's name for theirs, and drop what is sent to us under it.
  const [destination] = await bus
    .call({ ...DAEMON, member: 'GetNameOwner', signature: 's', body: [name] })
    .catch(() => [name]);
  const owner = { destination: destination as string, path: `/org/freedesktop/ReserveDevice1/Audio${card}` };
  const [yields] = await bus
    .call({ ...owner, interface: RESERVE, member: 'RequestRelease', signature: 'i', body: [PRIORITY] })
    .catch(() => [false]);
  // An owner that gave no answer may simply have gone.
  if (await request(yields ? REPLACE_EXISTING : 0)) return { wasHeld: true };
  const [application] = await bus
    .call({ ...owner, interface: PROPERTIES, member: 'Get', signature: 'ss', body: [RESERVE, 'ApplicationName'] })
    .catch(() => []);
  const { value } = (application ?? {}) as { value?: unknown };
  return { refusedBy: typeof value === 'string' ? value.slice(0, 100) : 'another program' };
}

/** Asks PipeWire or PulseAudio for a card. With no bus, or a broken one, the card is simply tried. */
export async function reserveCard(card: number, deviceName: string): Promise<Reservation> {
  const unreserved = { wasHeld: false, release: () => {} };
  const kept = claims.get(card);
  if (kept?.inUse) return unreserved;
  const bus = kept?.bus ?? (await Bus.connect('session'));
  if (!bus) return unreserved;
  const claim: Claim = kept ?? { bus, inUse: true };
  clearTimeout(claim.timer);
  claim.inUse = true;
  claims.set(card, claim);
  if (!kept) answerOthers(claim, deviceName);
  const outcome = await takeName(bus, card).catch(() => undefined);
  if (!outcome || 'refusedBy' in outcome) {
    giveBack(card, claim);
    if (!outcome) return unreserved;
    const holder = outcome.refusedBy === 'Onebit' ? 'another Onebit' : outcome.refusedBy;
    throw deviceBusy(deviceName, `${holder} is using it, and will not give it up`);
  }
  return {
    wasHeld: outcome.wasHeld,
    release() {
      claim.inUse = false;
      claim.timer = setTimeout(() => giveBack(card, claim), LINGER_MS);
    },
  };
}
