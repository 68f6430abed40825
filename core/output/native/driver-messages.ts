/** Lets ALSA, PortAudio and the helper processes print to standard error, for a bug report. */
export const showsDriverMessages: boolean = process.env.ONEBIT_DRIVER_MESSAGES === '1';
