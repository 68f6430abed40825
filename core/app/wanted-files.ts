import type { Player } from '../playback/player.ts';
import { FILE_WANTED_CHANNEL, type FileWanted } from '../replace-file.ts';

/** Windows cannot replace a file that the engine has open, so the player lets go of it for that moment. */
export function yieldWantedFiles(player: Player): () => void {
  const channel = new BroadcastChannel(FILE_WANTED_CHANNEL);
  const replacements = new Map<string, PromiseWithResolvers<void>>();
  channel.onmessage = ({ data: { path, wanted } }: MessageEvent<FileWanted>) => {
    replacements.get(path)?.resolve();
    replacements.delete(path);
    if (!wanted) return;
    const replaced = Promise.withResolvers<void>();
    replacements.set(path, replaced);
    // A start that fails shows as the player's problem.
    player.withoutFile(path, replaced.promise).catch(() => {});
  };
  return () => channel.close();
}
