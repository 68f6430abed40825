// ffmpeg and flac, as readers that we did not write.
import { execFileSync, spawnSync } from 'node:child_process';

const lacking = ['ffmpeg', 'ffprobe', 'flac', 'metaflac'].find((tool) => spawnSync(tool, ['--version']).error);

/** Test options that skip a test where one of the tools is not installed. */
export const needsReferenceTools = { skip: lacking ? `${lacking} is not installed` : false };

export function runTool(tool, ...args) {
  return execFileSync(tool, args, { maxBuffer: 2 ** 30, stdio: ['ignore', 'pipe', 'pipe'] });
}

/** A file's audio as ffmpeg decodes it, into an Int32Array or a Float64Array. */
export function ffmpegSamples(path, Kind = Int32Array, ...options) {
  const layout = Kind === Int32Array ? 's32le' : 'f64le';
  const bytes = runTool('ffmpeg', '-v', 'error', '-xerror', '-i', path, '-vn', ...options, '-f', layout, '-');
  return new Kind(new Uint8Array(bytes).buffer);
}

export function ffprobe(path) {
  return JSON.parse(runTool('ffprobe', '-v', 'error', '-of', 'json', '-show_format', '-show_streams', path).toString());
}
