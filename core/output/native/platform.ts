import type { PortAudioStream } from '../portaudio/stream.ts';
import type { Device, Sink, SinkOptions, Wire } from '../types.ts';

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
  listInputs(): Input[];
  openInput(input: Input, format: CaptureFormat): Promise<PortAudioStream>;
  describe(): Record<string, string>;
  restoreAfterCrash?(dataFolder: string): Promise<void>;
}
