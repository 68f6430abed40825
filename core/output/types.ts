export type DsdMode = 'native' | 'dop' | 'dop-pair' | 'pcm';

export const BACKENDS = ['alsa', 'coreaudio', 'wasapi', 'asio', 'system', 'virtual', 'slimproto', 'upnp'] as const;
export type Backend = (typeof BACKENDS)[number];

export const LINKS = ['direct', 'plugin', 'shared', 'wireless', 'network'] as const;

/** A device's own volume control and mute, as its driver reports them. */
export interface DeviceVolume {
  /** The gain of the channel that is furthest from 0 dB, master included. Exactly 0 where no channel is scaled. */
  db: number;
  /** Whether any channel is muted. */
  muted: boolean;
  /** The lowest level that can be set, or 0 where the level cannot be set. */
  minDb: number;
  /** Given by a control that knows no decibels. `db` is then an estimate, and 0 only at 100. */
  percent?: number;
}

/** A field that is left out stays as it is. A level is set for every channel, to the nearest step that is not louder. */
export type VolumeChange = Partial<Pick<DeviceVolume, 'db' | 'muted'>>;

/** An output, and what it was found to take. */
export interface Device {
  /** Survives replugging and restarts. Profiles are stored under it. */
  id: string;
  /** Unique among the outputs; what people see and type. */
  name: string;
  backend: Backend;
  /** What the back end opens. It may change when the device is plugged in again. */
  address: string;
  /** PCM rates and depths, and channel counts, each ascending. */
  rates: number[];
  bits: number[];
  channels: number[];
  /** The depths that it takes at each rate. */
  bitsByRate: Record<number, number[]>;
  /** Bit rates, such as 2822400, that the driver takes as native DSD. */
  nativeDsdRates: number[];
  /**
   * `direct` reaches the hardware untouched. `plugin` is an ALSA plug-in that Onebit cannot see past.
   * `shared` is a mixer and `wireless` is Bluetooth or AirPlay: these two never get DSD.
   * `network` is a streamer, of which Onebit knows only what it is sent.
   */
  link: (typeof LINKS)[number];
  /** Another program, or our own stream, holds it. The lists are then the last ones seen, or empty. */
  busy: boolean;
  /** Absent where it has no volume or mute of its own that Onebit can read. */
  ownVolume?: DeviceVolume;
  /** What a built-in output, shared by default, takes when Onebit has it to itself. */
  whenExclusive?: Pick<Device, 'rates' | 'bits' | 'channels' | 'bitsByRate'>;
}

/** How audio travels on the link. */
export interface Wire {
  mode: DsdMode;
  /** Frames a second on the link for PCM and DoP; the bit rate for native DSD. */
  rate: number;
  /** Channels on the link. `dop-pair` uses two for each channel of DSD. */
  channels: number;
  /** Significant bits that must reach the DAC: 24 for DoP, 1 for native DSD. */
  bits: number;
}

/** One sample in memory. Signed ones are little-endian. The DSD ones are named as ALSA names them. */
export type SampleEncoding = 's16' | 's24' | 's32' | 'dsd-u8' | 'dsd-u16le' | 'dsd-u16be' | 'dsd-u32le' | 'dsd-u32be';

export interface SinkOptions {
  bufferSeconds: number;
  /** Where a back end notes what it must put back after a crash. */
  dataFolder: string;
  /** Whether a back end that must cut the music by itself fades it. */
  fades?: boolean;
  /** Tells the listener of a fault that has been dealt with. */
  warn?(message: string): void;
}

export interface CloseOptions {
  /** The next stream is on the same device, so a claim on it may be kept for a moment. */
  reopening?: boolean;
}

/** What was confirmed by reading it back, and what can only be assumed. Each is a sentence for the signal path. */
export interface Evidence {
  readonly proved: string[];
  readonly assumed: string[];
}

/**
 * An open stream to a device, used from one thread. A frame is one sample of `encoding` for each channel of the link.
 * No call waits for the device. A failure is an OnebitError with a `device-` code, after which only `close` is valid.
 */
export interface Sink extends Evidence {
  readonly encoding: SampleEncoding;
  /** The device takes this many frames a second. */
  readonly frameRate: number;
  /** The size of the buffer that was really granted. */
  readonly bufferFrames: number;
  readonly underruns: number;
  /** The most frames that `write` takes now. */
  writable(): number;
  /** Frames written and not yet played. */
  queued(): number;
  /** Takes interleaved frames and keeps no reference to them. The stream starts by itself, with these frames first. */
  write(bytes: Uint8Array): void;
  /** Drops what is queued, releases the device and restores its settings. It never fails. */
  close(options?: CloseOptions): Promise<void>;
}
