/** Sorted by what the caller can do about it. */
export type ErrorCode =
  | 'missing'
  | 'io'
  | 'damaged'
  | 'unsupported'
  | 'limit'
  | 'invalid'
  | 'cancelled'
  | 'too-slow'
  | 'device-busy'
  | 'device-gone'
  | 'device-refused';

/** A failure whose message is one line for the user, naming the file or device and the cause. Any other error is a bug. */
export class OnebitError extends Error {
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.name = 'OnebitError';
    this.code = code;
  }
}

const SYSTEM_CAUSES: Record<string, string> = {
  ENOENT: 'no such file or folder',
  ENOTDIR: 'no such file or folder',
  EACCES: 'permission denied',
  EPERM: 'permission denied',
  EISDIR: 'it is a folder, not a file',
  ENOSPC: 'the disk is full',
  EDQUOT: 'the disk quota is used up',
  EFBIG: 'the file is too large for this disk',
  EROFS: 'the disk is read-only',
  ELOOP: 'its symbolic links form a loop',
  EIO: 'the disk reported an input/output error',
};

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Words an error from the file system, or from a decoder, as a failure of `path`. */
export function fileError(path: string, error: unknown): OnebitError {
  if (error instanceof OnebitError) return error;
  const code = (error as NodeJS.ErrnoException | undefined)?.code ?? '';
  const kind = code === 'ENOENT' || code === 'ENOTDIR' ? 'missing' : 'io';
  return new OnebitError(kind, `${path}: ${SYSTEM_CAUSES[code] ?? messageOf(error)}`, { cause: error });
}

/** An error as plain data, since a class does not survive the trip between threads. */
export interface ErrorData {
  code: ErrorCode;
  message: string;
}

export function errorData(error: unknown): ErrorData {
  return { code: error instanceof OnebitError ? error.code : 'io', message: messageOf(error) };
}
