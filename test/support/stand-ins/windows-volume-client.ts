// Runs on node.exe: `windows-volume-client.ts DLL`. It prints what is read from endpoint-volume.c, before and after changes.
import koffi from 'koffi';
import { ComObject } from '../../../core/output/wasapi/com.ts';
import { readEndpointVolume, setEndpointVolume } from '../../../core/output/wasapi/volume.ts';

const standIn = koffi.load(process.argv[2]).func('void *stand_in_volume(float, float, int, int)');
const inSoftware = readEndpointVolume(new ComObject(standIn(-20, -20, 1, 0))) ?? null;
const control = new ComObject(standIn(-20, -23, 1, 1));
const readings = [inSoftware, readEndpointVolume(control)];
for (const change of [{ db: -10.3 }, { db: -100, muted: true }, { db: 0, muted: false }])
  readings.push(setEndpointVolume(control, change) && readEndpointVolume(control));
console.log(JSON.stringify(readings));
