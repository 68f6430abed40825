/** Every message between the preload and the main process. */
export const CHANNELS = {
  connect: 'onebit:connect',
  chooseFolder: 'onebit:choose-folder',
  chooseFiles: 'onebit:choose-files',
  showInFolder: 'onebit:show-in-folder',
  command: 'onebit:command',
} as const;
