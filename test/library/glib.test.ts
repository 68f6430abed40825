import assert from 'node:assert/strict';
import { globSync, readFileSync } from 'node:fs';
import { test } from 'node:test';
import sharp from 'sharp';
import { serveApp } from '../support/served-app.ts';

const [gobject] = process.platform === 'linux' ? globSync('/usr/lib{,64,/*}/libgobject-2.0.so.0') : [];

test(
  "beside the system's GLib, as in Electron on Linux, covers are made without sharp's own",
  { skip: !gobject && 'there is no GLib here' },
  async (t) => {
    const { api, origin, token, child, stop } = await serveApp({ env: { LD_PRELOAD: gobject } });
    t.after(() => stop());
    await api.app.addDemoAlbum();
    const [{ coverId }] = (await api.library.albums({})).items;
    const response = await fetch(`${origin}/cover/${coverId}?size=256&token=${token}`);
    const thumbnail = sharp(await response.bytes());
    assert.equal((await thumbnail.metadata()).width, 256);
    assert.ok((await thumbnail.stats()).channels[0].stdev > 20, 'the cover is not blank');
    assert.doesNotMatch(readFileSync(`/proc/${child.pid}/maps`, 'utf8'), /libvips/);
    assert.partialDeepStrictEqual(await stop(), { code: 0, stderr: '' });
  },
);
