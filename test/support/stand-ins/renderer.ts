// A stand-in for a UPnP renderer on loopback, with the habits that people report of real ones. It shares no product code.
import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';

const SERVICES = ['AVTransport', 'RenderingControl', 'ConnectionManager'];
const ENTITIES = { lt: '<', gt: '>', quot: '"', amp: '&' };
const unescape = (xml) => xml.replace(/&(lt|gt|quot|amp);/g, (_, name) => ENTITIES[name]);
const element = (name, body) => `<${name}>${body}</${name}>`;

class Fault extends Error {}

function secondsIn(bytes) {
  if (bytes.toString('latin1', 0, 4) === 'RIFF') return bytes.readUInt32LE(40) / bytes.readUInt32LE(28);
  return Number(bytes.readBigUInt64LE(64)) / bytes.readUInt32LE(56);
}

/** `played` gets each file that it starts to play. */
export async function standInRenderer(context, name, quirks = {}) {
  const self = {
    name,
    played: [],
    actions: [],
    stops: [],
    volume: 100,
    state: 'NO_MEDIA_PRESENT',
    uri: '',
    metadata: '',
  };
  let [file, next, isLocked, startedAt, offset] = [undefined, quirks.staleNext && { stale: true }, quirks.locked, 0, 0];
  let hasLostFile = false;
  // Its clock moves only a little at each request, so that a busy machine cannot make it run ahead of its controller.
  let [clockMs, askedAt] = [0, performance.now()];
  const position = () => offset + (self.state === 'PLAYING' ? (clockMs - startedAt) / 1000 : 0);

  async function load(uri, metadata) {
    if (quirks.headFirst && (await fetch(uri, { method: 'HEAD' })).status !== 200) throw new Fault('716');
    const response = await fetch(uri);
    const bytes = Buffer.from(await response.arrayBuffer());
    if (response.status !== 200 || Number(response.headers.get('content-length')) !== bytes.length)
      throw new Fault('716');
    if (quirks.twoGets) {
      const part = await fetch(uri, { headers: { range: 'bytes=1001-' } });
      const isSame = Buffer.from(await part.arrayBuffer()).equals(bytes.subarray(1001));
      if (part.status !== 206 || !isSame || !part.headers.has('contentFeatures.dlna.org')) throw new Fault('716');
    }
    return { uri, metadata, bytes, type: response.headers.get('content-type'), seconds: secondsIn(bytes) };
  }

  function begin(loaded, lateBy = 0) {
    [file, offset, startedAt] = [loaded, lateBy, clockMs];
    Object.assign(self, { state: 'PLAYING', uri: file.uri, metadata: file.metadata });
    self.played.push(file);
  }

  function catchUp(action) {
    if (!action.startsWith('GetTransport')) return;
    clockMs += Math.min(performance.now() - askedAt, 280);
    askedAt = performance.now();
    while (self.state === 'PLAYING' && position() >= file.seconds) {
      const following = quirks.ignoresNext ? undefined : next;
      next = undefined;
      if (following) begin(following, position() - file.seconds);
      else [self.state, offset] = ['STOPPED', 0];
    }
  }

  const actions = {
    GetProtocolInfo: () => ({ Sink: (quirks.types ?? ['audio/x-wav']).map((type) => `http-get:*:${type}:*`).join() }),
    GetVolume: () => ({ CurrentVolume: self.volume }),
    SetVolume: ({ DesiredVolume }) => void (self.volume = Number(DesiredVolume)),
    GetTransportInfo: () => ({ CurrentTransportState: self.state }),
    GetPositionInfo: () => ({
      TrackMetaData: quirks.brokenEcho ? `<DIDL-Lite><title>a & b <c</DIDL-Lite>` : '',
      TrackURI: self.uri,
      RelTime: quirks.noTime ? 'NOT_IMPLEMENTED' : new Date(position() * 1000).toISOString().slice(12, 19),
    }),
    async SetAVTransportURI({ CurrentURI, CurrentURIMetaData }) {
      if (isLocked) throw new Fault('705');
      if (quirks.slowStop && ['PLAYING', 'TRANSITIONING'].includes(self.state)) return;
      file = await load(CurrentURI, CurrentURIMetaData);
      Object.assign(self, { state: 'STOPPED', uri: CurrentURI });
    },
    async SetNextAVTransportURI({ NextURI, NextURIMetaData }) {
      next = NextURI ? await load(NextURI, NextURIMetaData) : undefined;
    },
    Play() {
      if (quirks.losesFile && !hasLostFile) [file, hasLostFile] = [undefined, true];
      if (!file) throw new Fault('701');
      if (next?.stale) throw new Fault('716');
      if (self.state === 'STOPPED') begin(file);
      else if (self.state === 'PAUSED_PLAYBACK') [self.state, startedAt] = ['PLAYING', clockMs];
    },
    Pause() {
      if (self.state !== 'PLAYING' || quirks.noPause) throw new Fault('701');
      [offset, self.state] = [position(), 'PAUSED_PLAYBACK'];
    },
    async Stop() {
      if (quirks.notesStops && self.state === 'PLAYING')
        self.stops.push({ hasNext: Boolean(next), fileStatus: (await fetch(file.uri, { method: 'HEAD' })).status });
      isLocked = false;
      if (quirks.emptyStopFault && !file) throw new Fault('701');
      offset = 0;
      self.state = quirks.slowStop ? 'TRANSITIONING' : 'STOPPED';
      if (quirks.slowStop) setTimeout(() => (self.state = 'STOPPED'), 300);
    },
  };
  if (quirks.noNext) delete actions.SetNextAVTransportURI;

  const services = SERVICES.map((service) =>
    element(
      'service',
      element('serviceType', `urn:schemas-upnp-org:service:${service}:1`) +
        element('controlURL', `${quirks.controlBase ?? ''}control`) +
        element('SCPDURL', `/${service}.xml`),
    ),
  );
  const device = `<device><UDN>uuid:${encodeURIComponent(name)}</UDN><friendlyName>${name}</friendlyName><manufacturer>${quirks.manufacturer ?? 'Nobody'}</manufacturer><serviceList>${services.join('')}</serviceList></device>`;
  const description = element('root', quirks.nested ? element('device', element('deviceList', device)) : device);
  const actionList = Object.keys(actions).map((action) => element('action', element('name', action)));

  const server = createServer(async (request, response) => {
    self.requests = (self.requests ?? 0) + 1;
    if (quirks.describe) return quirks.describe(response, description);
    if (request.url === '/description.xml') return response.end(`<?xml version="1.0"?>${description}\0`);
    if (request.method === 'GET') return response.end(element('scpd', element('actionList', actionList.join(''))));
    const action = /#(\w+)"$/.exec(request.headers.soapaction)[1];
    const fields = [...(await text(request)).matchAll(/<(\w+)>([^<]*)<\/\1>/g)].map(([, key, value]) => [
      key,
      unescape(value),
    ]);
    const envelope = (body) => `<s:Envelope xmlns:s="s"><s:Body>${body}</s:Body></s:Envelope>`;
    self.actions.push(action);
    try {
      catchUp(action);
      if (!actions[action]) throw new Fault('401');
      const results = Object.entries((await actions[action](Object.fromEntries(fields))) ?? {});
      response.end(envelope(element(`u:${action}Response`, results.map((result) => element(...result)).join(''))));
    } catch (error) {
      const code = element('errorCode', error instanceof Fault ? error.message : 501);
      response.writeHead(500).end(envelope(element('s:Fault', element('detail', element('UPnPError', code)))));
    }
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const location = `http://${quirks.locationHost ?? '127.0.0.1'}:${server.address().port}/description.xml`;
  const responder = createSocket('udp4').bind(0, '127.0.0.1');
  responder.on('message', (_, from) =>
    responder.send(`HTTP/1.1 200 OK\r\nLocation: ${location}\r\n\r\n`, from.port, from.address),
  );
  await once(responder, 'listening');
  context.after(() => {
    responder.close();
    server.close().closeAllConnections();
  });
  return Object.assign(self, {
    searchAddress: `127.0.0.1:${responder.address().port}`,
    press: (action) => actions[action](),
  });
}
