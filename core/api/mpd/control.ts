export const DEFAULT_MPD_PORT = 6600;

export interface MpdStatus {
  enabled: boolean;
  port: number;
  hasPassword: boolean;
  /** Such as "192.168.1.20:6600", likeliest first. With no password, only this computer's own. Empty while it is off. */
  addresses: string[];
  /** Why nothing listens although it is on. */
  problem: string | null;
}

export interface MpdChanges {
  enabled?: boolean;
  /** 0 takes any free port. */
  port?: number;
  /** An empty one removes it. */
  password?: string;
}

/** The switch, as the API sees it. */
export interface MpdControl {
  status(): MpdStatus;
  configure(changes: MpdChanges): Promise<MpdStatus>;
}
