/** UTF-8, or UTF-16 with its mark. What is neither, and a NUL, becomes U+FFFD, for the reader to name its line. */
export function decodeText(bytes: Uint8Array): string {
  const mark = ((bytes[0] ?? 0) << 8) | (bytes[1] ?? 0);
  const wide = mark === 0xfeff ? 'utf-16be' : 'utf-16le';
  const text = new TextDecoder(mark === 0xfeff || mark === 0xfffe ? wide : 'utf-8').decode(bytes);
  return text.replaceAll('\0', '\ufffd');
}
