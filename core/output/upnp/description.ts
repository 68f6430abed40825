import { cleanName } from '../network/limits.ts';
import { allAt, textAt, type XmlNode } from './xml.ts';

export interface Service {
  type: string;
  controlUrl: URL;
  /** Lists its actions. */
  descriptionUrl?: URL;
}

export interface Description {
  udn: string;
  name: string;
  manufacturer: string;
  transport: Service;
  rendering?: Service;
  connections?: Service;
}

/** A device may only send us to itself, by the literal address that it spoke from. */
export function urlOnHost(text: string, host: string, base?: URL): URL | undefined {
  const url = text ? URL.parse(text, base?.href) : null;
  return url?.protocol === 'http:' && url.hostname === host && !url.username && !url.password ? url : undefined;
}

function withNested(device: XmlNode): XmlNode[] {
  return [device, ...allAt(device, 'deviceList', 'device').flatMap(withNested)];
}

/** The renderers that a description holds. There may be several, or one nested in another kind of device. */
export function parseDescription(document: XmlNode, location: URL): Description[] {
  const host = location.hostname;
  const base = urlOnHost(textAt(document, 'root', 'URLBase'), host) ?? location;
  return allAt(document, 'root', 'device')
    .flatMap(withNested)
    .flatMap((device) => {
      const service = (name: string): Service | undefined => {
        const kind = new RegExp(`^urn:schemas-upnp-org:service:${name}:\\d$`);
        const node = allAt(device, 'serviceList', 'service').find((each) => kind.test(textAt(each, 'serviceType')));
        const controlUrl = urlOnHost(textAt(node, 'controlURL'), host, base);
        const descriptionUrl = urlOnHost(textAt(node, 'SCPDURL'), host, base);
        return controlUrl && { type: textAt(node, 'serviceType'), controlUrl, descriptionUrl };
      };
      const transport = service('AVTransport');
      const udn = cleanName(textAt(device, 'UDN').replace(/^uuid:/i, ''), '');
      if (!transport || !udn) return [];
      return {
        udn,
        name: cleanName(textAt(device, 'friendlyName'), 'Network player'),
        manufacturer: textAt(device, 'manufacturer'),
        transport,
        rendering: service('RenderingControl'),
        connections: service('ConnectionManager'),
      };
    });
}

export function actionsIn(serviceDescription: XmlNode): string[] {
  return allAt(serviceDescription, 'scpd', 'actionList', 'action').map((action) => textAt(action, 'name'));
}

/** Not every volume runs to 100. */
export function topVolumeIn(serviceDescription: XmlNode): number {
  const variables = allAt(serviceDescription, 'scpd', 'serviceStateTable', 'stateVariable');
  const volume = variables.find((variable) => textAt(variable, 'name') === 'Volume');
  const top = Number(textAt(volume, 'allowedValueRange', 'maximum'));
  return Number.isInteger(top) && top > 0 && top <= 65_535 ? top : 100;
}
