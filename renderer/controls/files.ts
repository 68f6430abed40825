/** Files that pass through the browser itself, not by their paths. */

/** As Base64, this still fits in one message to the server. */
const MAX_UPLOAD_BYTES = 11 * 2 ** 20;

export interface Upload {
  fileName: string;
  base64: string;
}

export async function readUpload(file: File): Promise<Upload> {
  if (file.size > MAX_UPLOAD_BYTES) throw new Error(`${file.name}: it is larger than 11 MB`);
  const dataUrl = await new Promise<string>((resolve, reject) => {
    const reader = new FileReader();
    reader.addEventListener('load', () => resolve(reader.result as string));
    reader.addEventListener('error', () => reject(new Error(`${file.name}: it could not be read`)));
    reader.readAsDataURL(file);
  });
  return { fileName: file.name, base64: dataUrl.split(',')[1] ?? '' };
}

export async function chooseUpload(accept: string): Promise<Upload | undefined> {
  const input = Object.assign(document.createElement('input'), { type: 'file', accept });
  await new Promise((resolve) => {
    input.addEventListener('change', resolve);
    input.addEventListener('cancel', resolve);
    input.click();
  });
  return input.files?.[0] && readUpload(input.files[0]);
}

export function safeFileName(name: string): string {
  return name.replaceAll(/[\\/:*?"<>|\p{Cc}]/gu, '_');
}

export function download(fileName: string, text: string): void {
  const url = URL.createObjectURL(new Blob([text], { type: 'text/plain' }));
  Object.assign(document.createElement('a'), { href: url, download: safeFileName(fileName) }).click();
  setTimeout(() => URL.revokeObjectURL(url), 60_000);
}
