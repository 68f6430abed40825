import type { PortAudioStream } from '../portaudio/stream.ts';
import type { Device, DeviceVolume, Sink, SinkOptions, VolumeChange, Wire } from '../types.ts';

export interface Input {
  id: string;
  name: string;
}

export interface CaptureFormat {
  rate: number;
  channels: number;
}

/** What the mixer behind the system's default output takes. */
export interface MixerFormat {
  rates: number[];
  bits: 16 | 24;
  channels: number;
}

export interface Survey {
  devices: Device[];
  /** Absent where the system has no default output. */
  mixer?: MixerFormat;
}

/** The back ends of one operating system. Each thread has an instance of its own. */
export interface Platform {
  survey(): Promise<Survey>;
  open(device: Device, wire: Wire, options: SinkOptions): Promise<Sink>;
  /**
   * Undefined for a device that has no control, or is gone. The main thread asks ten times a second during play,
   * whoever holds the device, so this must be cheap and must not disturb a stream.
   */
  readVolume?(device: Device): DeviceVolume | undefined | Promise<DeviceVolume | undefined>;
  /** Only ever called on the listener's word. The change outlasts the stream, and is not put back. */
  setVolume?(device: Device, change: VolumeChange): void | Promise<void>;
  /** Finds what a busy device takes, by asking its holder for it. It fails with the holder's name if that is refused. */
  probeBusy?(device: Device): Promise<Device>;
  listInputs(): Input[];
  openInput(input: Input, format: CaptureFormat): Promise<PortAudioStream>;
  describe(): Record<string, string>;
  restoreAfterCrash?(dataFolder: string): Promise<void>;
}
